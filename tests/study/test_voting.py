from fractions import Fraction
from pathlib import Path

import pytest

from midgrey.study.folder import parse_settings
from midgrey.study.logs import Reading, SliderLog
from midgrey.study.methods import method_of
from midgrey.study.plan import Trial
from midgrey.study.timeline import Segment, TrialTimeline
from midgrey.study.voting import sample_count
from midgrey.video.clip import LengthOnly

NTSC = Fraction(30000, 1001)


def method_for(preset, more=""):
    return method_of(parse_settings(f'preset = "{preset}"\n{more}', Path("study.toml")))


def one_trial(method, clip, turn=0):
    trial = Trial(1, 1, 1, "test", *method.condition("1", "2", turn))
    return method.timeline([trial], {("1", "ref"): clip, ("1", "2"): clip})[0]


def dscqs_votes(readings, order="PS"):
    """Clips of a second with no greys: A* begins at 2 s, and the voting closes at 5 s."""
    method = method_for("vqeg-phase1", "[timing]\ngap = 0\nvote = 1")
    trial_timeline = one_trial(method, LengthOnly(1000), turn=order == "PS")
    votes = method.read_votes(trial_timeline, [n / 1000 for n in range(5000)], 5.0, SliderLog(readings), 1)
    return {vote.question.shown: vote.score for vote in votes}


AT_REST = [Reading(0, 1, "A", 10.0), Reading(0, 1, "B", 90.0)]


def test_the_vote_is_the_position_at_the_close_on_the_clip_that_was_shown():
    moves = [*AT_REST, Reading(4.9, 1, "A", 30.0, moved=True), Reading(5.1, 1, "A", 99.0, moved=True)]
    assert dscqs_votes(moves) == {"processed": 30, "source": 90}
    assert dscqs_votes(moves, "SP") == {"source": 30, "processed": 90}


@pytest.mark.parametrize(
    "reading", [Reading(1.9, 1, "A", 40.0, True), Reading(3, 1, "A", 10.2), Reading(3, 2, "A", 5.0, True)]
)
def test_no_movement_of_this_seat_since_a_star_is_no_vote(reading):
    assert dscqs_votes([*AT_REST, reading]) == {"processed": None, "source": None}


def test_a_lost_slider_is_missing_and_not_its_last_value():
    readings = [*AT_REST, Reading(3, 1, "A", 30.0, moved=True), Reading(4, 1, "A", None)]
    assert dscqs_votes(readings) == {"processed": None, "source": 90}


@pytest.mark.parametrize(
    ("frames", "rate", "samples"), [(1500, 25, 120), (1798, NTSC, 120), (899, NTSC, 60), (49, 25, 3)]
)
def test_samples_in_a_clip(frames, rate, samples):
    assert sample_count(frames, Fraction(rate)) == samples


def test_samples_stay_on_their_frames_through_an_hour_of_drift_and_a_stall():
    frames = round(3600 * NTSC)
    onsets = [100 + n / 30 + (2.5 if n > 50_000 else 0) for n in range(frames)]  # a 60.00 Hz screen
    log = SliderLog(Reading(time, 1, "A", float(n)) for n, time in enumerate(onsets))
    trial_timeline = TrialTimeline(
        Trial(1, 1, 1, "test", "1", "2", "", ("2",)), 0, NTSC, (Segment("clip", frames),)
    )
    votes = method_for("rrnr-tv").read_votes(trial_timeline, onsets, onsets[-1], log, 1)
    assert [vote.offset for vote in votes] == list(range(1, 7201))
    assert max(abs(vote.score - vote.offset * 30000 // 2002) for vote in votes) <= 1
