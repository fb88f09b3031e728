"""Qt's application object, and the desktop's screens."""

import os
import sys

from PySide6.QtCore import QMessageLogContext, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QGuiApplication, QScreen

from midgrey.errors import MidgreyError

_NO_SCREEN = (
    "There is no screen to open a window on. Run Midgrey on the lab computer's own desktop, "
    'or send the picture to a card with output = "sdi:0" in room.toml.'
)


def has_desktop() -> bool:
    """Whether there is a desktop on which to open a window."""
    names = ("DISPLAY", "WAYLAND_DISPLAY")
    return sys.platform in ("win32", "darwin") or any(os.environ.get(name) for name in names)


def application(windows: bool) -> QGuiApplication:
    """The process's one application. Without `windows` it needs no desktop, and can still draw text."""
    existing = QGuiApplication.instance()
    if isinstance(existing, QGuiApplication):
        return existing
    if windows and not has_desktop():
        raise MidgreyError(_NO_SCREEN)
    os.environ["QT_ENABLE_HIGHDPI_SCALING"] = "0"  # a pixel is a pixel here
    os.environ.pop("QT_SCALE_FACTOR", None)
    qInstallMessageHandler(explain_fatal)
    # Windows' own platform always starts, and its offscreen one has no fonts.
    platform = [] if windows or sys.platform == "win32" else ["-platform", "offscreen"]
    made = QGuiApplication(["midgrey", *platform])
    made.setQuitOnLastWindowClosed(False)
    return made


def screen_named(name: str | None) -> QScreen:
    """The screen called screen:N, counted from 0, or else the last one."""
    screens = application(windows=True).screens()
    index = int(name.partition(":")[2]) if name else len(screens) - 1
    if not 0 <= index < len(screens):
        listed = ", ".join(
            f"screen:{n} ({s.name()}, {s.size().width()}x{s.size().height()})" for n, s in enumerate(screens)
        )
        raise MidgreyError(f"There is no {name}. Plug it in, or choose from: {listed}.", "display")
    return screens[index]


def explain_fatal(kind: QtMsgType, context: QMessageLogContext, message: str) -> None:
    """Say why Qt cannot reach the desktop, just before it aborts the process."""
    if kind == QtMsgType.QtFatalMsg:
        hint = f"{_NO_SCREEN} On Linux, `make system` installs the libraries that Qt needs."
        print(hint if "platform plugin" in message else message, file=sys.stderr, flush=True)
        os._exit(1)
    if kind == QtMsgType.QtCriticalMsg or "X11 connection" in message:
        print(message, file=sys.stderr)
