"""The methods as cards, each with what it is for and how long it would take."""

import math
from collections.abc import Mapping

from PySide6.QtCore import QSize, Signal
from PySide6.QtWidgets import QPushButton, QWidget

from midgrey.console.kit.widgets import STRETCH, column, label, row, scrolling
from midgrey.tasks.study.guided import PURPOSES, Cost


class MethodCard(QPushButton):
    """One method, which a click chooses."""

    def __init__(self, preset: str) -> None:
        super().__init__(autoDefault=False)
        self.setCheckable(True)
        self.setAutoExclusive(True)
        self.setAccessibleName(preset.upper())
        self._purpose, self.time = label(PURPOSES[preset], "muted", wrap=True), label(role="small")
        top = row(label(preset.upper(), "strong"), STRETCH, self.time)
        self._layout = column(top, self._purpose, on=self, gap=2)
        self._layout.setContentsMargins(12, 7, 12, 7)

    def sizeHint(self) -> QSize:
        return self._layout.minimumSize()  # the layout adds what the wrapped purpose needs

    def show_cost(self, cost: Cost) -> None:
        sessions = f" in {cost.sessions} sessions" if cost.sessions > 1 else ""
        self.time.setText(cost.objection or f"About {math.ceil(cost.minutes)} min a viewer{sessions}")
        self.setAccessibleDescription(f"{self._purpose.text()} {self.time.text()}.")
        self.setEnabled(not cost.objection)


class MethodCards(QWidget):
    """A card for each method, of which one is chosen."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.cards = {preset: MethodCard(preset) for preset in PURPOSES}
        next(iter(self.cards.values())).setChecked(True)
        for card in self.cards.values():
            card.toggled.connect(self.changed)
        column(scrolling(column(*self.cards.values(), STRETCH, gap=6)), on=self)

    @property
    def preset(self) -> str | None:
        """The chosen method's preset, or None where that does not suit the clips."""
        return next(
            (name for name, card in self.cards.items() if card.isChecked() and card.isEnabled()), None
        )

    def show_costs(self, costs: Mapping[str, Cost]) -> None:
        for preset, cost in costs.items():
            self.cards[preset].show_cost(cost)
        self.changed.emit()
