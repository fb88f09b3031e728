"""SAMVIQ on a real screen, with real keys and clicks and a kill. The witness says which clip was scored."""

import subprocess

import pytest

from midgrey.presenter import live
from midgrey.record.file import reading
from support.commands import MIDGREY, midgrey
from support.studies import make_study, read_csv
from support.waiting import until

pytestmark = pytest.mark.realtime
LINE_X, LINE_BOTTOM, LINE_LENGTH = 640, 438, 320
BUTTON_B = (746, 502)


def test_each_score_lands_on_the_version_that_was_shown_and_outlives_a_kill(screen, tmp_path):
    make_study(tmp_path, "samviq", sources=1, hrcs=2, frames=12, rate="10")
    expected = {}

    def act(*arguments):
        subprocess.run(["xdotool", *map(str, arguments)], env=screen.env, check=True)

    def wait_for_page():
        until(lambda: (state := live.read_state(tmp_path)) and state.is_voting and not screen.read())

    def watch(*start):
        """Start a clip, and return its HRC by the bar code once it has ended."""
        act(*start)
        seen = []
        until(lambda: seen.append(screen.read()) or seen[-1])
        wait_for_page()
        return str(seen[-1][0] % 16 or "ref")

    def score(points):
        act("mousemove", LINE_X, LINE_BOTTOM - LINE_LENGTH * points // 100, "click", 1)

    def logged(kind):
        with reading(tmp_path) as record:
            return record.execute("SELECT letter, value FROM requests WHERE kind = ?", (kind,)).fetchall()

    command = [*MIDGREY, "run", tmp_path, "--group", "1", "--yes"]
    with subprocess.Popen(command, env=screen.env, stdin=subprocess.DEVNULL) as presenter:
        try:
            wait_for_page()
            assert watch("key", "r") == "ref"
            score(90)  # the labelled reference takes no score
            act("key", "a")
            until(screen.read)
            act("key", "r")  # cut short, so A cannot be scored yet
            until(lambda: len(logged("played to its end")) == 2)
            wait_for_page()
            score(95)
            hrc = watch("key", "a")
            score(10)
            until(lambda: logged("score"))
            score(25)
            expected[hrc] = 25
            expected[watch("mousemove", *BUTTON_B, "click", 1)] = 60
            score(60)
            act("key", "Return")  # C has no score yet
            until(lambda: len(logged("score")) == 3)
        finally:
            presenter.kill()
    assert logged("score") == [("A", 10), ("A", 25), ("B", 60)]
    with subprocess.Popen(command, env=screen.env, stdin=subprocess.DEVNULL) as presenter:
        try:
            until(lambda: (state := live.read_state(tmp_path)) and state.pid == presenter.pid)
            wait_for_page()
            expected[watch("key", "c")] = 51
            act("key", "Up", "Return")
            assert presenter.wait(30) == 0
        finally:
            presenter.kill()
    midgrey("export", tmp_path)
    assert {
        row["hrc"]: float(row["score"]) for row in read_csv(tmp_path / "export" / "votes.csv")
    } == expected
    plays = [row["letter"] for row in read_csv(tmp_path / "export" / "requests.csv") if row["act"] == "play"]
    assert plays == ["reference", "A", "reference", "A", "B", "C"]
