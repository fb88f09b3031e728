"""Prompts in the window of a seat's scales, and the mouse, touch and keys that reply."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtGui import QColor, QImage, QKeyEvent, QMouseEvent, QWindow

from midgrey import clock
from midgrey.devices.screen.prompt_page import PromptPage
from midgrey.study.prompts import MOST_CHARACTERS, Prompt, Reply

Layer = tuple[QImage, QPoint] | None
DEAF_SECONDS = 0.4
"""A press this soon after a prompt appears is the double of the one that answered the last."""
_ARROWS = (Qt.Key.Key_Up, Qt.Key.Key_Right, Qt.Key.Key_Down, Qt.Key.Key_Left, Qt.Key.Key_Space)


class PromptView(QObject):
    """Shows a prompt in place of what lies `beneath`. A `shared` window is the picture's own."""

    def __init__(
        self,
        window: QWindow,
        grey: int,
        shared: bool,
        beneath: Callable[[], Layer],
        now: Callable[[], float] = clock.now,
    ) -> None:
        super().__init__()
        self._window, self._grey, self._shared = window, QColor(grey, grey, grey), shared
        self._beneath, self._now = beneath, now
        self.prompt: Prompt | None = None
        self.touched_at = 0.0
        self.ask(None)
        window.installEventFilter(self)

    def ask(self, prompt: Prompt | None) -> None:
        if self.prompt is None:
            self._cursor = self._window.cursor()
        self.prompt, self._asked_at, self._typed = prompt, self._now(), ""
        self._reply: Reply | None = None
        self._option: int | None = None
        self._image: QImage | None = None
        # With only buttons, as for consent, a stray Enter must choose none of them.
        self._focus = 0 if prompt and (prompt.options or prompt.entry) else None
        self.page: PromptPage | None = None
        if prompt and not (prompt.arrows and self._shared):
            self.page = PromptPage(prompt, self._window.size() * self._window.devicePixelRatio())
        self._window.setCursor(Qt.CursorShape.ArrowCursor if self.page else self._cursor)

    def reply(self) -> Reply | None:
        return self._reply

    def layer(self) -> Layer:
        """What to draw now, and where."""
        if not (self.prompt and self.page):
            return None if self.prompt else self._beneath()
        if self._image is None:
            ready = self.prompt.accepts(Reply(0, self._option, self._typed))
            self._image = self.page.image(self._grey, self._option, self._typed, self._focus, ready)
        return self._image, QPoint()

    def key(self, event: QKeyEvent) -> None:
        """Up and down choose an option, left and right a button, and Enter presses it."""
        prompt, key = self.prompt, event.key()
        if not (prompt and prompt.buttons) or self._reply:
            return
        self._image = None
        if prompt.arrows:
            if key in _ARROWS and not event.isAutoRepeat():
                self._press(_ARROWS.index(key))
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if self._focus is not None and not event.isAutoRepeat():
                self._press(self._focus)
        elif key in (Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Tab):
            self._focus = _step(self._focus, key != Qt.Key.Key_Left, len(prompt.buttons))
        elif key in (Qt.Key.Key_Up, Qt.Key.Key_Down) and prompt.options:
            self._option, self._focus = _step(self._option, key == Qt.Key.Key_Down, len(prompt.options)), 0
        elif key == Qt.Key.Key_Backspace:
            self._typed = self._typed[:-1]
        elif prompt.entry and event.text() and event.text().isprintable():
            self._typed, self._focus = (self._typed + event.text())[:MOST_CHARACTERS], 0

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not (self.prompt and isinstance(event, QMouseEvent)):
            return False
        if event.type() == QEvent.Type.MouseButtonPress and self.page and not self._reply:
            at = (event.position() * self._window.devicePixelRatio()).toPoint()
            self.touched_at, self._image = self._now(), None
            for index, (box, _) in enumerate(self.page.options):
                if box.contains(at):
                    self._option, self._focus = index, 0
            for index, (box, _) in enumerate(self.page.buttons):
                if box.contains(at):
                    self._press(index)
        return True

    def _press(self, button: int) -> None:
        reply = Reply(button, self._option, self._typed)
        if self.prompt and self.prompt.accepts(reply) and self._now() - self._asked_at >= DEAF_SECONDS:
            self._reply = reply


def _step(index: int | None, forwards: bool, count: int) -> int:
    return 0 if index is None else (index + (1 if forwards else -1)) % count
