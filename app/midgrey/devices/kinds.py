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
    module, name = KINDS[kind]
    found: type[RawSlider] = getattr(import_module(module), name)
    return found


def open_sliders(room: Room, folder: Path | None = None) -> list[Slider]:
    """The room's physical devices, not yet started. `folder` is for one that keeps a capture."""
    return [
        back_end(each.kind)(each, room, folder) for each in room.sliders if each.kind in KINDS and each.scales
    ]
