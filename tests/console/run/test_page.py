"""The Run page against a presenter's published states. test_whole_test.py has real presenters."""

from contextlib import contextmanager
from dataclasses import replace

from midgrey.presenter.live import SeatState, State, publish, take_commands
from midgrey.record.file import exclusive
from midgrey.tasks.run.preparing import Request
from midgrey.tasks.run.running import run_sitting
from support.console import quick_study

SEATS = [SeatState(n, n, state) for n, state in enumerate(("voted", "not yet", "no signal"), 1)]
PLAYING = State("playing", 1, 1, trial=3, trials=6, phase="B*", seconds_left=125, late=2, seats=SEATS)


@contextmanager
def presenter(console):
    def show(state):
        publish(console.study_model.folder, state)
        console.wait(lambda: console.study_model.live == state)

    with exclusive(console.study_model.folder):
        yield show


def test_a_session_is_followed_and_its_clip_is_named_only_on_request(open_console, tmp_path):
    console = open_console(quick_study(tmp_path, seats=3).folder)
    with presenter(console) as show:
        show(replace(PLAYING, on_screen="test: source 2, HRC 1"))
        assert {"3 of 6", "B*", "2:05", "2 / 0"} <= set(console.text().splitlines())
        assert all(map(console.find, ("Seat 1: Voted", "Seat 2: Not yet", "Seat 3: No signal")))
        assert "HRC 1" not in console.text()
        console.find("What is on screen?").click()
        assert "source 2, HRC 1" in console.text()
        console.find("What is on screen?").click()
        assert "HRC 1" not in console.text()


def test_alarms_show_on_any_page_and_a_flagged_trial_can_be_replayed(open_console, tmp_path):
    console = open_console(quick_study(tmp_path, seats=3).folder)
    with presenter(console) as show:
        show(replace(PLAYING, flagged=[2], alarms=["Trial 2 dropped frames. Replay it."]))
        assert "Trial 2 dropped frames" in console.text()
        for name in ("Replay trial 2", "Replay the trial", "Stop…", "Go on"):
            console.click(name)
        assert take_commands(tmp_path) == [("replay", 2), ("replay", None)]
        console.open("viewers")
        assert console.window.workspace.side_bar.steps["run"].reason == "Running, with 1 alarm"


def test_each_seat_of_sscqe_has_a_trace_with_a_gap_where_it_was_lost(open_console, tmp_path):
    console = open_console(quick_study(tmp_path, "rrnr-tv").folder)
    with presenter(console) as show:
        for state, position in (("voted", 20.0), ("no signal", 20.0), ("voted", 75.0)):
            show(replace(PLAYING, phase="clip", seats=[SeatState(1, 1, state, position)]))
        (tile,) = console.window.workspace.panel.session.seats.tiles.values()
        assert [position for _, position in tile.trace.points] == [20, None, 75]
        assert not tile.trace.grab().isNull()


def test_the_break_counts_down_and_cutting_it_short_is_asked_about(open_console, tmp_path):
    study = quick_study(tmp_path, design={"sessions": 2}, timing={"break_minutes": 20})
    run_sitting(study, Request(1, output="none", simulate=True, pages=False))
    console = open_console(tmp_path)
    setup = console.open("run").setup
    assert setup.rest.value.text()[:2] in ("18", "19", "20")
    console.click("Start group 1")
    assert "the test plan asks for 20" in console.text()
    console.click("Cancel")
    assert not console.study_model.in_session


def test_a_seat_with_nothing_to_vote_with_is_found_before_the_start(open_console, tmp_path):
    console = open_console(quick_study(tmp_path, seats=2).folder)
    console.click("Start group 1")
    assert "Seat 2 has nothing to vote with" in console.text()
    assert console.find("Start group 1").isEnabled()
