"""This computer's screens, and a card that says on each which one it is."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QMouseEvent, QScreen
from PySide6.QtWidgets import QDialog, QWidget

from midgrey.console.kit.widgets import STRETCH, Line, Sign, button, column, label, restyle, row

_SHOWN_MS = 2500


def describe(screen: QScreen) -> str:
    """A screen's size in pixels and its refresh rate, as text."""
    size = screen.size() * screen.devicePixelRatio()
    return f"{size.width()} × {size.height()}, {screen.refreshRate():.4g} Hz"


class ScreenRow(QWidget):
    """One screen in the list: its name, its uses and an Identify button."""

    def __init__(self, number: int, screen: QScreen, uses: list[str], identify: Callable[[], object]) -> None:
        super().__init__()
        name = " ".join(filter(None, (screen.manufacturer(), screen.model()))) or screen.name()
        self.identify = button("Identify", identify, "Show this screen's number on it")
        self.identify.setAccessibleName(f"Identify screen {number}")
        badges = [label(use, "badge") for use in uses]
        for badge in badges:
            badge.setFixedHeight(badge.fontMetrics().height() + 8)
            restyle(badge, tone="muted" if badge.text() == "This console" else "accent")
        words = column(
            label(f"Screen {number}", "strong"), Line(f"{describe(screen)} · {name}", "small"), gap=0
        )
        row(Sign("room", "muted", 28), words, *badges, self.identify, on=self, gap=10).setStretch(1, 1)


class NameCard(QDialog):
    """A card that shows a screen's number on that screen.

    It closes by itself, or at a click.
    """

    def __init__(self, parent: QWidget, number: int, screen: QScreen, uses: list[str]) -> None:
        super().__init__(parent, Qt.WindowType.ToolTip)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        lines = (
            label(f"Screen {number}", "giant"),
            label(" · ".join(uses) or "Not in use", "title"),
            label(describe(screen), "muted"),
        )
        for line in lines:
            line.setAlignment(Qt.AlignmentFlag.AlignCenter)
        column(STRETCH, *lines, STRETCH, on=self).setContentsMargins(64, 48, 64, 48)
        self.setScreen(screen)
        self.adjustSize()
        self.move(screen.geometry().center() - self.rect().center())
        QTimer.singleShot(_SHOWN_MS, self, self.close)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.close()
