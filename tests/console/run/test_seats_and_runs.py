"""The seat plan, the list of runs, and keys that were meant for the picture's window."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from midgrey.presenter.live import State, publish, take_commands
from midgrey.record.file import exclusive
from midgrey.tasks.run.listing import list_runs
from midgrey.tasks.run.status import study_status
from support.sittings import scores, sit, small_study, untouched


@pytest.fixture
def no_picture(tmp_path, monkeypatch):
    """The console starts real presenters, which show nothing."""
    from midgrey.tasks.run import launching, running

    def start(study, request):
        return running.start_presenter(
            study, type(request)(**vars(request) | {"output": "none", "pages": False})
        )

    monkeypatch.setattr(launching, "start_presenter", start)


def play(console, study, name):
    runs = len(list_runs(study))
    console.click(name)
    if console.dialog:
        console.click("Start anyway")
    console.wait(
        lambda: len(console.study_model.overview.status.runs) > runs and not console.study_model.in_session
    )
    console.settle()
    return list_runs(study)[-1].run.seats


def test_seats_are_ticked_and_swapped_a_guest_and_a_newcomer_join_and_a_make_up_follows(
    open_console, tmp_path, no_picture
):
    study = small_study(tmp_path / "study", groups=2, seats=3)
    console = open_console(study.folder)
    console.click("Subject 2")
    console.pick("Seat of subject 1", "Seat 3")
    console.click("Add a guest…")
    console.pick("Guest", "Subject 5")
    console.click("Seat the guest")
    console.click("Enrol a viewer…")
    console.type("Subject", 4)
    console.click("Enrol")
    assert "Subject 4 is enrolled already" in console.text()
    console.type("Subject", 7)
    console.type("Age", 33)
    console.click("Enrol")
    console.click("Simulate the viewers")
    assert play(console, study, "Start group 1") == {1: 3, 2: 5, 3: 1, 4: 7}
    assert study_status(study).viewer(7).viewer.age == 33
    assert play(console, study, "Start the make-up") == {2: 2}
    assert set(scores(study)) == {1, 2, 3, 5, 7}


def test_a_run_is_reassigned_and_voided_and_replacing_votes_is_asked_about(open_console, tmp_path):
    study = small_study(tmp_path, groups=3)
    sit(study, 1)
    sit(study, 2)
    cast, console = scores(study), open_console(tmp_path)
    panel = console.open("run", "Runs")
    for subject in (1, 3):
        console.click("Who sat there…")
        console.pick("Viewer in seat 1", f"Subject {subject}")
        console.click("Save")
        if subject == 1:
            assert "This will replace 12 votes of subject 1." in console.text()
            console.click("Cancel")
    assert scores(study) == {1: cast[1], 3: cast[2]}
    console.type("Reason", "fire alarm")
    console.click("Void the run…")
    assert "takes out 12 votes of subject 3" in console.text()
    console.click("Amend the run")
    assert (set(scores(study)), panel.history.rows[0][2:]) == ({1}, ("voided", "fire alarm"))
    console.click("Count it again")
    assert set(scores(study)) == {1, 3}


def test_a_still_slider_is_put_to_the_operator(open_console, tmp_path):
    study = small_study(tmp_path, "sscqe", seats=2, frames=30, training=1)
    with untouched(2):
        sit(study, 1)
    console = open_console(tmp_path)
    console.open("run")
    assert "seat 2 (subject 2) never moved" in console.text()
    console.click("The seat was empty")
    assert "never moved" not in console.text()
    assert [each.run.seats for each in list_runs(study)] == [{1: 1}, {1: 1}]
    assert console.find("Start the make-up")


def test_a_resume_starts_from_the_seats_of_the_run_that_was_stopped(open_console, tmp_path):
    study = small_study(tmp_path, seats=3, training=1)
    sit(study, 1, 0, absent=[3], seats=[(1, 2), (2, 1)])
    presence = open_console(tmp_path).open("run").setup.seat_plan.presence
    assert (presence.absent, presence.seats) == ((3,), ((1, 2), (2, 1)))


def test_a_viewers_keys_do_nothing_in_the_console_until_the_operator_takes_over(open_console, tmp_path):
    console = open_console(small_study(tmp_path).folder)
    model, page = console.study_model, console.window.workspace.page

    def press_viewers_keys(widget):
        widget.setFocus()
        for key in (Qt.Key.Key_Return, Qt.Key.Key_Space, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_V):
            QTest.keyClick(widget, key)
        QTest.keyClick(
            widget, Qt.Key.Key_Q, Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
        )
        console.settle()

    with exclusive(tmp_path):
        publish(tmp_path, State("playing", 1, 1))
        console.wait(lambda: model.is_playing)
        console.click("Replay the trial")
        press_viewers_keys(console.find("Replay the trial"))
        assert take_commands(tmp_path) == [("replay", None)]
        publish(tmp_path, State("stopped", 1, 1))
        console.wait(lambda: not model.is_playing)
    console.settle()
    for widget in (console.find("Start group 1"), console.window.workspace.side_bar.list):
        press_viewers_keys(widget)
    assert (console.dialog, model.in_session, console.window.workspace.page) == (None, False, page)
    QTest.keyClick(QApplication.focusWidget() or console.window, Qt.Key.Key_Tab)
    QTest.keyClick(console.find("Enrol a viewer…"), Qt.Key.Key_Return)
    assert console.dialog
