"""The picture's full-screen window."""

import time

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QGuiApplication, QScreen, QWindow

from midgrey import clock
from midgrey.errors import MidgreyError

_OPENING_SECONDS = 20
_WINDOW_MANAGER_SECONDS = 2


class StimulusWindow(QWindow):
    """The window in which viewers see the pictures.

    It is a native window: a widget's compositing costs a copy, and may cut 10 bits to 8.
    """

    def __init__(self, screen: QScreen) -> None:
        super().__init__(screen)
        self.damaged = True
        """The system has spoilt what was last drawn."""
        self.setTitle("Midgrey")
        self.setFlag(Qt.WindowType.WindowStaysOnTopHint)  # Qt does not tell when another window covers it
        self.setCursor(Qt.CursorShape.BlankCursor)
        self._covers = screen

    def open(self) -> None:
        cover(self, self._covers)

    @property
    def pixels(self) -> tuple[int, int]:
        ratio = self.devicePixelRatio()
        return round(self.width() * ratio), round(self.height() * ratio)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Close:
            event.ignore()  # a viewer's Alt+F4 must not end a session
            return True
        if event.type() in (QEvent.Type.Expose, QEvent.Type.Resize):
            self.damaged = True
        return super().event(event)


def cover(window: QWindow, screen: QScreen) -> None:
    """Show a window over the whole of a screen, and wait until it is there."""
    window.setGeometry(screen.geometry())
    window.showFullScreen()
    window.requestActivate()
    start = clock.now()
    while not window.isExposed() or (
        window.size() != screen.size() and clock.now() - start < _WINDOW_MANAGER_SECONDS
    ):
        if clock.now() - start > _OPENING_SECONDS:
            raise MidgreyError(f"The window did not appear on {screen.name()}. Unlock or wake that screen.")
        QGuiApplication.processEvents()
        time.sleep(0.002)
