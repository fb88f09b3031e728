"""Through SDL's virtual joystick, and through RtMidi on a private JACK server."""

import sys
from contextlib import ExitStack

import pytest

from midgrey.devices.faders import joystick, midi
from midgrey.devices.faders.midi_controls import Controls
from midgrey.devices.kinds import open_sliders
from midgrey.errors import MidgreyError
from midgrey.room.settings import Room, SliderSettings
from support.slider_devices import Faders, Joystick, jack_server, wait_for


class Watched:
    def __init__(self, slider):
        self.slider, self.readings = slider, []

    def reaches(self, **positions):
        """Wait until the scales, such as A1, stand there. Gives the last reading of each."""

        def last():
            self.readings += self.slider.poll(0)
            return {f"{each.letter}{each.seat}": each for each in self.readings}

        wait_for(
            lambda: (
                {name: each.position for name, each in last().items()} == pytest.approx(positions, abs=0.01)
            )
        )
        return last()


@pytest.fixture
def start():
    with ExitStack() as stack:

        def started(**table):
            [slider] = open_sliders(Room(sliders=[table]))
            stack.callback(slider.stop)
            slider.start()
            return Watched(slider)

        yield started


@pytest.fixture(scope="module")
def jack():
    with jack_server():
        yield


def test_a_joystick_is_read_lost_and_found_again(start):
    with Joystick("Pad", [0]), Joystick("Slide board", [-32768, 0, 16384]) as board:
        watched = start(kind="joystick", device="Slide board", channels=["1A", "", "1B"])
        assert not any(each.moved for each in watched.reaches(A1=0, B1=75).values())
        board.set(0, 32767)
        assert watched.reaches(A1=100, B1=75)["A1"].moved
        board.unplug()
        watched.reaches(A1=None, B1=None)
        wait_for(lambda: watched.slider.lost() == {(1, "A"), (1, "B")})
        assert "No signal from seat 1. Slide board" in watched.slider.alarms()[0]
        board.plug()
        watched.reaches(A1=100, B1=75)
        assert [each.position for each in watched.readings if each.letter == "B"] == [75, None, 75]
        assert watched.slider.alarms() == []


def test_joysticks_that_will_not_do(start):
    with pytest.raises(MidgreyError, match=r"not plugged in.*70-midgrey-sliders.rules"):
        start(kind="joystick", device="Twin", channels=["1A"])
    with Joystick("Twin", [0]):
        with pytest.raises(MidgreyError, match="it has 1 axes, but `channels` needs 2"):
            start(kind="joystick", device="Twin", channels=["1A", "1B"])
        with Joystick("Twin", [0]), pytest.raises(MidgreyError, match="2 devices are alike"):
            start(kind="joystick", device="Twin", channels=["1A"])


def test_a_missing_library_names_the_fix(start, monkeypatch):
    monkeypatch.setitem(sys.modules, "rtmidi", None)
    with pytest.raises(MidgreyError, match=r"pip install .*midi"):
        start(kind="midi", channels=["1A"])
    monkeypatch.setitem(sys.modules, "sdl2", None)
    monkeypatch.setattr(joystick, "_library", joystick._library.__wrapped__)
    with pytest.raises(MidgreyError, match="pip install pysdl2"):
        start(kind="joystick", channels=["1A"])


def test_faders_of_7_and_14_bits_and_pitch_bend(jack, start, monkeypatch):
    monkeypatch.setattr(midi, "_GREETING", -1)
    with Faders("desk") as desk:
        watched = start(
            kind="midi", device="desk", channels=["1A", "1B", "2A"], controls=["cc7", "fine1@2", "bend@3"]
        )
        assert not watched.slider.lost()
        # JACK makes a connection at its next cycle.
        wait_for(lambda: desk.set(7, 127) or watched.slider.raw())
        desk.send("control_change", channel=1, control=1, value=32)
        desk.send("control_change", channel=1, control=33, value=100)
        desk.send("control_change", channel=0, control=1, value=5)
        desk.send("pitchwheel", channel=2, pitch=4096)
        desk.send("note_on", note=7, velocity=3)
        last = watched.reaches(A1=100, B1=100 * 4196 / 16383, A2=75)
        assert last["A1"].moved
        assert last["A2"].moved


def test_a_desk_that_returns_has_no_position_until_it_is_moved(jack, start):
    with Faders("desk") as desk:
        watched = start(kind="midi", device="desk", channels=["1A", "1B"])
        wait_for(lambda: desk.set(0, 127) or desk.set(1, 0) or len(watched.slider.raw()) == 2)
        watched.reaches(A1=100, B1=0)
        desk.unplug()
        watched.reaches(A1=None, B1=None)
        wait_for(watched.slider.lost)
        desk.plug()
        wait_for(lambda: not watched.slider.lost())
        wait_for(lambda: desk.send("pitchwheel", channel=1, pitch=8191) or watched.slider.raw())
        watched.reaches(A1=None, B1=100)


def controls(**keys):
    return Controls(SliderSettings(**{"kind": "midi", "channels": []} | keys))


def test_a_fader_of_14_bits_is_recognized_and_a_button_on_its_low_number_is_not():
    found = controls()
    for high in range(3):
        found.feed([0xB0, 1, high])
        last = found.feed([0xB0, 33, 9])
    assert {found.names[index]: raw for index, raw in last.items()} == {"fine1@1": 2 * 128 + 9}
    for message in ([0xB0, 2, 50], [0xB0, 34, 127], [0xB0, 34, 0], [0xB0, 34, 127]):
        found.feed(message)
    assert {found.names[index]: raw for index, raw in found.feed([0xB0, 2, 60]).items()} == {"cc2@1": 60}


def test_with_no_controls_a_top_over_127_means_14_bits():
    fine = controls(channels=["1A"], bottom=0, top=16383)
    fine.feed([0xB0, 0, 127])
    assert fine.feed([0xB0, 32, 127]) == fine.feed([0xE0, 127, 127]) == {0: 16383}
