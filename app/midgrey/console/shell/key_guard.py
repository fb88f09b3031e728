"""Keeping the viewers' keys from acting in the console.

The viewers and the operator may share a keyboard. When the picture's window closes or loses the focus, whatever a
viewer presses next comes here, where Enter would press a button.
"""

from PySide6.QtCore import QCoreApplication, QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractButton, QApplication, QWidget

from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.widgets import SHARES_VIEWERS_KEYS

_KEY_EVENTS = (QEvent.Type.ShortcutOverride, QEvent.Type.KeyPress, QEvent.Type.KeyRelease)
_OPERATORS_KEYS = (Qt.Key.Key_Tab, Qt.Key.Key_Backtab, Qt.Key.Key_Alt)
"""No viewer is asked to press these, so whoever does is working the console."""
_SHORTCUTS = (
    Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier | Qt.KeyboardModifier.MetaModifier
)
_IGNORED = "That key was ignored, as it may have been a viewer's. Click, or press Tab, to use the keys here."


class KeyGuard(QObject):
    """From the start of a session, drops the keys that a viewer might press, until the operator clicks or tabs."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        self._study_model, self._is_guarding, self._was_playing = study_model, False, False
        study_model.live_changed.connect(self._follow)
        self._follow()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind in _KEY_EVENTS:
            return (
                isinstance(watched, QWidget) and isinstance(event, QKeyEvent) and self._drops(watched, event)
            )
        if kind == QEvent.Type.MouseButtonPress and isinstance(watched, QWidget):
            # A button keeps the focus, and a viewer's Enter would press it again.
            self._guard(self._was_playing and isinstance(watched, QAbstractButton))
        elif kind == QEvent.Type.WindowDeactivate and self._was_playing:
            self._is_guarding = True
        return False

    def _follow(self) -> None:
        if self._study_model.is_playing != self._was_playing:
            self._was_playing = self._study_model.is_playing
            self._guard(True)

    def _guard(self, is_guarding: bool) -> None:
        """Every event of the application passes through the filter, so it is there only while it is needed."""
        application = QCoreApplication.instance()
        assert application
        if is_guarding and not self._is_guarding:
            application.installEventFilter(self)
        elif not (is_guarding or self._was_playing):
            application.removeEventFilter(self)
        self._is_guarding = is_guarding

    def _drops(self, target: QWidget, event: QKeyEvent) -> bool:
        if not self._is_guarding or QApplication.activePopupWidget() or target.property(SHARES_VIEWERS_KEYS):
            return False
        if event.key() in _OPERATORS_KEYS:
            self._guard(False)
            return False
        if not _may_be_a_viewers(event):
            return False
        if event.type() == QEvent.Type.KeyPress:
            self._study_model.say(_IGNORED)
        event.accept()  # so that it is not taken for a shortcut either
        return True


def _may_be_a_viewers(event: QKeyEvent) -> bool:
    """The picture's window takes plain keys, and chords with Shift. The console's shortcuts are neither."""
    key, modifiers = event.key(), event.modifiers()
    if Qt.Key.Key_F1 <= key <= Qt.Key.Key_F35 or Qt.Key.Key_Shift <= key <= Qt.Key.Key_ScrollLock:
        return False
    is_letter = Qt.Key.Key_A <= key <= Qt.Key.Key_Z
    if modifiers & _SHORTCUTS:
        return is_letter and bool(modifiers & Qt.KeyboardModifier.ShiftModifier)
    return True
