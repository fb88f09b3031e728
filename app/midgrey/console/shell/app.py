"""Starting the console."""

import gc
import os
import signal
import sys
from pathlib import Path

from PySide6.QtCore import qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from midgrey.console.kit import theme
from midgrey.console.shell.window import Window
from midgrey.display.desktop import explain_fatal, has_desktop
from midgrey.errors import MidgreyError


def run_console(study: Path | None) -> int:
    """Open the console, on a study if one is given, and return the exit code once it closes."""
    _need_a_desktop()
    qInstallMessageHandler(explain_fatal)
    application = QApplication(["midgrey"])
    keep_responsive()
    window = open_window(application, study)
    sys.excepthook = window.report_bug
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Python's own handler never runs while Qt waits
    return application.exec()


def open_window(application: QApplication, study: Path | None = None) -> Window:
    application.setApplicationName("Midgrey")
    application.setDesktopFileName("midgrey")
    theme.set_up(application)
    window = Window()
    window.show()
    if study is not None:
        window.open_study(study)
    return window


def keep_responsive() -> None:
    # The window's thread waits this long for the interpreter each time that Qt calls it while a job runs.
    sys.setswitchinterval(0.0002)
    # A full collection would stall it for as long as a large study takes to look through. The young ones
    # go on, and they find nearly all the cycles.
    gc.set_threshold(*gc.get_threshold()[:2], 1 << 30)


def _need_a_desktop() -> None:
    """Raise if there is no desktop.

    Qt would abort, with no word that a user could act on.
    """
    if not (has_desktop() or os.environ.get("QT_QPA_PLATFORM")):
        raise MidgreyError(
            "The console needs a desktop, and DISPLAY is not set. Start it from one, or see `midgrey --help` "
            "for the commands."
        )
