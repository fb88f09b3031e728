"""The back end of each kind of slider. Each is imported, with its library, only when a room uses it."""

from importlib import import_module
from pathlib import Path

from midgrey.devices.base import Slider
from midgrey.devices.raw import RawSlider
from midgrey.room.settings import Room

KINDS = {
    "joystick": ("midgrey.devices.faders.joystick", "JoystickSlider"),
    "midi": ("midgrey.devices.faders.midi", "MidiSlider"),
    "serial": ("midgrey.devices.faders.serial_box", "SerialSlider"),
    "tone": ("midgrey.devices.tone.sliders", "ToneSlider"),
}


def back_end(kind: str) -> type[RawSlider]:
    """The class that reads a kind of slider, imported on first use."""
    module, name = KINDS[kind]
    found: type[RawSlider] = getattr(import_module(module), name)
    return found


def open_sliders(room: Room, folder: Path | None = None) -> list[Slider]:
    """Create the room's physical devices, without starting them.

    `folder` is for a device that keeps a capture.
    """
    return [
        back_end(each.kind)(each, room, folder)
        for each in room.sliders
        if each.kind in KINDS and each.seat_letters
    ]
