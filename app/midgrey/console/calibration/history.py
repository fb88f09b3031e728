"""Every verification that the room's monitors have had."""

from collections.abc import Callable

from midgrey.console.kit.dialogs import ask, reveal
from midgrey.console.kit.panel import Panel
from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.tables import Table
from midgrey.console.kit.widgets import STRETCH, Empty, Notice, boxed, button, column, row
from midgrey.room import monitors
from midgrey.room.monitors import Verification
from midgrey.tasks.calibration import verification


class HistoryPanel(Panel):
    """The tab that lists the monitors' verifications and opens their reports."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        self._shown: list[Verification] = []
        self.notice, self.table = Notice(), Table("Verifications", verification.HISTORY_HEADINGS)
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        report = button("Open the report", lambda: self._with_chosen(self._report), kind="primary")
        retire = button(
            "Retire the monitor…", lambda: self._with_chosen(self._retire), "It has left the room"
        )
        self._list = boxed(column(self.table, row(retire, STRETCH, report)))
        self._empty = Empty(
            "calibration",
            "No monitor has been verified",
            "Each session records the verifications that were in force when it ran.",
        )
        column(self.notice, self._list, self._empty, on=self)
        self._list.hide()

    def refresh(self) -> None:
        self.run(lambda _: monitors.history(), self._take, self.notice.fail)

    def _take(self, history: list[Verification]) -> None:
        self._shown = history[::-1]
        self.table.set_rows(verification.history_rows(history))
        self.table.selectRow(0)
        self._list.setVisible(bool(history))
        self._empty.setVisible(not history)

    def _with_chosen(self, act: Callable[[Verification], None]) -> None:
        chosen = self._shown[max(0, self.table.currentIndex().row())]
        self.notice.clear()
        if chosen.retired:
            self.notice.say(f"This line only says that {chosen.monitor} left the room. Choose another.")
        else:
            act(chosen)

    def _report(self, chosen: Verification) -> None:
        study = self.study
        self.run(
            lambda _: verification.report_for(study, chosen),
            lambda path: reveal(path, self.notice),
            self.notice.fail,
        )

    def _retire(self, chosen: Verification) -> None:
        ask(
            self,
            f"Has {chosen.monitor} left the room?",
            "Sessions will no longer record it. Its verifications are kept, and a new one brings it back.",
            "Retire it",
            lambda: self.change(lambda _: verification.retire(chosen.id), failed=self.notice.fail),
        )
