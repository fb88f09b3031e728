"""Sessions have their true length on every kind of screen, and a pacer that breaks is found out.

A busy host may hold up any one clip, so pace is judged by medians, and a clip that was held up must be flagged.
"""

import json
import subprocess
import sys
from statistics import median

import pytest

from support.studies import make_study
from support.timed_sessions import footage_study, opinion, sit
from support.watched_screens import WAYS

pytestmark = pytest.mark.realtime
RATE, SIZE = 20, (320, 176)


def assert_true_time(sat, way):
    refresh = 1 / WAYS[way][2]
    assert [each.clip for each in sat.showings] == sat.planned_clips
    errors = dict(enumerate(sat.clip_errors))
    assert abs(median(errors.values())) <= 2 * refresh, errors
    # Only a log of flips is sure: the witness of a frame buffer can be held up itself.
    far_off = {1 + n // sat.clips_in_trial for n, error in errors.items() if abs(error) > 6 * refresh}
    assert way == "cpu" or far_off <= sat.flagged, errors
    assert abs(median(sat.log_errors)) <= log_tolerance(sat)


def log_tolerance(sat):
    return max(5, sat.display["log_uncertainty_ms"] or 0) / 1000


@pytest.mark.parametrize("way", WAYS)
def test_a_dscqs_session_has_its_true_length_and_its_votes(tmp_path, way):
    study = footage_study(tmp_path, "dscqs", RATE, 15, SIZE, 2, 1, timing={"gap": 0.25, "vote": 0.5})
    sat = sit(study, way, RATE, 15)
    assert_true_time(sat, way)
    assert abs(median(sat.grey_errors)) <= 2 / WAYS[way][2]
    assert len(sat.scores) == 4
    assert sat.scores == {(clip, hrc): opinion(clip) for clip, hrc in sat.scores}


@pytest.mark.parametrize("way", WAYS)
def test_an_sscqe_session_has_its_true_length_and_its_samples_follow_the_flips(tmp_path, way):
    sat = sit(footage_study(tmp_path, "sscqe", RATE, 30, SIZE, 2, 1), way, RATE, 30)
    assert_true_time(sat, way)
    assert len(sat.sample_errors) == 12
    assert abs(median(sat.sample_errors)) <= log_tolerance(sat) + 0.015  # the slider's own delay


# Every pacer is told that frames are shorter than they are, so it plays fast and reports them all on time.
WITH_BROKEN_PACER = """
from dataclasses import replace
from midgrey.cli.main import main
from midgrey.display.pacing import ClockPacer
from midgrey.display.synced_pacing import SyncedPacer

for pacer in (ClockPacer, SyncedPacer):
    pacer.present = lambda self, turn, present=pacer.present: present(self, replace(turn, rate=2 * turn.rate))
main()
"""


def test_run_play_and_check_all_find_out_a_broken_pacer(screen, tmp_path):
    study = make_study(tmp_path, "ntia-hdtv", sources=1, hrcs=1, frames=8, rate="4")

    def broken(*arguments):
        command = [sys.executable, "-c", WITH_BROKEN_PACER, *map(str, arguments)]
        return subprocess.run(command, env=screen.env, capture_output=True, text=True, timeout=120)

    assert "The clip had the wrong length" in broken("play", study.clip_path("1", "1")).stderr
    checked = broken("check", tmp_path, "--json")
    (pace,) = [each for each in json.loads(checked.stdout) if each["name"] == "Pace"]
    assert (checked.returncode, pace["result"]) == (1, "failed")
    assert "played too fast" in pace["detail"]
    ran = broken("run", tmp_path, "--group", 1, "--simulate", "--output", "screen:0")
    assert "had the wrong length: in its clip" in ran.stderr
    assert "--session 1 --replay 1 --replay 2" in ran.stdout
