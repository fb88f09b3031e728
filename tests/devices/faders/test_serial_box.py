"""Through pyserial and a pty. Most tests take the thread's place, so that they own the clock."""

import errno
import os
import select
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
import serial

from midgrey import clock
from midgrey.devices.kinds import open_sliders
from midgrey.errors import MidgreyError
from midgrey.room.settings import Room
from support.slider_devices import SerialBox, wait_for


def room_of(*tables):
    usual = {"kind": "serial", "channels": ["1A", "", "2A"], "bottom": 0, "top": 1000}
    return Room(sliders=[usual | table for table in tables])


class Bench:
    def __init__(self, slider, box):
        self.slider, self.box, self.time = slider, box, 100.0

    def step(self, data=b"", seconds=0.02):
        self.time += seconds
        if data:
            self.box.write(data)
            assert select.select([self.box._ends[1]], [], [], 60)[0]
        self.slider.look()

    def readings(self):
        return [(round(r.time, 3), r.seat, r.position, r.moved) for r in self.slider.poll(self.time)]


@pytest.fixture
def bench(tmp_path, monkeypatch):
    with ExitStack() as stack:

        def make(**keys):
            box = stack.enter_context(SerialBox(tmp_path / "box", [], rate=None))
            [slider] = open_sliders(room_of({"device": str(box.path)} | keys))
            stack.callback(slider.stop)
            made = Bench(slider, box)
            monkeypatch.setattr(clock, "now", lambda: made.time)
            slider.open()
            made.step(b"0,5,900\n100,5,900\n")
            return made

        yield make


def test_each_channel_goes_to_its_seat_less_the_latency(bench):
    rig = bench(latency_ms=10)
    rig.step(b"100,999,400\n")
    rig.step(b"100,0,400\n")
    assert rig.readings() == [(100.01, 1, 10, False), (100.01, 2, 90, False), (100.03, 2, 40, True)]
    assert rig.slider.describe()["calibration"] == {name: {"bottom": 0, "top": 1000} for name in ("1A", "2A")}


def test_silence_is_a_loss_within_a_second_and_from_the_last_line(bench):
    rig = bench()
    rig.step(b"100,5,900\n", 0.5)
    rig.readings()
    rig.step(seconds=0.6)
    assert not rig.slider.lost()
    rig.step(seconds=0.06)
    assert rig.readings() == [(100.52, 1, None, False), (100.52, 2, None, False)]
    assert rig.time - 100.52 < rig.slider.lag < 1
    assert rig.slider.lost() == {(1, "A"), (2, "A")}
    assert "No signal from seats 1, 2" in rig.slider.alarms()[0]
    rig.step(b"100,5,900\n")
    assert [each[2:] for each in rig.readings()] == [(10, False), (90, False)]
    assert not rig.slider.lost()
    assert not rig.slider.alarms()


def test_votes_wait_only_for_a_reading_that_may_still_come(bench):
    rig = bench()

    def complete_until():
        rig.readings()
        return round(rig.slider.complete_until(rig.time), 3)

    rig.step(b"100,5,900\n")
    rig.step(seconds=0.3)
    assert complete_until() == 100.04
    rig.step(b"600,5,900\n")  # a jump, which may yet prove to be noise
    rig.step(b"100,5,900\n")
    assert complete_until() == 100.38
    rig.step(seconds=0.8)
    assert complete_until() == 101.18


def test_an_unplug_in_the_middle_of_a_line_and_the_return(bench):
    rig = bench()
    rig.step(b"100,5,900\n100,5,9")
    rig.readings()
    rig.box.unplug()
    rig.step()
    assert [each[2] for each in rig.readings()] == [None, None]
    assert "unplugged" in rig.slider.alarms()[0]
    alarms = rig.slider.alarms()
    rig.step()
    assert rig.slider.alarms() == alarms
    rig.box.plug()
    rig.step()
    assert rig.slider.lost()
    rig.step(b"00,5,900\n700,5,900\n")
    # Seat 1 has moved meanwhile, which must not count for a trial that began after the unplug.
    assert rig.readings() == [(100.045, 1, None, True), (100.12, 1, 70, False), (100.12, 2, 90, False)]
    assert not rig.slider.lost()


