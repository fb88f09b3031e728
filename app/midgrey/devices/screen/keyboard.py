"""What each key does to on-screen scales."""

import sys

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from midgrey.devices.screen.onscreen import OnScreenScales
from midgrey.devices.screen.versions import VersionScales
from midgrey.study.voting import LABELLED_REFERENCE

_Key = Qt.Key
_UPWARD: dict[int, int] = {_Key.Key_Up: 1, _Key.Key_Down: -1, _Key.Key_PageUp: 10, _Key.Key_PageDown: -10}
_RIGHTWARD: dict[int, int] = {_Key.Key_Left: -1, _Key.Key_Right: 1}
_CHARACTERS = {ord(character): character for character in "0123456789+-"}  # Qt's codes for these are ASCII
_WITHOUT_NUM_LOCK: dict[int, str] = {
    _Key.Key_Insert: "0",
    _Key.Key_End: "1",
    _Key.Key_Down: "2",
    _Key.Key_PageDown: "3",
    _Key.Key_Left: "4",
    _Key.Key_Clear: "5",
    _Key.Key_Right: "6",
    _Key.Key_Home: "7",
    _Key.Key_Up: "8",
    _Key.Key_PageUp: "9",
}


def press(scales: OnScreenScales, event: QKeyEvent) -> None:
    """Do what this key asks of the scales."""
    key = event.key()
    if isinstance(scales, VersionScales) and (_Key.Key_A <= key <= _Key.Key_Z or key == _Key.Key_Escape):
        _play(scales, event)
    elif scales.scale.categories and (character := _character(event)):
        if not event.isAutoRepeat():
            scales.type(character)
    elif key in (_Key.Key_Return, _Key.Key_Enter):
        scales.confirm()
    elif key in _UPWARD:
        scales.nudge(_UPWARD[key])
    elif key in _RIGHTWARD and scales.is_choice and len(scales.marks) == 1:
        scales.nudge(-_RIGHTWARD[key])
    elif key in _RIGHTWARD:
        scales.choose(chr(ord(scales.chosen[:1] or "A") + _RIGHTWARD[key]))


def _play(scales: VersionScales, event: QKeyEvent) -> None:
    """A letter plays its version, R the reference, and Escape stops either."""
    if event.key() == _Key.Key_Escape:
        scales.halt()
    elif not event.isAutoRepeat():
        scales.ask_for(LABELLED_REFERENCE if event.key() == _Key.Key_R else chr(event.key()))


def _character(event: QKeyEvent) -> str | None:
    """A keypad's 2 is a 2 with Num Lock off too. macOS has no Num Lock, and counts the arrows as keypad."""
    on_keypad = event.modifiers() & Qt.KeyboardModifier.KeypadModifier and sys.platform != "darwin"
    return _CHARACTERS.get(event.key()) or (_WITHOUT_NUM_LOCK.get(event.key()) if on_keypad else None)
