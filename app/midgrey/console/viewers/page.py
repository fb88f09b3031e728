"""The Viewers step: typed, pasted or imported, and then saved all at once."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QStackedLayout

from midgrey.console.kit import dialogs
from midgrey.console.kit.panel import Panel
from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.tables import Grid
from midgrey.console.kit.widgets import (
    STRETCH,
    Card,
    Empty,
    Figure,
    Notice,
    button,
    column,
    label,
    restyle,
    row,
)
from midgrey.console.viewers.acuity import AcuityDialog
from midgrey.console.viewers.rows import HEADINGS, STANDING, ViewerRows, WholeCell
from midgrey.errors import MidgreyError
from midgrey.exchange.viewer_files import parse_viewers, read_viewers
from midgrey.study.viewers import Viewer
from midgrey.tasks.room.outputs import seats_that_vote
from midgrey.tasks.viewers.enrolling import enroll
from midgrey.tasks.viewers.roster import COLUMNS, Cells, as_cells, as_viewer, next_row
from midgrey.words import counted

_TABLES = "Tables (*.csv *.tsv *.txt *.xlsx)"
_HOW = (
    "Add them here, paste them from a spreadsheet, or import a file. The columns are subject, group and "
    "seat, then age, gender and the screening results if you have them."
)


class ViewersPage(Panel):
    """The page on which viewers are enrolled."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        self.notice, self.rows, self.table = Notice(), ViewerRows(self), Grid("Viewers")
        self._saved: list[Cells] | None = None
        self.table.setModel(self.rows)
        self.table.setShowGrid(True)
        self.table.setItemDelegate(WholeCell(self))
        for place, heading in enumerate(HEADINGS):
            widest = {"Last test": "0000-00-00", "Gender": "female "}.get(heading, heading)
            self.table.setColumnWidth(place, self.fontMetrics().horizontalAdvance(widest) + 22)
        self.enrolled, self.groups, self.invalid, self.needed = figures = [
            Figure(each) for each in ("Enrolled", "Groups", "Not valid", "Valid viewers still needed")
        ]
        self._adder = button("Add a viewer", self._add, "A row with the next number and the next free seat")
        self._remove = button("Remove", self._remove_rows, "Take the selected viewers off the list")
        self._acuity = button("Test acuity…", self._test_acuity, "Landolt rings for the selected viewer")
        self._acuity_lengths: dict[str, float] = {}
        self._revert = button("Revert", self._load, "Go back to the saved list")
        self._save = button("Save", self.save, "Enrol these viewers (Ctrl+S)", "primary")
        self._state, self._stack = label(role="muted"), QStackedLayout()
        self._stack.addWidget(Empty("viewers", "No viewers yet", _HOW))
        self._stack.addWidget(self.table)
        tools = row(
            self._adder,
            button("Paste", self._paste, "Rows copied from a spreadsheet (Ctrl+V)"),
            button("Import…", self._choose_file, "A CSV or Excel file"),
            self._remove, self._acuity, STRETCH, self._state, self._revert, self._save,
        )  # fmt: skip
        column(Card("", row(*figures)), tools, self.notice, self._stack, on=self).setStretch(3, 1)
        QShortcut(QKeySequence.StandardKey.Paste, self, self._paste)
        QShortcut(
            QKeySequence.StandardKey.Delete,
            self.table,
            self._delete,
            context=Qt.ShortcutContext.WidgetShortcut,
        )
        self.rows.edited.connect(self._show_state)
        self.table.selectionModel().selectionChanged.connect(self._enable_remove)

    def refresh(self) -> None:
        status = self.overview.status
        invalid = sum(bool(each.problems) for each in status.viewers)
        self.enrolled.set(str(len(status.viewers)))
        self.groups.set(str(len(status.groups)))
        self.invalid.set(str(invalid), "warning" if invalid else "text")
        self.needed.set(f"{status.to_enroll} of {status.needed}", "text" if status.to_enroll else "good")
        if (not self.rows.changes or self.rows.rows == self._saved) and not self._is_typing():
            self._load()
        elif self._saved is not None:  # more was typed while it was being saved
            self.rows.load(status.viewers, keeping=self.rows.rows)
        self._saved = None

    def unsaved(self) -> str:
        self._commit()
        count = 0 if self.rows.rows == self._saved else self.rows.changes
        return f"{counted(count, 'change')} to the viewers" if count else ""

    def save(self) -> None:
        if not self.unsaved():
            return
        study, rows, stored = self.study, list(self.rows.rows), dict(self.rows.stored)
        if misread := [each for each, fault in self.rows.faults.items() if fault.field in COLUMNS]:
            self.table.selectRow(rows.index(misread[0]))
            self._show_state()
            return

        def work(_: object) -> None:
            viewers = [stored[each].viewer if each in stored else as_viewer(each) for each in rows]
            enroll(study, viewers, remove=[each.viewer.subject for each in stored.values()])

        def done(_: None) -> None:
            self.study_model.say("The viewers are saved.")
            self._saved = rows

        self.change(work, done, self._refuse)

    def _refuse(self, error: MidgreyError) -> None:
        self.notice.fail(error)
        for place, each in enumerate(self.rows.rows):
            if each[0].lstrip("0") == error.field:
                self.rows.blame(each, error)
                self.table.scrollTo(self.rows.index(place, 0))

    def _load(self) -> None:
        self.rows.load(self.overview.status.viewers)

    def _show_state(self) -> None:
        count, fault = self.rows.changes, next(iter(self.rows.faults.items()), None)
        self._stack.setCurrentIndex(int(bool(self.rows.rows)))
        self._state.setText(f"{counted(count, 'change')} not saved" if count else "")
        restyle(self._adder, kind="plain" if self.rows.rows else "primary")
        self._save.setEnabled(count > 0)
        self._revert.setEnabled(count > 0)
        self._enable_remove()
        self.notice.fail(f"Row {self.rows.rows.index(fault[0]) + 1}: {fault[1]}" if fault else "")

    def _enable_remove(self) -> None:
        for each in (self._remove, self._acuity):
            each.setEnabled(self.table.selectionModel().hasSelection())

    def _test_acuity(self) -> None:
        if self.unsaved():  # saving them later would put the old acuity back
            self.notice.fail("The list has changes. Press Save or Revert before an acuity test.")
        elif self.study_model.in_session:
            self.notice.fail("The picture's screen is in use. Test the acuity once it is free.")
        else:
            cells = self.rows.rows[self.table.selectedIndexes()[0].row()]
            AcuityDialog(self, int(cells[0]), self._acuity_lengths).open()

    def _is_typing(self) -> bool:
        return self.table.state() == Grid.State.EditingState

    def _commit(self) -> None:
        """Take what is in a cell that is still being typed in."""
        if editor := self.table.indexWidget(self.table.currentIndex()):
            self.table.commitData(editor)

    def _add(self) -> None:
        self._commit()
        seats = len(seats_that_vote(self.overview.room))
        self.rows.set_rows([*self.rows.rows, next_row(self.rows.rows, seats)])
        self.table.setCurrentIndex(self.rows.index(len(self.rows.rows) - 1, 3))
        self.table.setFocus()

    def _remove_rows(self) -> None:
        spans = self.table.selectionModel().selection().toList()
        gone = {place for span in spans for place in range(span.top(), span.bottom() + 1)}
        self.rows.set_rows([each for place, each in enumerate(self.rows.rows) if place not in gone])

    def _delete(self) -> None:
        if self.table.currentIndex().isValid() and self.table.currentIndex().column() < STANDING:
            self.rows.setData(self.table.currentIndex(), "")

    def _paste(self) -> None:
        text = QApplication.clipboard().text()
        self._take_in(lambda: parse_viewers(text))

    def _choose_file(self) -> None:
        def chosen(path: Path) -> None:
            self._take_in(lambda: read_viewers(path))

        dialogs.choose_file(self, "Import viewers", _TABLES, chosen, self.study_model.folder)

    def _take_in(self, read: Callable[[], list[Viewer]]) -> None:
        """A subject who is listed already gets the new row."""

        def done(viewers: list[Viewer]) -> None:
            self._commit()
            new = {str(each.subject): as_cells(each) for each in viewers}
            rows = [new.pop(each[0], each) for each in self.rows.rows]
            self.rows.set_rows([*rows, *new.values()])
            self.study_model.say(f"Read {counted(len(viewers), 'viewer')}. Check them, and save.")

        self.run(lambda _: read(), done, self.notice.fail, "Reading the viewers")
