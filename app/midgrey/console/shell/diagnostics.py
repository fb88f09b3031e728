"""What a report of a fault should say about this computer. It holds nothing of studies or viewers."""

import platform
from contextlib import suppress
from importlib import metadata

from PySide6.QtGui import QGuiApplication

from midgrey import __version__
from midgrey.errors import MidgreyError

_LIBRARIES = ("PySide6_Essentials", "av", "numpy", "llvmlite", "sounddevice", "pydecklink", "python-rtmidi")


def diagnostics() -> str:
    """The versions, the screens, the room's renderer and its devices, a line each."""
    lines = [f"Midgrey {__version__}", f"Python {platform.python_version()} on {platform.platform()}"]
    for name in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            lines.append(f"{name} {metadata.version(name)}")
    lines.append(f"Desktop: {QGuiApplication.platformName()}")
    for number, screen in enumerate(QGuiApplication.screens()):
        size = screen.size() * screen.devicePixelRatio()
        lines.append(
            f"screen:{number} {screen.name()}: {size.width()}x{size.height()}, {screen.refreshRate():g} Hz, "
            f"depth {screen.depth()}, scaled to {screen.devicePixelRatio():.0%}"
        )
    return "\n".join([*lines, *_room()])


def _room() -> list[str]:
    from midgrey.room.settings import load_room  # it loads pydantic, for which the first window does not wait

    try:
        room = load_room(None)
    except MidgreyError as error:
        return [f"Room: {error}"]
    display = room.display
    return [
        f"Output: {display.output or 'the last screen'}; range: {display.range or 'not stated'}",
        f"Chosen renderer: {display.renderer}",
        *(f"Device: {each.kind} {each.device}".strip() for each in room.sliders),
    ]
