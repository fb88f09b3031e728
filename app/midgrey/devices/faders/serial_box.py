"""A box, such as an Arduino, that streams its sliders over a serial port."""

import errno
import math
import os
import sys
import time
from pathlib import Path
from typing import Any

import serial
from serial.tools import list_ports

from midgrey import clock
from midgrey.devices.calibration import Calibration
from midgrey.devices.faders.lines import LineParser, numbers
from midgrey.devices.listener import Link, Listener
from midgrey.devices.raw import Found
from midgrey.errors import MidgreyError
from midgrey.room.settings import Room, SliderSettings

_GONE = (errno.ENOENT, errno.ENODEV, errno.ENXIO, errno.EIO)
_NOISE_ALARM = 5.0


class SerialSlider(Listener):
    """Sliders on a box that streams their values over a serial port."""

    streams = True
    boot = 2.5  # opening the port restarts an Arduino

    def __init__(self, settings: SliderSettings, room: Room, folder: Path | None = None) -> None:
        self.patience = settings.silence
        self._box: _Box | None = None
        super().__init__(settings, room, folder)

    @staticmethod
    def find() -> list[Found]:
        return [
            Found(
                "serial",
                port.device,
                usb_id=f"{port.vid:04x}:{port.pid:04x}" if port.vid else "",
                serial_number=port.serial_number or "",
                socket=port.location or "",
                description=port.product or port.description.removeprefix("n/a"),
                likely=bool(port.vid),
            )
            for port in list_ports.comports()
        ]

    def usual(self, index: int) -> Calibration:
        return Calibration(0, 1023)

    def start(self) -> None:
        super().start()
        deadline = clock.now() + self.boot + self.patience + 1
        while (
            self.scales and not (self.raw() or self.lost() or self._too_narrow()) and clock.now() < deadline
        ):
            time.sleep(0.01)
        if self._too_narrow():
            raise MidgreyError(f"{self.settings.label}: {self.silence()}", "sliders.channels")

    def connect(self) -> Link:
        name = self._port_name()
        try:
            port = serial.Serial(name, self.settings.baud, timeout=0, exclusive=True)
        except (OSError, ValueError) as error:
            if getattr(error, "errno", None) in _GONE or "FileNotFoundError" in str(error):
                raise self.identity.absent(name) from error
            raise MidgreyError(f"{name}: {_refusal(error)}", "sliders.device") from error
        self._box = _Box(port, max(self.settings.seat_letters, default=0) + 1)
        return self._box

    def silence(self) -> str:
        box = self._box
        if box and self._too_narrow():
            return (
                f"its lines hold {box.parser.width} numbers, but `channels` needs {box.needed}. "
                "Correct room.toml, or the box's sketch."
            )
        if box and clock.now() - box.last_bytes < self.patience:
            return (
                "what it sends is not lines of whole numbers with commas between them. "
                f"Check that it sends at {self.settings.baud} baud, or set `baud` in room.toml."
            )
        return super().silence()

    def alarms(self) -> list[str]:
        alarms = super().alarms()
        if not alarms and self._box and clock.now() - self._box.last_noise < _NOISE_ALARM:
            return [
                f"{self.settings.label}: half lines or noise were skipped. If it goes on, check the cable."
            ]
        return alarms

    def describe(self) -> dict[str, Any]:
        return super().describe() | {"baud": self.settings.baud}

    def _too_narrow(self) -> bool:
        return self._box is not None and 0 < self._box.parser.width < self._box.needed

    def _port_name(self) -> str:
        """Ports are numbered in the order of plugging, so a USB box is followed by what it is."""
        present, name = self.find(), self.settings.device
        if name and not self.identity.usb_id:
            found = next((each for each in present if each.device in (name, os.path.realpath(name))), None)
        elif found := self.identity.choose(present):
            name = found.device
        else:
            raise self.identity.absent(self.settings.label)
        if found and found.usb_id:
            self.identity.remember(found, present)
        return name


class _Box:
    """An open connection to a serial box."""

    def __init__(self, port: serial.Serial, needed: int) -> None:
        self.parser = LineParser()
        self.needed = needed
        self.last_bytes = self.last_noise = -math.inf
        self._port = port

    def read(self) -> dict[int, float] | None:
        data = self._port.read(65536)
        if not data:
            return None
        self.last_bytes, skipped = clock.now(), self.parser.skipped
        lines = self.parser.feed(data)
        if self.parser.skipped > skipped:
            self.last_noise = self.last_bytes
        values = numbers(lines[-1]) if lines else []
        return dict(enumerate(values)) if len(values) >= self.needed else None

    def close(self) -> None:
        self._port.close()


def _refusal(error: Exception) -> str:
    code = getattr(error, "errno", None)
    # On Windows pyserial passes on only the text of the system's error, and a port in use is "denied".
    if code in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in str(error):
        return "the port is in use. Close the program that holds it: a serial monitor, or another Midgrey."
    if code in (errno.EACCES, errno.EPERM):
        fix = "Install 70-midgrey-sliders.rules, or run `sudo usermod -aG dialout $USER` and log in again."
        return f"you have no permission to open it. {fix if sys.platform == 'linux' else 'Ask for access.'}"
    return f"it does not open as a serial port ({error}). Check `device` and `baud` in room.toml."
