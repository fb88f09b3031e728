"""A read-only table that stays quick with thousands of rows."""

import heapq
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QTableView

from midgrey.console.kit import theme
from midgrey.console.kit.theme import Tone
from midgrey.console.kit.widgets import plain_tip

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
# Looking up a member of one of Qt's enums is slow, and a model is asked thousands of times a paint.
DISPLAY, EDIT, TIP, INK, GROUND, ALIGNMENT, ICON = (
    int(getattr(Qt.ItemDataRole, f"{name}Role"))
    for name in ("Display", "Edit", "ToolTip", "Foreground", "Background", "TextAlignment", "Decoration")
)
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_PADDING, _WIDEST = 28, 420


@dataclass(frozen=True)
class Cell:
    """A table cell's text, with a colour, a tool tip or an icon."""

    text: str
    tone: Tone = "text"
    tip: str = ""
    icon: str = ""

    def __str__(self) -> str:
        return self.text


class _Rows(QAbstractTableModel):
    """The Qt model behind a `Table`."""

    def __init__(self, parent: QTableView, headings: Sequence[str], numeric: Collection[int]) -> None:
        super().__init__(parent)
        self.headings, self.numeric = headings, numeric
        self.rows: list[Sequence[object]] = []

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if role == ALIGNMENT:
            return RIGHT if section in self.numeric else LEFT
        return (
            self.headings[section] if role == DISPLAY and orientation == Qt.Orientation.Horizontal else None
        )

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role == ALIGNMENT:
            return RIGHT if index.column() in self.numeric else LEFT
        if role not in (DISPLAY, TIP, INK, ICON):
            return None
        value = self.rows[index.row()][index.column()]
        cell = value if isinstance(value, Cell) else Cell("" if value is None else str(value))
        if role == TIP:
            return plain_tip(cell.tip or (cell.text if len(cell.text) > 20 else ""))
        if role == ICON:
            return theme.icon(cell.icon, cell.tone) if cell.icon else None
        return cell.text if role == DISPLAY else theme.ink(cell.tone)


def dress(view: QTableView, name: str) -> None:
    """Give any table the console's look."""
    view.setAccessibleName(name)
    view.setShowGrid(False)
    view.setWordWrap(False)
    view.setTabKeyNavigation(False)
    view.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
    view.verticalHeader().hide()
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 14)
    view.horizontalHeader().setHighlightSections(False)
    view.horizontalHeader().setStretchLastSection(True)
    view.horizontalHeader().setDefaultAlignment(LEFT)


class Grid(QTableView):
    """The base of a table with a model of its own."""

    def __init__(self, name: str) -> None:
        super().__init__()
        dress(self, name)


class Table(Grid):
    """A read-only table whose rows Ctrl+C copies.

    A value is shown as its `str`; a `Cell` adds a colour, an icon or a tip.
    """

    def __init__(self, name: str, headings: Sequence[str], numeric: Collection[int] = ()) -> None:
        super().__init__(name)
        self._model = _Rows(self, headings, numeric)
        self.setModel(self._model)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)

    @property
    def rows(self) -> list[Sequence[object]]:
        return self._model.rows

    def set_rows(self, rows: Iterable[Sequence[object]], headings: Sequence[str] | None = None) -> None:
        self._model.beginResetModel()
        self._model.rows, self._model.headings = list(rows), headings or self._model.headings
        self._model.endResetModel()
        sample, measure = self.rows[:: len(self.rows) // 200 + 1], self.fontMetrics().horizontalAdvance
        for place, heading in enumerate(self._model.headings):
            longest = heapq.nlargest(8, {str(each[place]) for each in sample}, key=len)
            has_icon = any(isinstance(cell := each[place], Cell) and cell.icon for each in sample)
            width = max(measure(heading), max(map(measure, longest), default=0) + (24 if has_icon else 0))
            is_last = place == len(self._model.headings) - 1  # which takes what is left
            self.setColumnWidth(place, min(width, measure(heading) + 60 if is_last else _WIDEST) + _PADDING)

    def fit_height(self, most: int) -> None:
        """Be as high as the rows need, up to so many."""
        rows = min(len(self.rows), most + 0.5) * self.verticalHeader().defaultSectionSize()
        self.setFixedHeight(round(rows) + self.horizontalHeader().sizeHint().height() + 4)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.matches(QKeySequence.StandardKey.Copy):
            super().keyPressEvent(event)
            return
        from midgrey.tables.writing import guard

        chosen = sorted(index.row() for index in self.selectionModel().selectedRows())
        rows = [self._model.headings, *(self.rows[each] for each in chosen)]
        lines = ("\t".join("" if cell is None else guard(str(cell)) for cell in each) for each in rows)
        QApplication.clipboard().setText("\n".join(lines))
