"""MIDI faders, read through RtMidi."""

import os
import re
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from midgrey import clock
from midgrey.devices.calibration import Calibration
from midgrey.devices.faders.midi_controls import Controls
from midgrey.devices.listener import Link, Listener
from midgrey.devices.raw import Found
from midgrey.devices.sockets import usb_place
from midgrey.errors import MidgreyError
from midgrey.room.settings import Room, SliderSettings

_ROLL_CALL = 0.1
"""Seconds between looks at the list of ports: MIDI has no other sign of an unplug."""
_GREETING = 0.3
"""Some desks send all their positions as they are connected."""
_CHATTER_LOCK = threading.Lock()


class MidiSlider(Listener):
    """Sliders that are the faders of a MIDI controller.

    A fader says nothing until it is moved, so until then its position is unknown.
    """

    def __init__(self, settings: SliderSettings, room: Room, folder: Path | None = None) -> None:
        self._controls = Controls(settings)
        self._input: Any = None
        super().__init__(settings, room, folder)

    @staticmethod
    def find() -> list[Found]:
        client = _new_input()
        try:
            return [_identify(name) for name in _port_names(client)]
        finally:
            client.delete()

    def usual(self, index: int) -> Calibration:
        return self._controls.usual(index)

    def controls(self) -> tuple[str, ...]:
        return tuple(self._controls.names)

    def is_movement(self, seconds_connected: float) -> bool:
        return seconds_connected > _GREETING

    def connect(self) -> Link:
        # One client for good: making one holds Python's lock, and with it the picture, for many milliseconds.
        self._input = self._input or _new_input()
        names = _port_names(self._input)
        present = [_identify(name) for name in names]
        found = self.identity.choose(present)
        if not found:
            raise self.identity.absent(self.settings.label)
        try:
            self._input.open_port(present.index(found))
        except Exception as error:  # RtMidi's own kinds
            raise MidgreyError(
                f"{found.device}: the MIDI port is in use ({error}). Close the program that holds it.",
                "sliders.device",
            ) from error
        self.identity.remember(found, present)
        self._controls.forget_values()
        return _Port(self._input, names[present.index(found)], self._controls)

    def release(self) -> None:
        client, self._input = self._input, None
        if client:
            client.delete()


class _Port:
    """An open connection to a MIDI input."""

    def __init__(self, client: Any, name: str, controls: Controls) -> None:
        self._client, self._name, self._controls = client, name, controls
        self._called = clock.now()
        # Where twins share a name, there is no telling which has gone, so both count as lost.
        self._namesakes = self._count()

    def read(self) -> dict[int, float] | None:
        values: dict[int, float] = {}
        # Polled, since a callback would wait for Python's lock inside the driver's real-time thread.
        while event := self._client.get_message():
            values |= self._controls.feed(event[0])
        if clock.now() - self._called < _ROLL_CALL:
            return values or None
        self._called = clock.now()
        if self._count() < max(1, self._namesakes):
            raise OSError("unplugged")
        return values

    def close(self) -> None:
        self._client.close_port()
        while self._client.get_message():
            pass

    def _count(self) -> int:
        return sum(_steady(name) == _steady(self._name) for name in _port_names(self._client))


def _new_input() -> Any:
    """A client of the system's own MIDI service, or else of JACK."""
    try:
        import rtmidi
    except ImportError as error:
        raise MidgreyError(
            f"MIDI sliders need python-rtmidi, which could not be loaded ({error}). Install it with "
            "`pip install '.[midi]'` on Python 3.11 or 3.12; on Linux it needs the package libasound2."
        ) from error
    for api in sorted(rtmidi.get_compiled_api(), key=lambda api: api == rtmidi.API_UNIX_JACK):
        try:
            with _without_chatter():
                return rtmidi.MidiIn(api, "Midgrey", queue_size_limit=16384)
        except (rtmidi.RtMidiError, SystemError):
            continue
    raise MidgreyError(
        "The system's MIDI service does not answer. On Linux, load it with `sudo modprobe snd-seq`, and "
        "check that you may open /dev/snd/seq (the group audio)."
    )


@contextmanager
def _without_chatter() -> Iterator[None]:
    """ALSA and JACK print lines of their own to standard error when they are absent."""
    if sys.platform != "linux":
        yield
        return
    with _CHATTER_LOCK, Path(os.devnull).open("wb") as nowhere:
        kept = os.dup(2)
        os.dup2(nowhere.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(kept, 2)
            os.close(kept)


def _port_names(client: Any) -> list[str]:
    return [client.get_port_name(index) or "" for index in range(client.get_port_count())]


def _steady(name: str) -> str:
    """RtMidi ends a name on Windows with its place in the list, which shifts as other devices go."""
    return re.sub(r" [0-9]+$", "", name) if sys.platform == "win32" else name


def _identify(port_name: str) -> Found:
    name, socket, serial_number = _steady(port_name), "", ""
    if address := re.fullmatch(r"(.*) ([0-9]+):[0-9]+", name):  # ALSA's, which changes with each plugging
        name = address[1]
        socket, serial_number = usb_place(f"sound/card{(int(address[2]) - 16) // 4}")  # 4 clients a card
    return Found("midi", name, "", serial_number, socket, likely="midi through" not in name.lower())
