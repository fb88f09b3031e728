import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from midgrey.console.calibration import history
from midgrey.room import monitors
from midgrey.room.monitor_form import STEPS, written
from support.booklets import paper_study
from support.monitors import ANALOGUE, GOOD
from support.pdfs import page_texts


@pytest.fixture
def console(open_console, tmp_path):
    return open_console(paper_study(tmp_path).folder)


def fill_in(console, readings):
    """Press Next through every step, giving each reading that it asks for."""
    for step in (step for step in STEPS if step.applies(readings)):
        for entry in (entry for entry in step.entries if entry.key in readings):
            field, text = console.find(entry.label), written(readings[entry.key])
            if isinstance(field, QLineEdit):
                QTest.keyClicks(field, text.replace(".", ","))
            else:
                for _ in range(field.findText({"0": "none seen"}.get(text, text))):
                    QTest.keyClick(field, Qt.Key.Key_Down)
        console.click("Next", settle=False)


def test_the_operator_is_led_through_every_reading_to_a_stored_report(console, tmp_path):
    page = console.open("calibration")
    fill_in(console, GOOD | ANALOGUE)
    for words in ("every check passes", "Gamma 2.40", "5 picture heights: 145 cm"):
        assert words in console.text()
    assert page.unsaved()
    console.click("Store and write the report")
    (stored,) = monitors.history()
    assert (stored.monitor, stored.readings) == ("Monitor 1", GOOD | ANALOGUE) and not page.unsaved()
    assert stored.id in page_texts(*(tmp_path / "monitors").iterdir())[0]


def test_an_impossible_reading_is_pointed_out_and_holds_up_the_storing(console):
    page = console.open("calibration")
    console.type("Red phosphor, x", "64")
    assert "Red phosphor, x: 64 cannot be right" in page.notice.text()
    page.save()
    console.settle()
    assert monitors.history() == []


def test_verifying_again_keeps_the_monitors_data_but_no_measurement(console):
    monitors.add("Left", GOOD)
    page = console.open("calibration")
    assert console.find("Make and model").text() == GOOD["model"] and "white" not in page.draft.readings
    QTest.keyClicks(page.monitor.lineEdit(), "most")
    assert console.find("Make and model").text() == ""


def test_a_pattern_that_cannot_be_shown_says_why(console):
    page = console.open("calibration")
    console.click("Next")
    console.click("Show overscan")
    console.wait(page.notice.text)
    assert "no screen to open a window on" in page.notice.text() and not page.projector.pattern


def test_a_pattern_goes_to_the_screen_and_makes_way_for_a_session(console, screen, monkeypatch):
    monkeypatch.setenv("DISPLAY", screen.env["DISPLAY"])
    page = console.open("calibration")
    console.click("Next")
    console.click("Show white")
    console.wait(lambda: (screen.rgb == 255).all() or page.notice.text())
    assert page.notice.text() == ""
    console.study_model.session_starting.emit()
    assert not page.projector.pattern
    console.wait(lambda: not (screen.rgb == 255).all())


def test_the_history_reports_an_earlier_verification_and_retires_a_monitor(console, monkeypatch):
    opened = []
    monkeypatch.setattr(history, "reveal", lambda path, notice: opened.append(path))
    first, _ = monitors.add("Left", GOOD | {"angle": 45}), monitors.add("Left", GOOD)
    page = console.open("calibration", "History")
    assert [row[3:] for row in page.table.rows] == [("passes", "yes"), ("fails", "")]
    page.table.selectRow(1)
    console.click("Open the report")
    assert first.id in page_texts(*opened)[0]
    console.click("Retire the monitor…")
    console.click("Retire it")
    assert monitors.current() == {} and len(page.table.rows) == 3
