"""`midgrey check`: all that would spoil a session, found before the viewers arrive."""

from datetime import datetime

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedLayout

from midgrey.console.kit.panel import Panel
from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.theme import Tone
from midgrey.console.kit.widgets import (
    STRETCH,
    Card,
    Empty,
    Notice,
    Sign,
    boxed,
    button,
    clear,
    column,
    label,
    row,
    scrolling,
)
from midgrey.console.material.clip_settings import in_console_words
from midgrey.tasks.run.errands import check_room
from midgrey.tasks.run.finding import Finding
from midgrey.words import counted

_LOOKS: dict[str, tuple[str, Tone]] = {
    "failed": ("fault", "bad"),
    "warning": ("warning", "warning"),
    "ok": ("done", "good"),
}
_WHAT = (
    "Every clip is there and whole, the disk and the display keep up, the screen's refresh suits the clips, and "
    "the sliders answer. It takes the picture's screen briefly."
)


class CheckPanel(Panel):
    """The tab that runs `midgrey check` and lists its findings."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        self.notice, self._findings, self._stack = Notice(), column(gap=12), QStackedLayout()
        self._buttons = (button("Check now", self._check, kind="primary"), button("Check again", self._check))
        self._card = Card("Findings", scrolling(column(self._findings, STRETCH)))
        self._card.header.addWidget(self._buttons[1])
        self._stack.addWidget(Empty("done", "Check before the viewers arrive", _WHAT, self._buttons[0]))
        self._stack.addWidget(self._card)
        column(self.notice, self._stack, on=self).setStretch(1, 1)
        study_model.session_changed.connect(self.refresh)

    def refresh(self) -> None:
        for each in self._buttons:
            each.setEnabled(not self.study_model.in_session)

    def _check(self) -> None:
        study = self.study
        self.notice.say("Checking…")
        self.study_model.set_busy(True)
        job = self.run(lambda progress: check_room(study, progress), self._show, self.notice.fail, "Checking")
        job.ended.connect(self.notice.clear)
        job.ended.connect(lambda: self.study_model.set_busy(False))

    def _show(self, findings: list[Finding]) -> None:
        clear(self._findings)
        for finding in sorted(findings, key=lambda each: list(_LOOKS).index(each.result)):
            sign, name = Sign(*_LOOKS[finding.result]), label(finding.name, "strong")
            name.setAccessibleName(f"{finding.name}: {finding.result}")
            line = row(
                sign, column(name, label(in_console_words(finding.detail), "muted", wrap=True), gap=1), gap=10
            )
            line.setAlignment(sign, Qt.AlignmentFlag.AlignTop)
            self._findings.addWidget(boxed(line))
        self._card.title.setText(f"Findings at {datetime.now():%H:%M}")
        self._stack.setCurrentWidget(self._card)
        failed, warned = (sum(each.result == result for each in findings) for result in ("failed", "warning"))
        if failed:
            self.notice.fail(f"{counted(failed, 'check')} failed. Mend that before a session.")
        elif warned:
            self.notice.say(f"A session can run, with {counted(warned, 'warning')}.", "warning")
        else:
            self.notice.say("All is well.", "good")
