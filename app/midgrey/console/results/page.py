"""The Results step: the votes so far, and their export."""

from PySide6.QtWidgets import QStackedLayout

from midgrey.console.kit import dialogs
from midgrey.console.kit.panel import Panel
from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.subprocess_jobs import in_subprocess
from midgrey.console.kit.tables import Cell, Table
from midgrey.console.kit.widgets import Card, Empty, Figure, Notice, boxed, button, column, label, row
from midgrey.study.settings import REFERENCE
from midgrey.tasks.results.export import EXPORT_FOLDER, Export, export_study
from midgrey.tasks.results.tally import Count, Tally, tally_votes
from midgrey.tasks.run.status import ViewerStatus
from midgrey.words import counted

_PAIRED_MEANS = ("On source", "On processed", "Difference")


class ResultsPage(Panel):
    """The tab that counts the votes so far and exports them."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        self.notice, self._stack, self._counted = Notice(), QStackedLayout(), 0
        self.valid, self.sessions, self.votes, self.missing = figures = [
            Figure(each, "–") for each in ("Complete viewers", "Sessions done", "Test votes", "Missing votes")
        ]
        self._export = button(
            "Export", self._write, "Write the .dat files, the tables and the workbook", "primary"
        )
        self._open = button("Open the folder", self._reveal, "Show the exported files")
        self._simulated = Notice()
        self.viewers = Table("Votes by viewer", ("Subject number", "Trials", "Standing"), numeric=[1])
        self.conditions = Table("Votes by condition", ("Source", "HRC", "Viewers"), numeric=[2, 3, 4, 5])
        by_viewer, by_condition = Card("Viewers", self.viewers), Card("Conditions", self.conditions)
        by_condition.header.addWidget(label("Mean votes, before screening", "small"))
        tables = row(by_viewer, by_condition, gap=12)
        tables.setStretch(0, 5)
        tables.setStretch(1, 7)
        top = row(*figures, self._open, self._export)
        for place in range(len(figures)):
            top.setStretch(place, 1)
        text = "They appear here once a group has sat a session. You can export at any stage."
        self._stack.addWidget(
            Empty("results", "No votes yet", text, button("Go to Run", lambda: study_model.go("run")))
        )
        self._stack.addWidget(boxed(column(Card("", top), self._simulated, self.notice, tables)))
        column(self._stack, on=self)
        study_model.session_changed.connect(self._enable)

    def refresh(self) -> None:
        status, changed_at = self.overview.status, self.overview.stamps["record"]
        sessions = [session.complete for group in status.groups for session in group.sessions]
        self._stack.setCurrentIndex(int(status.frozen))
        self.valid.set(
            f"{status.valid} of {status.needed}", "good" if status.valid >= status.needed else "text"
        )
        self.sessions.set(f"{sum(sessions)} of {len(sessions)}")
        self.viewers.set_rows(
            (each.number, f"{each.voted} of {status.tests}", _standing(each)) for each in status.viewers
        )
        self._enable()
        if status.frozen and changed_at != self._counted and not self.study_model.is_playing:
            self._counted = changed_at
            self.run(
                in_subprocess(tally_votes, self.study),
                self._show_tally,
                self.notice.fail,
                "Counting the votes",
            )

    def _enable(self) -> None:
        is_playing = self.study_model.is_playing
        self._export.setEnabled(not is_playing)
        self._open.setEnabled(self.overview.stamps["export"] > 0)
        remarks = {
            "These votes are simulated.": self.overview.status.simulated,
            "A session is running. Its votes are counted, and can be exported, when it is over.": is_playing,
        }
        self._simulated.say(" ".join(words for words, holds in remarks.items() if holds), "warning")

    def _show_tally(self, tally: Tally) -> None:
        means = _PAIRED_MEANS if self.study.method.measure == "difference" else ("Mean",)
        is_choice = self.study.method.scale.is_choice
        self.votes.set(f"{tally.votes:,}")
        self.missing.set(f"{tally.missing:,}", "warning" if tally.missing else "text")
        rows = (
            (
                each.source,
                "reference" if each.hrc == REFERENCE else each.hrc,
                each.viewers,
                *_means(each, len(means), "{:.0%}" if is_choice else "{:.1f}"),
            )
            for each in tally.counts
        )
        self.conditions.set_rows(rows, ("Source", "HRC", "Viewers", *(["Pairs won"] if is_choice else means)))

    def _write(self) -> None:
        def done(export: Export) -> None:
            news = f"Exported {counted(len(export.files), 'file')} for {counted(export.viewers, 'viewer')}"
            self.notice.say(
                " ".join([f"{news} to {export.folder}.", *export.warnings]),
                "warning" if export.warnings else "good",
            )

        self.notice.clear()
        self._export.setEnabled(False)
        job = self.change(in_subprocess(export_study, self.study), done, self.notice.fail, "Exporting")
        job.ended.connect(self._enable)

    def _reveal(self) -> None:
        dialogs.reveal(self.study_model.folder / EXPORT_FOLDER, self.notice)


def _standing(viewer: ViewerStatus) -> Cell:
    if viewer.problems:
        return Cell("Not valid", "warning", "; ".join(viewer.problems), "warning")
    if viewer.finished:
        return Cell("Complete", "good", icon="done")
    return Cell("Under way" if viewer.voted else "Not begun", "muted", icon="waiting")


def _means(count: Count, columns: int, pattern: str) -> list[str]:
    values = list(count.means.values())
    if columns > 1 and len(values) > 1:
        values.append(values[0] - values[1])
    return [pattern.format(value) for value in values] if len(values) == columns else ["–"] * columns
