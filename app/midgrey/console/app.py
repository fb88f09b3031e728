"""Starting the console."""

import gc
import os
import signal
import sys
from pathlib import Path

from PySide6.QtWidgets import QApplication

from midgrey.console import theme
from midgrey.console.window import Window
from midgrey.errors import MidgreyError


def run_console(study: Path | None) -> int:
    _need_a_desktop()
    application = QApplication(["midgrey"])
    window = open_window(application, study)
    sys.excepthook = window.report_bug
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Python's own handler never runs while Qt waits
    return application.exec()


def open_window(application: QApplication, study: Path | None = None) -> Window:
    # The window's thread waits this long for the interpreter each time Qt calls it while a job runs.
    sys.setswitchinterval(0.0002)
    application.setApplicationName("Midgrey")
    application.setDesktopFileName("midgrey")
    theme.set_up(application)
    window = Window()
    window.show()
    if study is not None:
        window.open_study(study)
    gc.freeze()
    return window


def _need_a_desktop() -> None:
    """Qt would abort, with no word that a user could act on."""
    if sys.platform == "linux" and not any(
        map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    ):
        raise MidgreyError(
            "The console needs a desktop, and DISPLAY is not set. Start it from one, or see `midgrey --help` "
            "for the commands."
        )
