"""Showing an acuity test's rings on the picture's screen, and taking the answers."""

import time
from collections.abc import Mapping
from fractions import Fraction

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from midgrey import clock
from midgrey.display.base import GREY, Card
from midgrey.display.renderer import Layer
from midgrey.display.rings import RingField
from midgrey.display.screen import ScreenDisplay
from midgrey.errors import MidgreyError
from midgrey.presenter.keys import KeyWatcher, command_of
from midgrey.study.acuity import Staircase, Viewing
from midgrey.study.prompts import Prompt, Prompter

_ARROWS: dict[int, str] = {
    Qt.Key.Key_Right: "right",
    Qt.Key.Key_Up: "up",
    Qt.Key.Key_Left: "left",
    Qt.Key.Key_Down: "down",
}
_BUTTONS = {"up": "↑", "right": "→", "down": "↓", "left": "←"}
"""In the order of `Prompt.arrows`."""
_RATE = Fraction(60)
_BLANK_SECONDS = 0.4
"""Between two rings, so that the gap is not given away by its jump."""
_THANKS_SECONDS = 2.0


class RingTest:
    """One viewer's acuity test. `words` are `Words.acuity`. The arrow keys answer, and so does `phone`."""

    def __init__(
        self, display: ScreenDisplay, field: RingField, words: Mapping[str, str], phone: Prompter | None
    ) -> None:
        self._display, self._field, self._words, self._phone = display, field, words, phone
        self._arrows: list[str] = []
        self._is_stopped = False
        self._watcher = KeyWatcher(self._key)

    def sit(self, staircase: Staircase, viewing: Viewing) -> None:
        """Give the instructions, and show rings until the staircase is over. Raises if Escape is pressed."""
        words, blank = self._words, self._field.blank()
        self._ask(
            Card(heading=words["heading"], body=words["how"], footer=words["screening"]), None, words["how"]
        )
        while not staircase.is_over:
            self._hold(GREY, blank, _BLANK_SECONDS)
            ring = self._field.ring(viewing.gap_pixels(staircase.acuity), staircase.direction)
            staircase.answer(self._ask(GREY, ring, words["question"]))

    def thank(self) -> None:
        """Tell the viewer that it is over. The result is for the operator alone."""
        if self._phone:
            self._phone.ask(Prompt(self._words["over"], (), hint=self._words["screening"]))
        self._hold(Card(heading=self._words["over"], footer=self._words["screening"]), None, _THANKS_SECONDS)

    def _ask(self, card: Card, layer: Layer | None, phone_text: str) -> str:
        self._show(card, layer)
        self._arrows.clear()  # what was pressed before this was on the screen is no answer to it
        if self._phone:
            buttons = tuple(_BUTTONS.values())
            self._phone.ask(Prompt(phone_text, buttons, self._words["heading"], arrows=True))
        while not self._is_stopped:
            if self._arrows:
                return self._arrows[0]
            if self._phone and (reply := self._phone.reply()):
                return list(_BUTTONS)[reply.button]
            self._show(card, layer)
        raise MidgreyError(
            "The acuity test was stopped, and nothing was stored. Start it again for a result."
        )

    def _hold(self, card: Card, layer: Layer | None, seconds: float) -> None:
        until = clock.now() + seconds
        while clock.now() < until:
            self._show(card, layer)

    def _show(self, card: Card, layer: Layer | None) -> None:
        time.sleep(float(1 / _RATE))  # the display is untimed, and would not wait
        self._display.overlay = lambda: layer
        self._display.show(card, _RATE)
        self._display.reports()

    def _key(self, event: QKeyEvent) -> None:
        self._is_stopped |= event.key() == Qt.Key.Key_Escape or command_of(event) == "stop"
        if event.key() in _ARROWS and not event.isAutoRepeat():
            self._arrows.append(_ARROWS[event.key()])
