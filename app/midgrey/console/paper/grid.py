"""A whole session's marks on one screen, typed from the number pad without looking up."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QHeaderView, QTableView

from midgrey.console.kit import theme
from midgrey.console.kit.tables import ALIGNMENT, DISPLAY, GROUND, INK, ROOT, TIP, Grid, Index
from midgrey.errors import MidgreyError
from midgrey.exchange.mark_files import mark_headings
from midgrey.tasks.paper.typing_marks import Typing

_TRIALS_ACROSS = 5
_CENTRE = Qt.AlignmentFlag.AlignCenter
_ONWARD = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space, Qt.Key.Key_Tab, Qt.Key.Key_Right)
_STEPS = {**dict.fromkeys(_ONWARD, 1), Qt.Key.Key_Left: -1, Qt.Key.Key_Backtab: -1}
_ROW_STEPS = {Qt.Key.Key_Down: 1, Qt.Key.Key_Up: -1}


class _Marks(QAbstractTableModel):
    """A sheet's cells, several trials to a row, each trial's after its number."""

    typing: Typing | None = None

    @property
    def letters(self) -> str:
        return self.typing.method.letters if self.typing else "A"

    @property
    def cells_across(self) -> int:
        return len(self.letters) * _TRIALS_ACROSS

    def rowCount(self, parent: Index = ROOT) -> int:
        return -(-len(self.typing) // self.cells_across) if self.typing else 0

    def columnCount(self, parent: Index = ROOT) -> int:
        return self.cells_across + _TRIALS_ACROSS

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        headings = ("Trial", *map(str.capitalize, mark_headings(self.letters)))
        return {DISPLAY: headings[section % len(headings)], ALIGNMENT: _CENTRE}.get(role)

    def is_trial_number(self, index: Index) -> bool:
        return index.column() % (1 + len(self.letters)) == 0

    def cell_at(self, index: Index) -> int:
        """The cell at an index. A trial's number stands for its first cell."""
        across, column = divmod(index.column(), 1 + len(self.letters))
        return index.row() * self.cells_across + across * len(self.letters) + max(0, column - 1)

    def index_of(self, cell: int) -> QModelIndex:
        row, place = divmod(cell, self.cells_across)
        return self.index(row, 1 + place + place // len(self.letters))

    def flags(self, index: Index) -> Qt.ItemFlag:
        is_mark = self.typing and not self.is_trial_number(index) and self.cell_at(index) < len(self.typing)
        return (
            Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable if is_mark else Qt.ItemFlag.NoItemFlags
        )

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role not in (DISPLAY, INK, GROUND, TIP):
            return _CENTRE if role == ALIGNMENT else None
        typing, cell = self.typing, self.cell_at(index)
        if not typing or cell >= len(typing):
            return None
        if self.is_trial_number(index):
            number = str(cell // len(self.letters) + 1)
            return {DISPLAY: number, INK: theme.ink("muted"), GROUND: theme.wash("muted")}.get(role)
        is_new = cell in typing.typed
        fault = is_new and typing.fault(cell)
        return {
            DISPLAY: typing.text(cell),
            INK: theme.ink("bad" if fault else "accent" if is_new else "text"),
            GROUND: theme.wash("bad") if fault else None,
            TIP: f"Stored: {typing.stored(cell)}" if is_new and typing.stored(cell) else None,
        }[role]


class MarkGrid(Grid):
    """The table into which a sheet's marks are typed.

    Keys go straight into the cell: no editor has to open, so none is lost however fast they come.
    """

    edited = Signal()
    refused = Signal(str)
    finished = Signal()
    """The last cell was left forwards."""

    def __init__(self) -> None:
        super().__init__("Marks")
        self._marks, self._is_fresh = _Marks(self), True
        self.setModel(self._marks)
        self.setShowGrid(True)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.horizontalHeader().setStretchLastSection(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 6)

    @property
    def cell(self) -> int:
        return self._marks.cell_at(self.currentIndex()) if self.currentIndex().isValid() else 0

    def show_sheet(self, typing: Typing) -> None:
        """Begin at the first empty cell, unless this is the sheet in hand."""
        if typing is self._marks.typing:
            self.viewport().update()
            return
        self._marks.beginResetModel()
        self._marks.typing = typing
        self._marks.endResetModel()
        self.go(next((cell for cell in range(len(typing)) if not typing.text(cell)), 0))

    def go(self, cell: int) -> None:
        self.setCurrentIndex(self._marks.index_of(cell))
        self._is_fresh = True

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        self._is_fresh = True

    def focusNextPrevChild(self, forwards: bool) -> bool:
        return False  # Tab then comes as a key; Escape leaves the grid

    def keyPressEvent(self, event: QKeyEvent) -> None:
        typing, key, letter = self._marks.typing, Qt.Key(event.key()), event.text()
        if not typing:
            return
        so_far = "" if self._is_fresh else typing.typed.get(self.cell, "")
        if event.matches(QKeySequence.StandardKey.Paste):
            self._paste(typing)
        elif key in _STEPS:
            self._step(typing, _STEPS[key], is_confirmed=key in (Qt.Key.Key_Return, Qt.Key.Key_Enter))
        elif key in _ROW_STEPS:
            self._step(typing, _ROW_STEPS[key] * self._marks.cells_across, is_confirmed=False)
        elif key == Qt.Key.Key_Backspace:
            self._type(typing, typing.typed.get(self.cell, "")[:-1])
        elif key == Qt.Key.Key_Delete:
            self._type(typing, "")
        elif key == Qt.Key.Key_Escape:
            self.window().focusNextChild()
        elif letter and letter.isprintable() and not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._type(typing, (so_far + letter.replace(",", "."))[:8])
        else:
            super().keyPressEvent(event)

    def _type(self, typing: Typing, text: str) -> None:
        typing.type(self.cell, text)
        self._is_fresh = False
        self.viewport().update()
        self.edited.emit()

    def _step(self, typing: Typing, step: int, is_confirmed: bool) -> None:
        # A bad mark does not hold the cursor: somebody typing blind would put every later mark one place early.
        if fault := typing.fault(self.cell):
            QApplication.beep()
            self.refused.emit(fault)
        if 0 <= self.cell + step < len(typing):
            self.go(self.cell + step)
        elif is_confirmed:
            self._is_fresh = True
            self.finished.emit()

    def _paste(self, typing: Typing) -> None:
        try:
            typing.paste(self.cell, QApplication.clipboard().text())
        except MidgreyError as error:
            self.refused.emit(str(error))
        self.viewport().update()
        self.edited.emit()
