"""The Paper step: print the booklets, then type their marks sheet by sheet, or take them from a file."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QLocale, QSignalBlocker
from PySide6.QtWidgets import QCheckBox

from midgrey.console.kit.dialogs import choose_file, reveal
from midgrey.console.kit.forms import Choice
from midgrey.console.kit.panel import Panel
from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.subprocess_jobs import in_subprocess
from midgrey.console.kit.tables import Cell, Table
from midgrey.console.kit.widgets import STRETCH, Card, Empty, Notice, boxed, button, column, label, row
from midgrey.console.paper.grid import MarkGrid
from midgrey.errors import MidgreyError
from midgrey.record.sheets import Sheet
from midgrey.study.plan import TRAINING, session_name
from midgrey.study.viewers import subject_number
from midgrey.tasks.paper.booklet import Printed, print_booklets
from midgrey.tasks.paper.enter import Entered, enter_file, enter_marks, read_sheets
from midgrey.tasks.paper.marks import NO_MARK, what_to_type, why_no_paper
from midgrey.tasks.paper.typing_marks import Typing
from midgrey.words import counted

_LETTER_COUNTRIES = (QLocale.Country.UnitedStates, QLocale.Country.Canada, QLocale.Country.Mexico)


class PaperPage(Panel):
    """The page that prints booklets, lists the sheets and holds the one being typed."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        self._typings: dict[tuple[int, int], Typing] = {}
        self._listed: list[Typing] = []
        self._is_waiting = False

        self.paper = Choice("Paper size")
        usual = "letter" if QLocale.system().territory() in _LETTER_COUNTRIES else "a4"
        self.paper.offer({"a4": "A4", "letter": "Letter"}, usual)
        self.paper.setMinimumWidth(96)
        self.elsewhere = QCheckBox("Played without Midgrey")
        self.elsewhere.setToolTip("Take marks for trials that were shown from a rendered file or a tape")
        tools = row(
            button("Print booklets", self._print, "One PDF with every viewer's booklet"),
            self.paper,
            STRETCH,
            self.elsewhere,
            button("Take marks from a file…", self._choose_file, "A table laid out as marks.csv"),
        )

        self.notice, self.grid = Notice(), MarkGrid()
        self.sheets = Table("Sheets", ("Subject", "Session", "Marks"))
        self.sheets.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.sheets.setFixedWidth(280)
        self._store = button("Store the marks", self.save, "A correction keeps the earlier value", "primary")
        self._help = label("", "small", wrap=True)
        self._card = Card(" ", self.grid, self._help)
        self._card.header.addWidget(self._store)
        self._body = boxed(column(tools, row(self.sheets, self._card, gap=12)))
        self._empty = Empty("paper", "No booklets", "")
        column(self.notice, self._body, self._empty, on=self)
        self._body.hide()
        self._empty.hide()

        self.sheets.selectionModel().currentRowChanged.connect(self._show_sheet)
        self.sheets.clicked.connect(lambda: self.grid.setFocus())
        self.sheets.activated.connect(lambda: self.grid.setFocus())
        self.grid.edited.connect(self._show_unsaved)
        self.grid.refused.connect(self.notice.fail)
        self.grid.finished.connect(self._finish_sheet)
        study_model.live_changed.connect(self._save_what_waited)

    @property
    def typing(self) -> Typing:
        return self._listed[max(0, self.sheets.currentIndex().row())]

    def refresh(self) -> None:
        overview = self.overview
        if not overview.study.method.allows_paper:
            self._show_empty(why_no_paper(overview.study.method))
        elif not (overview.plan and overview.viewers):
            self._show_empty("Booklets can be printed once the trials are ordered and the viewers enrolled.")
        elif not self.study_model.is_playing:
            self.run(lambda _: read_sheets(overview.study), self._take, self.notice.fail)
        elif not self._listed:
            self._show_empty("A session is running. The sheets appear when it ends.")

    def unsaved(self) -> str:
        count = sum(len(typing.typed) for typing in self._typings.values())
        return counted(count, "typed mark") if count else ""

    def save(self) -> None:
        """Store each sheet on its own, so that a slip on one holds up no other."""
        self.notice.clear()
        for typing in self._listed:
            if typing.typed:
                self._save(typing)

    def _save(self, typing: Typing, then: Callable[[], object] = lambda: None) -> None:
        try:
            marks, saved = typing.marks(), dict(typing.typed)
        except MidgreyError as error:
            self.sheets.selectRow(self._listed.index(typing))
            self.grid.go(next(cell for cell in sorted(typing.typed) if typing.fault(cell)))
            self.notice.fail(error)
            return
        if self.study_model.is_playing:  # its votes must not wait for the record
            self._is_waiting = True
            self.notice.say("A session is running. Go on typing: the marks will be stored when it ends.")
            then()
            return
        study, elsewhere = self.study, self.elsewhere.isChecked()

        def stored(outcome: tuple[Entered, list[Sheet]]) -> None:
            typing.forget(saved)
            self._take(outcome[1])
            self._report(outcome[0])
            then()

        self.change(
            lambda _: (enter_marks(study, marks, elsewhere), read_sheets(study)), stored, self._refuse
        )

    def _save_what_waited(self) -> None:
        if self._is_waiting and not self.study_model.is_playing:
            self._is_waiting = False
            self.save()

    def _finish_sheet(self) -> None:
        typing = self.typing

        def go_on() -> None:
            later = self._listed[self._listed.index(typing) + 1 :]
            if self.typing is typing and (due := next((each for each in later if each.is_due), None)):
                self.sheets.selectRow(self._listed.index(due))

        self.notice.clear()
        if typing.typed:
            self._save(typing, go_on)
        else:
            go_on()

    def _report(self, entered: Entered) -> None:
        self.study_model.say(str(entered))
        if entered.warnings:
            self.notice.say("\n".join(entered.warnings[:4]), "warning")

    def _refuse(self, error: MidgreyError) -> None:
        self.notice.fail(
            str(error).replace("use `midgrey enter --elsewhere`", f"tick “{self.elsewhere.text()}”")
        )

    def _take(self, sheets: list[Sheet]) -> None:
        chosen = self.typing if self._listed else None
        self._listed, method = [], self.study.method
        for sheet in sheets:
            key = sheet.viewer.subject, sheet.session
            typing = self._typings.get(key)
            if typing is None or (typing.method.letters, typing.method.scale) != (
                method.letters,
                method.scale,
            ):
                typing = self._typings[key] = Typing(sheet, method)
            typing.sheet, typing.method = sheet, method
            self._listed.append(typing)
        self._help.setText(
            f"Type {what_to_type(method.scale)}, and Enter. Type {NO_MARK} where there is no mark. "
            "Enter on the last mark stores the sheet."
        )
        due = (each for each in self._listed if each.is_due)
        chosen = chosen if chosen in self._listed else next(due, self._listed[0])
        with QSignalBlocker(self.sheets.selectionModel()):
            self.sheets.set_rows(map(_summary, self._listed))
        self.sheets.selectRow(self._listed.index(chosen))
        self._empty.hide()
        self._body.show()

    def _show_sheet(self) -> None:
        sheet = self.typing.sheet
        number = subject_number(sheet.viewer, self.study.settings)
        part = "" if sheet.session == TRAINING else f" (their part {sheet.part})"
        self._card.title.setText(
            f"Subject {sheet.viewer.subject} ({number}), {session_name(sheet.session)}{part}"
        )
        self.grid.show_sheet(self.typing)
        self._show_unsaved()

    def _show_unsaved(self) -> None:
        self._store.setEnabled(bool(self.unsaved()))
        self.sheets.rows[self._listed.index(self.typing)] = _summary(self.typing)
        self.sheets.viewport().update()

    def _show_empty(self, reason: str) -> None:
        self._empty.text.setText(reason)
        self._body.hide()
        self._empty.show()

    def _print(self) -> None:
        study, paper = self.study, self.paper.value

        def printed(result: Printed) -> None:
            advice = "" if study.method.scale.categories else " Print it at actual size: a scale is 100 mm."
            self.notice.say(f"Wrote {result.booklets[0]}.{advice}", "good")
            reveal(result.booklets[0], self.notice)

        self.run(
            in_subprocess(print_booklets, study, paper, together=True),
            printed,
            self.notice.fail,
            "Drawing booklets",
        )

    def _choose_file(self) -> None:
        study, elsewhere = self.study, self.elsewhere.isChecked()

        def take(path: Path) -> None:
            self.notice.clear()
            self.change(lambda _: enter_file(study, path, elsewhere), self._report, self._refuse)

        choose_file(self, "Marks", "Tables (*.csv *.tsv *.txt *.xlsx)", take, study.folder)


def _summary(typing: Typing) -> tuple[object, ...]:
    sheet = typing.sheet
    count = f"{len(sheet.stored)} of {len(typing)}"
    if typing.typed:
        marks = Cell("not stored", "warning")
    elif len(sheet.stored) == len(typing):
        marks = Cell(count, "good")
    else:
        marks = Cell(count) if sheet.showings else Cell("not shown", "muted")
    return sheet.viewer.subject, "training" if sheet.session == TRAINING else sheet.session, marks
