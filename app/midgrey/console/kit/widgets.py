"""The small parts that every page is built from. A user's text is never read as markup."""

import html
import math
from collections.abc import Callable
from typing import Literal

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from midgrey.console.kit import theme
from midgrey.console.kit.theme import Tone
from midgrey.errors import DamagedRecord

Role = Literal["body", "muted", "small", "strong", "heading", "title", "figure", "giant", "badge"]
STRETCH = None
"""In a row or a column: the space that is left over."""
GAP = 12
SHARES_VIEWERS_KEYS = "sharesViewersKeys"
"""The property of a button on which Enter does just what it does in the picture's window."""
_SIGNS = {"good": "done", "warning": "warning", "bad": "fault"}


def label(text: str = "", role: Role = "body", wrap: bool = False) -> QLabel:
    """A plain-text label, styled for its role."""
    made = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    made.setProperty("role", role)
    if wrap:
        made.setMinimumWidth(40)  # or one long path would widen the window
    return made


def button(
    text: str,
    clicked: Callable[[], object],
    tip: str = "",
    kind: Literal["plain", "primary", "danger", "quiet"] = "plain",
) -> QPushButton:
    """A push button that calls a function when clicked.

    A page has one primary button at most: its next step.
    """
    made = QPushButton(text)
    made.setProperty("kind", kind)
    made.setToolTip(plain_tip(tip))
    made.setAccessibleDescription(tip)
    made.setAutoDefault(True)  # Enter presses it, as Space does
    made.clicked.connect(lambda: clicked())
    return made


def progress_bar(name: str) -> QProgressBar:
    """A thin bar that runs to 1000."""
    bar = QProgressBar(maximum=1000, textVisible=False)
    bar.setAccessibleName(name)
    return bar


def plain_tip(text: str) -> str:
    """A tool tip that wraps, and shows angle brackets as they are."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def restyle(widget: QWidget, **properties: object) -> None:
    """Set a property that the style sheet selects by, such as a label's `tone` or a field's `invalid`."""
    if any(widget.property(name) != value for name, value in properties.items()):
        for name, value in properties.items():
            widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)
        widget.update()


def row(*items: QWidget | QLayout | None, on: QWidget | None = None, gap: int = 8) -> QBoxLayout:
    """Lay widgets and layouts out from left to right."""
    return _fill(QHBoxLayout(on) if on else QHBoxLayout(), items, gap)


def column(*items: QWidget | QLayout | None, on: QWidget | None = None, gap: int = GAP) -> QBoxLayout:
    """Lay widgets and layouts out from top to bottom."""
    return _fill(QVBoxLayout(on) if on else QVBoxLayout(), items, gap)


def boxed(layout: QLayout) -> QWidget:
    """A layout as a widget, to be hidden or sized as one."""
    box = QWidget()
    box.setLayout(layout)
    return box


def scrolling(layout: QLayout) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(boxed(layout))
    return area


def clear(layout: QLayout) -> None:
    """Delete the widgets of a layout."""
    while (item := layout.takeAt(0)) is not None:
        if (widget := item.widget()) is not None:
            widget.hide()
            widget.deleteLater()


def _fill(layout: QBoxLayout, items: tuple[QWidget | QLayout | None, ...], gap: int) -> QBoxLayout:
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(gap)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item)
    return layout


class Line(QLabel):
    """A one-line label that is cut short where it does not fit, with the whole text in its tool tip."""

    def __init__(self, text: str = "", role: Role = "body") -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setText(text)

    def setText(self, text: str) -> None:
        self.whole = text
        shown = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, self.width())
        super().setText(shown)
        self.setToolTip("" if shown == text else plain_tip(text))
        self.setAccessibleName(text)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.setText(self.whole)


class Sign(QWidget):
    """An icon that follows the theme."""

    def __init__(self, name: str, tone: Tone = "muted", side: int = 18) -> None:
        super().__init__()
        self.setFixedSize(QSize(side, side))
        self.set(name, tone)

    def set(self, name: str, tone: Tone) -> None:
        self._name, self._tone = name, tone
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            theme.icon(self._name, self._tone).paint(painter, self.rect())


class Notice(QFrame):
    """A message beside what caused it. It takes no room while it has nothing to say."""

    def __init__(self, *actions: QWidget) -> None:
        super().__init__()
        self._sign, self._words = Sign("info"), label(wrap=True)
        self._words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        layout = row(self._sign, self._words, *actions, on=self, gap=10)
        layout.setContentsMargins(12, 8, 10, 8)
        layout.setStretch(1, 1)
        self.hide()

    def say(self, text: str, tone: Tone = "accent") -> None:
        self._words.setText(text)
        self._sign.set(_SIGNS.get(tone, "info"), tone)
        self.setAccessibleName(text)
        restyle(self, tone=tone)
        self.setVisible(bool(text))

    def fail(self, error: Exception | str) -> None:
        self.say(error.cause if isinstance(error, DamagedRecord) else str(error), "bad")

    def clear(self) -> None:
        self.say("")

    def text(self) -> str:
        return self._words.text()


class Card(QFrame):
    """A titled box. Add to `body`, and put its buttons in `header`."""

    def __init__(self, title: str = "", *items: QWidget | QLayout | None, hint: str = "") -> None:
        super().__init__()
        self.title = label(title, "heading")
        self.header = row(self.title, STRETCH)
        top = column(self.header, *([label(hint, "muted", wrap=True)] if hint else []), gap=2)
        self.body = column(*([top] if title else []), *items, on=self, gap=10)
        self.body.setContentsMargins(16, 14, 16, 14)
        self.setAccessibleName(title)


class Figure(QWidget):
    """A large number with its caption."""

    def __init__(self, caption: str, value: str = "") -> None:
        super().__init__()
        self.caption, self.value = label(caption, "muted"), label(value, "figure")
        column(self.caption, self.value, on=self, gap=0)

    def set(self, value: str, tone: Tone = "text") -> None:
        self.value.setText(value)
        self.setAccessibleName(f"{self.caption.text()}: {value}")
        restyle(self.value, tone=tone)


class Empty(QFrame):
    """A placeholder for a page with nothing on it yet: the reason, and the button that mends it."""

    def __init__(self, sign: str, title: str, text: str, *buttons: QWidget) -> None:
        super().__init__()
        self.title, self.text = label(title, "heading"), label(text, "muted", wrap=True)
        for each in (self.title, self.text):
            each.setAlignment(Qt.AlignmentFlag.AlignCenter)
        picture = row(STRETCH, Sign(sign, "muted", 36), STRETCH)
        self._layout = column(
            STRETCH, picture, self.title, self.text, row(STRETCH, *buttons, STRETCH), STRETCH, on=self
        )

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            side = max(16, (self.width() - 520) // 2)  # a measure that is easy to read
            self._layout.setContentsMargins(side, 16, side, 16)
        return super().event(event)


def duration(seconds: float) -> str:
    """A length of time in words, such as 45 s, or 26 min 50 s."""
    minutes, rest = divmod(round(seconds), 60)
    return " ".join(
        filter(None, (f"{minutes} min" if minutes else "", f"{rest} s" if rest or not minutes else ""))
    )


def clock(seconds: float) -> str:
    """A countdown as text, such as 12:05."""
    return "{}:{:02}".format(*divmod(math.ceil(seconds), 60))
