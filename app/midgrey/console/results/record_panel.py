"""The Record tab: the backups, a viewer's withdrawal, and another room's runs."""

from datetime import datetime
from pathlib import Path

from midgrey.console.kit import dialogs
from midgrey.console.kit.forms import Choice
from midgrey.console.kit.panel import Panel
from midgrey.console.kit.restoring import choose_backup, offer_restore
from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.subprocess_jobs import in_subprocess
from midgrey.console.kit.tables import Table
from midgrey.console.kit.widgets import STRETCH, Card, Notice, button, column, label, row, scrolling
from midgrey.record.backups import BACKUPS, backups_in
from midgrey.tasks.study.merging import Merged, merge
from midgrey.tasks.viewers.erasing import describe_erasure, erasable, erase
from midgrey.tasks.viewers.generated import Cleaning


class RecordPanel(Panel):
    """The tab that restores the record, erases a viewer and merges another copy of the study."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        self.notice, self.subject = Notice(), Choice("Viewer to erase")
        self.subject.setMinimumWidth(190)
        self.backups, self._second = (
            Table("Backups", ("Made", "Size", "File"), [1]),
            label(role="muted", wrap=True),
        )
        self._erase = button("Erase…", self._ask_to_erase, "First says what would go")
        self._actions = check, older, join = (
            button("Check and restore…", self._check, "Look for damage, and offer the newest sound backup"),
            button("Choose a backup…", self._choose_backup, "Go back to a backup from anywhere"),
            button("Merge…", self._choose_copy, "Choose the other copy's folder"),
        )
        backups = Card("Backups", self._second, self.backups)
        backups.header.addWidget(older)
        backups.header.addWidget(check)
        rooms = Card(
            "Another room", row(join, STRETCH), hint="Take in the runs of another copy of this study."
        )
        withdrawal = Card(
            "A viewer withdraws consent",
            row(self.subject, self._erase, STRETCH),
            hint="Remove their votes and personal data for good.",
        )
        column(scrolling(column(self.notice, row(rooms, withdrawal, gap=12), backups, STRETCH)), on=self)
        study_model.session_changed.connect(self._enable)

    def refresh(self) -> None:
        study, second = self.study, self.study.settings.backups.folder
        also = f"Each also goes to {second}." if second else "Name a second folder under Study, Backups."
        self._second.setText(f"A verified copy follows each run and each change. {also}")
        self.run(lambda _: _backup_rows(study.folder), self._show_backups)
        if not self.overview.fault:
            self.run(lambda _: erasable(study), self._show_subjects)
        self._enable()

    def _show_backups(self, rows: list[tuple[str, str, str]]) -> None:
        self.backups.set_rows(rows)
        self.backups.fit_height(10)

    def _show_subjects(self, subjects: dict[int, str]) -> None:
        self.subject.offer({None: "Choose a viewer", **subjects}, self.subject.value)

    def _enable(self) -> None:
        for each in (*self._actions, self._erase):
            each.setEnabled(self.overview.is_writable and not self.study_model.in_session)

    def _check(self) -> None:
        offer_restore(self, self.study_model.jobs, self.study.folder, self._restored, self.notice.fail)

    def _choose_backup(self) -> None:
        choose_backup(self, self.study_model.jobs, self.study.folder, self._restored, self.notice.fail)

    def _restored(self, news: str) -> None:
        self.notice.say(news, "good")
        self.study_model.reload()

    def _choose_copy(self) -> None:
        def done(merged: Merged) -> None:
            self.notice.say(
                " ".join([str(merged), *merged.warnings]), "warning" if merged.warnings else "good"
            )

        def chosen(folder: Path) -> None:
            self.change(in_subprocess(merge, self.study, folder), done, self.notice.fail, "Merging")

        dialogs.choose_folder(self, "The other copy of the study", chosen, self.study.folder.parent)

    def _ask_to_erase(self) -> None:
        study, subject = self.study, self.subject.value
        if subject is None:
            self.notice.fail("Choose the viewer to erase.")
            return

        def agreed() -> None:
            self.change(in_subprocess(erase, study, subject), self._erased, self.notice.fail, "Erasing")

        def ask(detail: str) -> None:
            dialogs.ask(self, f"Erase subject {subject}?", detail, "Erase for good", agreed)

        self.run(lambda _: describe_erasure(study, subject), ask, self.notice.fail)

    def _erased(self, cleaning: Cleaning) -> None:
        again = ["", "Mend this, and erase the viewer again:", *cleaning.failed] if cleaning.failed else []
        lines = [*cleaning.done, "", "Not cleaned:", *cleaning.left, *again]
        self.notice.say("\n".join(lines), "bad" if cleaning.failed else "warning")


def _backup_rows(folder: Path) -> list[tuple[str, str, str]]:
    files = {each.path.name: each.path.stat() for each in backups_in(folder / BACKUPS)}
    return [
        (f"{datetime.fromtimestamp(file.st_mtime):%Y-%m-%d %H:%M}", f"{file.st_size / 1e6:.1f} MB", name)
        for name, file in files.items()
    ]
