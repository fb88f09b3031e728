import pytest
import serial.tools.list_ports_common
from PySide6.QtWidgets import QAbstractButton, QLineEdit

from midgrey.devices import kinds, rig
from midgrey.room.settings import default_room_path, load_room, save_room
from midgrey.tasks.study.creating import create_study
from support.slider_devices import Joystick, SerialBox


@pytest.fixture
def box(tmp_path, monkeypatch):
    """The only serial port of this computer, and not one on USB."""
    with SerialBox(tmp_path / "<b>box", [0, 1000]) as made:
        port = serial.tools.list_ports_common.ListPortInfo(str(made.path), skip_link_detection=True)
        monkeypatch.setattr("serial.tools.list_ports.comports", lambda: [port])
        monkeypatch.setattr(rig, "KINDS", {kind: kinds.KINDS[kind] for kind in ("joystick", "serial")})
        yield made


@pytest.fixture
def study(tmp_path):
    create_study(tmp_path / "study", "vqeg-phase1")
    return tmp_path / "study"


def seat_one(box):
    default_room_path().parent.mkdir(parents=True, exist_ok=True)
    default_room_path().write_text(
        f'[[sliders]]\nkind = "serial"\ndevice = "{box.path}"\nchannels = ["1A", "1B"]'
    )


def meters(panel):
    return {f"{seat}{scale}": meter.position for (seat, scale), meter in panel.meters.meters.items()}


def is_free(box):
    try:
        serial.Serial(str(box.path), exclusive=True).close()
    except serial.SerialException:
        return False
    return True


def test_sliders_are_assigned_calibrated_and_removed_by_moving_and_clicking(open_console, study, box):
    def put(serial_raw, axis):
        box.set(1, serial_raw)
        board.set(0, axis)
        console.wait(lambda: [each.raw() for each in panel.rig.devices] == [{0: 0, 1: serial_raw}, {0: axis}])

    with Joystick("Slide board", [0]) as board:
        console = open_console(study)
        panel = console.open("room", "Sliders")
        assert [str(row[2]) for row in panel.devices.table.rows] == ["Connected", "Not in use"]
        assert is_free(box)
        panel.devices.table.selectRow(1)
        console.click("Use this device")
        put(1000, 0)
        console.click("Assign")
        assert "Move the A slider of seat 1" in console.text()
        put(100, 0)
        console.wait(lambda: "Move the B slider of seat 1" in console.text())
        console.click("Stop")
        console.click("Assign")
        console.click("Skip")
        board.set(0, -20000)
        console.wait(lambda: "1B is Slide board, channel 1. Now calibrate" in console.text())

        console.click("Calibrate")
        console.click("Next")
        console.click("Next")
        assert "No travel between the bottom and the top" in panel.notice.text()
        console.click("Calibrate")
        put(900, -20000)
        console.click("Next")
        put(100, 20000)
        console.click("Next")
        assert "upside down, which is allowed for: 1A" in panel.notice.text()
        assert [(each.channels, each.bottom[-1], each.top[-1]) for each in load_room().sliders] == [
            (("", "1A"), 900, 100),
            (("1B",), -20000, 20000),
        ]
        put(300, -10000)
        console.wait(lambda: meters(panel) == {"1A": 75, "1B": 25})
        board.unplug()
        console.wait(lambda: meters(panel) == {"1A": 75, "1B": None})
        console.wait(lambda: "Slide board: " in panel.devices.faults.text())
        console.click("Remove")
        assert load_room().sliders == ()


def test_the_devices_are_let_go_for_a_session_and_when_out_of_view(open_console, study, box):
    seat_one(box)
    console = open_console(study)
    panel = console.open("room", "Sliders")
    assert not is_free(box)
    console.study_model.set_busy(True)
    assert is_free(box)
    console.settle()
    assert is_free(box)
    assert "A session is running" in panel.notice.text()
    console.study_model.set_busy(False)
    console.wait(lambda: meters(panel) == {"1A": 0, "1B": 98})
    console.open("room", "Screens")
    assert is_free(box)


def test_a_seat_on_paper_or_out_of_range_is_refused(open_console, study, box):
    seat_one(box)
    save_room({"paper": [2]})
    console = open_console(study)
    panel = console.open("room", "Sliders")
    for seats, message in (("1-2", "Seat 2 votes on paper"), ("40", "not a list of seats")):
        console.type("Seat numbers", seats)
        console.click("Assign")
        assert message in panel.notice.text()
        assert console.find("Skip", QAbstractButton) is None


def test_announcements_are_switched_on_and_tried(open_console, study, tmp_path):
    console = open_console(study)
    console.open("room", "Announcements")
    console.click("Announce trials")
    console.type("Recordings", tmp_path / "gone")
    assert (load_room().sound.announce, load_room().sound.recordings) == (True, str(tmp_path / "gone"))
    save_room({"sound.output": "No such card"})
    console.click("Listen")
    assert "no sound output named 'No such card'" in console.text()


def test_a_folder_of_recordings_that_is_still_being_typed_is_not_lost_unasked(open_console, study):
    console = open_console(study)
    console.open("room", "Announcements")
    console.qtbot.keyClicks(console.find("Recordings", QLineEdit), "voices")
    assert console.study_model.losses() == ["Not saved: the room's Recordings."]
