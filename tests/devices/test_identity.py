import pytest

from midgrey.devices import sockets
from midgrey.devices.faders import midi
from midgrey.devices.identity import Identity
from midgrey.devices.raw import Found
from midgrey.errors import MidgreyError
from midgrey.room.settings import Room


def board(socket, serial_number="", name="Pro Micro"):
    return Found("joystick", name, "", serial_number, socket)


def chosen(assigned, present):
    room = Room(sliders=[each.settings() for each in assigned])
    return [Identity(table, room).choose(present) for table in room.sliders]


def test_boards_with_serial_numbers_may_change_sockets():
    now = [board("1-1", "B"), board("3-4", "A")]
    assert chosen([board("1-1", "A"), board("1-2", "B")], now) == now[::-1]


@pytest.mark.parametrize("serial_number", ["", "HIDPC"])
def test_twins_are_known_by_their_sockets_and_never_stand_in_for_each_other(serial_number):
    one, two = board("1-1", serial_number), board("1-2", serial_number)
    assert chosen([one, two], [two, one]) == [one, two]
    assert chosen([one, two], [two]) == [None, two]


def test_an_only_board_may_change_sockets():
    assert chosen([board("1-1")], [board("2-2")]) == [board("2-2")]


def test_part_of_a_name_will_do_unless_it_fits_several():
    wanted = [board("", name="micro")]
    assert chosen(wanted, [board("1-1"), board("1-2", name="Pad")]) == [board("1-1")]
    with pytest.raises(MidgreyError, match=r"2 devices fit \(Pro Micro, Micro Deck\)"):
        chosen(wanted, [board("1-1"), board("1-2", name="Micro Deck")])


def test_a_longer_name_never_stands_in_for_a_desk_that_is_unplugged():
    first, second = Found("midi", "nano"), Found("midi", "2- nano")
    assert chosen([first, second], [second]) == [None, second]
    identity = Identity(first.settings(), Room())
    identity.remember(first, [first, second])
    assert identity.choose([second]) is None


def test_linux_gives_the_socket_of_a_midi_desk_whatever_its_client_number(tmp_path, monkeypatch):
    usb = tmp_path / "devices/pci0000:00/usb1/1-2/1-2.4"
    (usb / "1-2.4:1.0/sound/card2").mkdir(parents=True)
    (usb / "serial").write_text("K77\n")
    (tmp_path / "class/sound").mkdir(parents=True)
    (tmp_path / "class/sound/card2").symlink_to(usb / "1-2.4:1.0/sound/card2")
    monkeypatch.setattr(sockets, "SYSFS", tmp_path / "class")
    assert midi._identify("nano:nano MIDI 1 24:0") == Found("midi", "nano:nano MIDI 1", "", "K77", "1-2.4")
    assert sockets.usb_place("input/event3") == ("", "")
