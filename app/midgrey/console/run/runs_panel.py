"""The Runs tab: every run so far, and putting one right."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QLineEdit

from midgrey.console.kit import dialogs
from midgrey.console.kit.panel import Panel
from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.tables import Cell, Table
from midgrey.console.kit.widgets import Card, Notice, button, column, row
from midgrey.console.run.sitters import Sitters, SittersDialog
from midgrey.console.run.still_seats import StillSeatQuestion
from midgrey.tasks.run import amending
from midgrey.tasks.run.listing import HEADINGS, ListedRun, list_runs
from midgrey.tasks.run.proposal import Proposal


class RunsPanel(Panel):
    """The list of runs, with the buttons that void one or say who really sat in it."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        self.notice, self._listed = Notice(), list[ListedRun]()
        self.table = Table("Runs", HEADINGS)
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.selectionModel().currentRowChanged.connect(self._show_buttons)
        self.history = Table("Amendments", ("When", "Run", "Amendment", "Reason"))
        self._history_card = Card("Amendments", self.history)
        self._reason = QLineEdit(placeholderText="The reason, for the report (optional)")
        self._reason.setAccessibleName("Reason")
        self._void = button("Void the run…", self._toggle_void, "Nothing is deleted, and it can be undone")
        self._sitters = button(
            "Who sat there…", self._ask_sitters, "Give its votes to those who really cast them"
        )
        column(
            StillSeatQuestion(study_model),
            self.notice,
            self.table,
            row(self._reason, self._sitters, self._void),
            self._history_card,
            on=self,
        ).setStretch(2, 1)
        study_model.session_changed.connect(self._show_buttons)
        self._show_runs([])

    @property
    def _chosen(self) -> ListedRun | None:
        place = self.table.currentIndex().row()
        return self._listed[place] if 0 <= place < len(self._listed) else None

    def refresh(self) -> None:
        if not self.study_model.is_playing:  # its votes would wait for the reading
            study = self.study
            self.run(lambda _: list_runs(study), self._show_runs, self.notice.fail)

    def _show_runs(self, listed: list[ListedRun]) -> None:
        place = self.table.currentIndex().row() if len(listed) == len(self._listed) else len(listed) - 1
        self._listed = listed
        self.table.set_rows(
            [Cell(str(cell), "muted" if each.run.void else "text") for cell in each.cells] for each in listed
        )
        self.table.selectRow(place)
        amended = sorted((one for each in listed for one in each.amendments), key=lambda one: one.at)
        self.history.set_rows(
            (f"{a.at:%Y-%m-%d %H:%M}", a.run, a.description, a.reason) for a in amended[::-1]
        )
        self.history.fit_height(3)
        self._history_card.setVisible(bool(amended))
        self._show_buttons()

    def _show_buttons(self) -> None:
        chosen = self._chosen
        self._void.setText("Count it again" if chosen and chosen.run.void else "Void the run…")
        for each in (self._reason, self._void, self._sitters):
            each.setEnabled(chosen is not None and not self.study_model.in_session)

    def _toggle_void(self) -> None:
        if chosen := self._chosen:
            study, run = self.study, chosen.run
            self._propose(lambda: [amending.propose_voiding(study, run.id, void=not run.void)])

    def _ask_sitters(self) -> None:
        if (chosen := self._chosen) is None:
            return
        study, viewers = self.study, [each.viewer for each in self.overview.status.viewers]

        def answered(sitters: Sitters) -> None:
            self._propose(lambda: amending.propose_sitters(study, chosen.run, sitters.seats, sitters.left))

        SittersDialog(self, chosen, viewers, answered).open()

    def _propose(self, propose: Callable[[], Sequence[Proposal]]) -> None:
        def weigh(proposals: Sequence[Proposal]) -> None:
            if any(each.replaced or each.taken_out for each in proposals):
                detail = "\n\n".join(f"{each} {each.question}".strip() for each in proposals)
                dialogs.ask(self, "Amend this run?", detail, "Amend the run", lambda: self._store(proposals))
            elif proposals:
                self._store(proposals)

        self.notice.clear()
        self.run(lambda _: propose(), weigh, self.notice.fail)

    def _store(self, proposals: Sequence[Proposal]) -> None:
        study, reason = self.study, self._reason.text()

        def done(_: None) -> None:
            self._reason.clear()
            note = amending.training_note(proposals[0], [each.run for each in self._listed])
            self.notice.say(" ".join([*map(str, proposals), note]).strip(), "good")

        self.change(lambda _: amending.amend(study, proposals, reason), done, self.notice.fail)
