"""Keys and clicks in any of the process's windows."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent

if TYPE_CHECKING:  # `live` loads the record, which playing a clip does not need
    from midgrey.presenter.live import Command

# On macOS Qt calls the Ctrl key Meta. Its Control is Command, and Command+Shift+Q logs the user out.
_CTRL = Qt.KeyboardModifier.MetaModifier if sys.platform == "darwin" else Qt.KeyboardModifier.ControlModifier
_CHORD = _CTRL | Qt.KeyboardModifier.ShiftModifier
_OPERATOR_KEYS: dict[int, "Command"] = {
    Qt.Key.Key_P: "pause",
    Qt.Key.Key_G: "resume",
    Qt.Key.Key_R: "replay",
    Qt.Key.Key_Q: "stop",
}


class KeyWatcher(QObject):
    """Listens for as long as it is kept."""

    def __init__(
        self, on_key: Callable[[QKeyEvent], None], on_click: Callable[[], None] = lambda: None
    ) -> None:
        super().__init__()
        self._on_key, self._on_click = on_key, on_click
        application = QGuiApplication.instance()
        assert application
        application.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            self._on_key(event)
        elif event.type() == QEvent.Type.MouseButtonPress:
            self._on_click()
        return False


def command_of(event: QKeyEvent) -> "Command | None":
    """Anyone may turn a page with Enter. All else takes Ctrl and Shift together, which no stray hand finds."""
    if event.isAutoRepeat():
        return None
    if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
        return "begin"
    return _OPERATOR_KEYS.get(event.key()) if event.modifiers() & _CHORD == _CHORD else None
