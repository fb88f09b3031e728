"""The viewers as an editable table, which holds what was typed until it is saved."""

from collections.abc import Iterable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem, QWidget

from midgrey.console.kit import theme
from midgrey.console.kit.tables import DISPLAY, EDIT, GROUND, ICON, INK, ROOT, TIP, Cell, Index
from midgrey.console.kit.widgets import plain_tip
from midgrey.errors import MidgreyError
from midgrey.tasks.run.status import ViewerStatus
from midgrey.tasks.viewers.roster import COLUMNS, Cells, as_cells, as_viewer

HEADINGS = {
    "Subject": "The viewer's own number",
    "Group": "Viewers of one group sit together",
    "Seat": "From 1",
    "Age": "In years. It may stay empty",
    "Gender": "m or f. It may stay empty",
    "Acuity": "pass or fail, a fraction such as 20/20, or a decimal",
    "Colour": "Colour vision: pass or fail",
    "Contrast": "Contrast sensitivity: pass or fail",
    "Language": "Knows the test's language: pass or fail",
    "Expert": "Works with picture quality: yes or no",
    "Last test": "A date such as 2025-03-31, or never",
    "Standing": "Whether the viewer counts",
}
STANDING = len(COLUMNS)
_TITLES, _TIPS = list(HEADINGS), list(HEADINGS.values())
_READ = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_WRITE = _READ | Qt.ItemFlag.ItemIsEditable


class WholeCell(QStyledItemDelegate):
    """A delegate whose editor covers the whole cell, padding included."""

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        editor.setGeometry(option.rect)


class ViewerRows(QAbstractTableModel):
    """The Qt model of the viewers' table: the typed rows, the stored ones and their faults."""

    edited = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.rows: list[Cells] = []
        self.stored: dict[Cells, ViewerStatus] = {}
        self.faults: dict[Cells, MidgreyError] = {}

    @property
    def changes(self) -> int:
        """How many rows are new, changed or gone."""
        new = [row for row in self.rows if row not in self.stored]
        gone = {row[0] for row in self.stored} - {row[0] for row in self.rows}
        return max(len(new) + len(gone), abs(len(self.rows) - len(self.stored)))

    def load(self, viewers: Iterable[ViewerStatus], keeping: Sequence[Cells] | None = None) -> None:
        self.stored = {as_cells(each.viewer): each for each in viewers}
        self.set_rows(list(self.stored) if keeping is None else keeping)

    def set_rows(self, rows: Sequence[Cells]) -> None:
        self._keep_misreadings(rows)
        if len(rows) == len(self.rows):  # keeps the current cell
            self.rows = list(rows)
            self._repaint()
        else:
            self.beginResetModel()
            self.rows = list(rows)
            self.endResetModel()
        self.edited.emit()

    def blame(self, row: Cells, error: MidgreyError) -> None:
        self.faults[row] = error
        self._repaint()

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(HEADINGS)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _READ if index.column() == STANDING else _WRITE

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if role in (DISPLAY, TIP) and orientation == Qt.Orientation.Horizontal:
            return (_TITLES if role == DISPLAY else _TIPS)[section]
        return None

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role not in (DISPLAY, EDIT, GROUND, INK, ICON, TIP):
            return None
        row, place = self.rows[index.row()], index.column()
        if place < STANDING:
            if role == GROUND and row in self.faults and self.faults[row].field == COLUMNS[place]:
                return theme.wash("bad")
            return row[place] if role in (DISPLAY, EDIT) else None
        cell = self._standing(row)
        if role in (INK, ICON):
            return theme.ink(cell.tone) if role == INK else theme.icon(cell.icon, cell.tone)
        return cell.text if role == DISPLAY else plain_tip(cell.tip or cell.text) if role == TIP else None

    def setData(self, index: Index, value: Any, role: int = EDIT) -> bool:
        old, place = self.rows[index.row()], index.column()
        self.rows[index.row()] = row = (*old[:place], " ".join(str(value).split()), *old[place + 1 :])
        if row != old:
            self._keep_misreadings(self.rows)
            try:
                as_viewer(row)
            except MidgreyError as error:
                self.faults[row] = error
            self._repaint()
            self.edited.emit()
        return True

    def _keep_misreadings(self, rows: Sequence[Cells]) -> None:
        """A clash between rows is forgotten at any edit, since the other row may be the one mended."""
        self.faults = {
            row: fault for row, fault in self.faults.items() if fault.field in COLUMNS and row in rows
        }

    def _standing(self, row: Cells) -> Cell:
        if row in self.faults:
            return Cell(str(self.faults[row]), "bad", icon="fault")
        if (status := self.stored.get(row)) is None:
            return Cell("Not saved", "accent", icon="paper")
        if status.problems:
            return Cell(
                (why := "; ".join(status.problems)).capitalize(), "warning", f"Not valid: {why}", "warning"
            )
        words = "Complete" if status.finished else "Valid"
        return Cell(words, "good", f"Subject number {status.number}", "done")

    def _repaint(self) -> None:
        if self.rows:
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.rows) - 1, STANDING))
