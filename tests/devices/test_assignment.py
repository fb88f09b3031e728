"""Setting up by moving, on real libraries. Only devices that the tests name are opened."""

import pytest

from midgrey.devices.assignment import read_end
from midgrey.devices.raw import Found
from midgrey.devices.rig import SliderRig
from midgrey.errors import MidgreyError
from midgrey.room.settings import Room, load_room, save_sliders
from midgrey.tasks.room import sliders as tasks
from support.slider_devices import Faders, Joystick, SerialBox, jack_server, wait_for


def rig_of(room, *devices):
    return SliderRig(room, [Found(kind, str(name)) for kind, name in devices], look_around=False)


def put(box, device, *values):
    box.values = list(values)
    wait_for(lambda: list(device.raw().values()) == list(values))


def test_a_mixed_room_is_assigned_calibrated_and_found_again(tmp_path):
    with (
        jack_server(),
        SerialBox(tmp_path / "box", [500, 500, 500]) as box,
        Joystick("Board", [0, 0]) as board,
        Faders("desk") as desk,
    ):

        def bend(pitch):
            wait_for(
                lambda: desk.send("pitchwheel", channel=4, pitch=pitch) or midi.raw() == {0: pitch + 8192}
            )

        def to_ends(serial, axis, pitch):
            put(box, port, 500, 500, serial)
            board.set(1, axis)
            wait_for(lambda: stick.raw()[1] == axis)
            bend(pitch)
            return read_end(rig, tasks.seat_letters_of(rig))

        with rig_of(Room(), ("serial", box.path), ("joystick", "Board"), ("midi", "desk:faders")) as rig:
            port, stick, midi = rig.devices
            wait_for(lambda: port.raw() and stick.raw())
            bend(0)
            assignment = tasks.begin_assignment(rig, Room(), [1, 2], "AB")
            assert assignment.request == "Move the A slider of seat 1 from end to end."
            for move in (lambda: board.set(1, 30000), lambda: box.set(2, 20), lambda: bend(8000)):
                assignment.look()
                move()
                wait_for(assignment.look)
            assignment.skip()
            assert assignment.wanted is None
            news, fault = tasks.finish_calibration(
                rig, to_ends(1000, -30000, -8192), to_ends(20, 30000, 8000)
            )
            assert (news, fault) == (
                "Calibrated 1A, 1B, 2A. Mounted upside down, which is allowed for: 1B.",
                "",
            )
            save_sliders(tasks.tables_of(rig))

        box.set(2, 755)
        board.set(1, 15000)
        with rig_of(load_room()) as rig:
            midi = rig.devices[2]
            bend(-96)
            wait_for(lambda: rig.positions() == {(1, "A"): 75, (1, "B"): 25, (2, "A"): 50})
        assert load_room().sliders[2].controls == ("bend@5",)
        answers = tasks.check_sliders(load_room())
        assert [each.fault for each in answers] == ["", "", ""]
        assert "only moving 2A" in answers[2].warning


@pytest.fixture
def box(tmp_path):
    with SerialBox(tmp_path / "box", [0, 0, 0]) as made:
        yield made


def room_of(box, **keys):
    return Room(sliders=[{"kind": "serial", "device": str(box.path), "channels": ["1A", "1B"]} | keys])


def test_noise_two_at_once_and_one_already_taken_are_not_assigned(box):
    with rig_of(Room(), ("serial", box.path)) as rig:
        [port] = rig.devices
        assignment = tasks.begin_assignment(rig, Room(), [1, 2], "AB")

        def after(*values):
            assignment.look()
            put(box, port, *values)
            return assignment.look()

        assert after(0, 0, 0) == after(9, 0, 4) == after(1000, 900, 0) == ""
        assert "Two moved at once" in assignment.hint
        assert after(0, 900, 0) == f"1A is {box.path}, channel 1."
        assert after(1000, 900, 0) == ""
        assert after(1000, 0, 0).startswith("1B is")
        assert after(0, 0, 0) == ""
        assert assignment.hint == "That slider is already 1A. Move another."


def test_a_slider_takes_its_calibration_to_its_new_scale(box):
    room = room_of(box, bottom=[10, 990], top=[1000, 20])
    with rig_of(room) as rig:
        assignment = tasks.begin_assignment(rig, room, [1], "A")
        put(box, rig.devices[0], 0, 0, 0)
        assignment.look()
        box.set(1, 900)
        assert "It was 1B, which now has no slider" in wait_for(assignment.look)
        [table] = tasks.tables_of(rig)
        assert (table.channels, table.ends(1)) == (("", "1A"), (990, 20))


def test_a_slider_with_no_travel_keeps_its_calibration(box):
    with rig_of(room_of(box, bottom=7, top=1001)) as rig:
        put(box, rig.devices[0], 2, 500, 0)
        bottoms = read_end(rig, tasks.seat_letters_of(rig))
        put(box, rig.devices[0], 990, 504, 0)
        news, fault = tasks.finish_calibration(rig, bottoms, read_end(rig, tasks.seat_letters_of(rig)))
        assert news == "Calibrated 1A."
        assert "No travel between the bottom and the top: 1B read 500 and 504" in fault
        assert [tasks.tables_of(rig)[0].ends(index) for index in (0, 1)] == [(2, 990), (7, 1001)]
        box.unplug()
        wait_for(lambda: rig.devices[0].fault)
        with pytest.raises(MidgreyError, match=r"No reading from slider 1A, 1B.*plugged"):
            read_end(rig, tasks.seat_letters_of(rig))


def test_a_check_says_whether_a_box_answers(box, monkeypatch):
    assert tasks.check_sliders(room_of(box)) == [tasks.Answer(str(box.path), ["1A", "1B"])]
    box.silent = True
    monkeypatch.setattr("midgrey.devices.faders.serial_box.SerialSlider.boot", 0)
    monkeypatch.setattr(tasks, "_ANSWER", 60)
    assert "fallen silent" in tasks.check_sliders(room_of(box, silence=0.1))[0].fault
    box.unplug()
    assert "not plugged in" in tasks.check_sliders(room_of(box))[0].fault


def test_seats():
    assert tasks.parse_seats("4-6, 1,5") == [4, 5, 6, 1]
    room = Room(sliders=[{"kind": "midi", "channels": ["1A", "2A", "3B", "7A"]}])
    assert tasks.likely_seats(room, []) == "1-3,7"
    for text in ("", "0", "25", "6-1", "one", "1,,2"):
        with pytest.raises(MidgreyError, match="not a list of seats"):
            tasks.parse_seats(text)