def test_a_port_that_stays_silent_is_opened_afresh(bench):
    rig = bench()
    rig.box.path.unlink()
    with SerialBox(rig.box.path, [], rate=None) as successor:
        rig.box = successor
        rig.step(seconds=5)
        rig.step()
        rig.step(b"1,5,900\n300,5,900\n")
        assert rig.slider.raw()[0] == 300


@pytest.mark.parametrize("noise", [b"5,900\n", b"\xff\x00?\n", b"100,5100,5,900\n"])
def test_noise_changes_no_position_and_is_reported_for_a_while(bench, noise):
    rig = bench()
    rig.readings()
    rig.step(noise)
    rig.step(b"100,5,900\n")
    assert rig.readings() == []
    assert "noise were skipped" in rig.slider.alarms()[0]
    assert not rig.slider.lost()
    rig.step(b"100,5,900\n", 6)
    assert not rig.slider.alarms()


def test_nothing_but_noise_names_the_baud_rate(bench):
    rig = bench(baud=9600)
    for _ in range(3):
        rig.step(b"\xfe\x80\x98", 0.3)
    assert "9600 baud" in rig.slider.alarms()[0]
    assert rig.slider.lost()


def test_one_slider_far_out_of_range_is_lost_alone(bench):
    rig = bench()
    rig.step(b"4095,5,900\n")
    rig.step(b"4095,5,900\n")
    assert rig.slider.lost() == {(1, "A")}
    assert "slider 1A reads far beyond" in rig.slider.alarms()[0]


def refusal(room):
    [slider] = open_sliders(room)
    try:
        with pytest.raises(MidgreyError) as caught:
            slider.start()
    finally:
        slider.stop()
    return str(caught.value)


def test_a_port_that_is_absent_in_use_or_no_port(tmp_path):
    room = room_of({"device": str(tmp_path / "box")})
    assert "not plugged in" in refusal(room)
    with SerialBox(tmp_path / "box", [1, 2, 3]) as box, serial.Serial(str(box.path), exclusive=True):
        assert "in use. Close the program" in refusal(room)
    (tmp_path / "box").write_text("")
    assert "does not open as a serial port" in refusal(room)


def test_a_missing_permission_names_the_fix(tmp_path, monkeypatch):
    def refuse(*_):  # a file's mode would not stop root
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(serial.serialposix, "os", SimpleNamespace(**vars(os) | {"open": refuse}))
    message = refusal(room_of({"device": str(tmp_path / "box")}))
    assert "70-midgrey-sliders.rules" in message
    assert "dialout" in message


def test_a_box_with_too_few_channels_is_refused(tmp_path):
    with SerialBox(tmp_path / "box", [1, 2]) as box:
        assert "hold 2 numbers, but `channels` needs 3" in refusal(room_of({"device": str(box.path)}))


def test_twins_keep_their_seats_when_they_come_back_under_each_others_names(tmp_path, monkeypatch):
    def port(box, socket):
        marks = {"vid": 0x1A86, "pid": 0x7523, "serial_number": None, "product": "CH340"}
        return SimpleNamespace(device=str(box.path), location=socket, **marks)

    with SerialBox(tmp_path / "0", [100]) as first, SerialBox(tmp_path / "1", [900]) as second:
        ports = [port(first, "1-1"), port(second, "1-2")]
        monkeypatch.setattr("serial.tools.list_ports.comports", lambda: list(ports))
        [slider] = open_sliders(room_of({"device": str(first.path), "channels": ["1A"]}))
        try:
            wait_for(lambda: slider.look() or slider.raw() == {0: 100})
            ports.clear()
            first.unplug()
            wait_for(lambda: slider.look() or slider.lost())
            first.values, second.values = [900], [200]
            first.plug()
            ports.append(port(first, "1-2"))
            slider.look()
            assert "plug it into the socket that it had (1-1)" in slider.alarms()[0]
            ports.append(port(second, "1-1"))
            assert wait_for(lambda: slider.look() or slider.raw()) == {0: 200}
        finally:
            slider.stop()
