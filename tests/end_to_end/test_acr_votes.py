"""An ACR session on a real screen, voted with real key presses and clicks."""

import subprocess

import pytest

from midgrey.presenter import live
from support.commands import MIDGREY, midgrey
from support.studies import make_study, read_csv
from support.waiting import until

pytestmark = pytest.mark.realtime
GRADE_ROWS = {5: 166, 4: 258, 3: 350, 2: 442, 1: 534}
CONFIRM = (640, 622)


def test_grades_typed_and_clicked_land_on_their_trials(screen, tmp_path):
    make_study(tmp_path, "acr", sources=2, hrcs=2, frames=2, rate="10", timing={"gap": 0.2, "vote": 10})

    def act(*arguments):
        subprocess.run(["xdotool", *map(str, arguments)], env=screen.env, check=True)

    def wait_for(**fields):
        until(lambda: (state := live.read_state(tmp_path)) and fields.items() <= vars(state).items())

    def buttons():
        """The level of each grade's button, best first: 64 is unmarked, and 235 marked."""
        return [int(screen.rgb[row, 880, 1]) for row in GRADE_ROWS.values()]

    def await_bare_scale(trial):
        wait_for(trial=trial, is_voting=True)
        until(lambda: buttons() == [64] * 5)

    command = [*MIDGREY, "run", tmp_path, "--group", "1", "--accept-warnings"]
    with subprocess.Popen(command, env=screen.env, stdin=subprocess.DEVNULL) as presenter:
        try:
            for page in ("Welcome", "Part 1 of 1"):
                wait_for(stage="waiting", message=page)
                act("key", "Return")
            await_bare_scale(1)
            act("key", "Return", "4", "Return", "Return")
            await_bare_scale(2)
            act("mousemove", 640, GRADE_ROWS[1], "click", 1)
            until(lambda: buttons() == [64, 64, 64, 64, 235])
            act("mousemove", *CONFIRM, "click", "--repeat", 2, "--delay", 50, 1)
            await_bare_scale(3)
            act("key", "Up", "Up", "Up", "Return")
            await_bare_scale(4)
            act("key", "KP_2", "KP_Enter")
            wait_for(message="The test is over. Thank you!")
            act("key", "Return")
            assert presenter.wait(30) == 0
        finally:
            presenter.kill()
    midgrey("export", tmp_path)
    votes = {int(row["trial"]): float(row["score"]) for row in read_csv(tmp_path / "export" / "votes.csv")}
    assert votes == {1: 4, 2: 1, 3: 5, 4: 2}
