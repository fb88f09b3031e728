"""A session in PQ, from the console to a report, judged on a 10-bit screen."""

import os
import signal
import subprocess

import pytest

from midgrey.presenter.live import read_state
from midgrey.record.file import is_locked
from support import witness
from support.commands import midgrey
from support.hdr import make_pq_study
from support.studies import read_csv

pytestmark = pytest.mark.realtime
GREY, TEXT = 254, 450  # 5 and 50 cd/m² in PQ, where white is 1023


def test_a_session_in_pq_shows_its_clips_and_nothing_brighter_than_its_text(
    open_console, tmp_path, monkeypatch, request
):
    folder = make_pq_study(tmp_path / "T", frames=20, rate="10").folder
    with witness.Screen((640, 360), depth=30) as screen:
        monkeypatch.setenv("DISPLAY", screen.env["DISPLAY"])
        console = open_console(folder)
        console.open("room")
        console.pick("Monitor's range", "HDR, PQ")
        console.open("run")
        console.click("Start group 1")
        request.addfinalizer(lambda: is_locked(folder) and os.kill(read_state(folder).pid, signal.SIGKILL))

        def green():
            return screen.words >> 10 & 1023

        def press(*keys):
            subprocess.run(["xdotool", "key", *keys], env=screen.env, check=True)

        def wait_for(**fields):
            console.wait(lambda: (live := console.study_model.live) and fields.items() <= vars(live).items())

        for page in ("Welcome", "Part 1 of 1"):
            wait_for(stage="waiting", message=page)
            assert green()[0, 0] == GREY < green().max() <= TEXT
            press("Return")
        codes, cast, seen = {"1": 392.4, "2": 415.7}, {"1": 2, "2": 4}, []  # (code − 64) × 1023 ÷ 876

        def sees_a_clip():
            picture = green()[140:220, 170:470]
            return [seen.append(hrc) for hrc, code in codes.items() if abs(picture - code).max() <= 1]

        for trial in (1, 2):
            console.wait(sees_a_clip)
            wait_for(trial=trial, is_voting=True)
            console.wait(lambda: green().max() == TEXT)
            press(str(cast[seen[-1]]), "Return")
        wait_for(message="The test is over. Thank you!")
        press("Return")
        console.wait(lambda: "session 1 is complete" in console.text())
    midgrey("analyze", folder, "--out", tmp_path / "report")
    assert {row["hrc"]: float(row["mean"]) for row in read_csv(tmp_path / "report" / "scores.csv")} == {
        "1": 2,
        "2": 4,
    }
    report = (tmp_path / "report" / "report.html").read_text(encoding="utf-8")
    assert "HDR in PQ" in report and "Grey at 5 cd/m²" in report
