"""Leads the operator through the patterns and readings of one monitor, to its verdict."""

from pathlib import Path

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QListWidget, QStackedWidget

from midgrey.console.calibration.projector import Projector
from midgrey.console.calibration.step_form import StepForm
from midgrey.console.kit import theme
from midgrey.console.kit.dialogs import reveal
from midgrey.console.kit.panel import Panel
from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.tables import Cell, Table
from midgrey.console.kit.widgets import STRETCH, Card, Notice, boxed, button, column, label, row
from midgrey.errors import MidgreyError
from midgrey.room import monitor_checks, monitors
from midgrey.room.monitor_form import STEPS, Step, lacking
from midgrey.room.monitors import Verification
from midgrey.tasks.calibration import verification
from midgrey.tasks.calibration.patterns import clips_format
from midgrey.tasks.calibration.verification import Draft
from midgrey.video.formats import VideoFormat

_RESULT = len(STEPS)
_TONES: dict[str, theme.Tone] = {"passes": "good", "incomplete": "warning", "fails": "bad"}


class VerifyPanel(Panel):
    """The tab in which a monitor is verified, step by step."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        self.draft, self.projector = Draft(), Projector(self)
        self._current: dict[str, Verification] = {}
        self._forms: dict[int, StepForm] = {}
        self._report: Path | None = None

        self.monitor, self.steps = QComboBox(editable=True), QListWidget()
        self.monitor.setAccessibleName("Monitor's name")
        self.monitor.setEditText("Monitor 1")
        self.steps.setAccessibleName("Steps of the verification")
        self.steps.setSpacing(4)
        self.steps.addItems([*(step.title for step in STEPS), "Result"])
        side = boxed(column(label("Monitor's name", "muted"), self.monitor, self.steps, gap=6))
        side.setFixedWidth(190)

        self._open = button("Open the report", self._open_report, kind="quiet")
        self.notice, self._verdict, self._figures = Notice(self._open), Notice(), label(wrap=True)
        self.checks = Table("Checks", ("Check", "Found", "Aim"))
        self._stack = QStackedWidget()
        self._result = boxed(column(self._verdict, self._figures, self.checks, gap=8))
        self._stack.addWidget(self._result)
        self._stop = button("Hide the pattern", self.projector.stop)
        self._back = button("Back", lambda: self._move(-1))
        self._next = button("Next", lambda: self._move(1), kind="primary")
        self._save = button("Store and write the report", self.save, "Earlier ones are kept", "primary")
        self._card = Card(" ", self._stack, row(self._stop, STRETCH, self._back, self._next, self._save))
        column(self.notice, row(side, self._card, gap=12), on=self)

        self.monitor.editTextChanged.connect(self._carry_over)
        self.steps.currentRowChanged.connect(self._show_step)
        self.projector.changed.connect(self._show_pattern)
        self.projector.failed.connect(self._complain)
        study_model.theme_changed.connect(self._show_progress)
        self.steps.setCurrentRow(0)

    def refresh(self) -> None:
        self.run(lambda _: monitors.current(), self._take_monitors, self._complain)

    def unsaved(self) -> str:
        return "A monitor's readings" if self.draft.is_changed else ""

    def release(self) -> None:
        self.projector.stop()

    def save(self) -> None:
        if self.draft.faults or not self.draft.is_changed:
            self._complain(next(iter(self.draft.faults.values()), "There are no new readings to store."))
            return
        name, readings = self.monitor.currentText(), dict(self.draft.readings)
        self.draft.is_changed = False
        self.change(lambda _: monitors.add(name, readings), self._stored, self._not_stored)

    def _stored(self, stored: Verification) -> None:
        def written(path: Path) -> None:
            self._report = path
            self.notice.say(f"Verification {stored.id} is stored, and its report is {path}.", "good")
            self._open.show()

        study = self.study
        self.run(lambda _: verification.report_for(study, stored), written, self._complain)

    def _not_stored(self, error: MidgreyError) -> None:
        self.draft.is_changed = True
        self._complain(error)

    def _open_report(self) -> None:
        if self._report:
            reveal(self._report, self.notice)

    def _complain(self, error: MidgreyError | str) -> None:
        self._open.hide()
        self.notice.fail(error)

    def _take_monitors(self, current: dict[str, Verification]) -> None:
        is_first = not self._current and not self.draft.typed
        name = next(iter(current)) if is_first and current else self.monitor.currentText()
        self._current = current
        with QSignalBlocker(self.monitor):
            self.monitor.clear()
            self.monitor.addItems(list(current))
            self.monitor.setEditText(name)
        if is_first:
            self._carry_over(name)

    def _carry_over(self, name: str) -> None:
        """Another monitor's readings must not pass for this one's, but what is not yet stored stays."""
        if not self.draft.is_changed:
            self.draft.begin(self._current.get(name))
            self._show_step()

    def _move(self, way: int) -> None:
        index = self.steps.currentRow() + way
        while index in range(_RESULT) and not STEPS[index].applies(self.draft.readings):
            index += way
        self.steps.setCurrentRow(index)

    def _show_step(self) -> None:
        index = self.steps.currentRow()
        if index == _RESULT:
            self._show_result()
        elif index not in self._forms:
            form = self._forms[index] = StepForm(STEPS[index], self.draft)
            form.edited.connect(self._show_progress)
            form.refused.connect(self._complain)
            form.pattern_wanted.connect(self._project)
            self._stack.addWidget(form)
        if index != _RESULT:
            self._forms[index].fill()
        self._stack.setCurrentWidget(self._forms.get(index, self._result))
        self._card.title.setText(self.steps.item(index).text())
        self._back.setEnabled(index > 0)
        self._next.setVisible(index != _RESULT)
        self._save.setVisible(index == _RESULT)
        self._show_progress()
        self._show_pattern()

    def _show_result(self) -> None:
        readings = self.draft.readings
        verdict, missing = monitor_checks.verdict(readings), monitor_checks.missing(readings)
        listed = "; ".join(missing[:4]) + (f"; and {len(missing) - 4} more" if len(missing) > 4 else "")
        lacks = f" Still needed: {listed}." if missing else ""
        self._verdict.say(monitor_checks.VERDICTS[verdict] + lacks, _TONES[verdict])
        distance = self.study.settings.picture.viewing_distance
        self._figures.setText("  ".join(verification.figures(readings, [distance])))
        checks = sorted(monitor_checks.checks(readings), key=lambda check: check.passed)
        self.checks.set_rows(
            (
                Cell(check.name, "good", "Passes", "done")
                if check.passed
                else Cell(check.name, "bad", "Fails", "fault"),
                check.found,
                check.aim,
            )
            for check in checks
        )

    def _show_progress(self) -> None:
        for index, step in enumerate(STEPS):
            self.steps.item(index).setIcon(theme.icon(*self._sign(step)))
            self.steps.item(index).setHidden(not step.applies(self.draft.readings))
        self.steps.item(_RESULT).setIcon(theme.icon("results"))

    def _sign(self, step: Step) -> tuple[str, theme.Tone]:
        if any(entry.key in self.draft.faults for entry in step.entries):
            return "fault", "bad"
        if lacking(step, self.draft.readings):
            return "ready", "accent"
        is_begun = any(entry.key in self.draft.readings for entry in step.entries)
        return ("done", "good") if is_begun else ("waiting", "muted")

    def _project(self, pattern: str) -> None:
        study = self.study
        if pattern == self.projector.pattern:
            self.projector.stop()
        else:
            self.notice.clear()
            self.run(lambda _: clips_format(study), lambda format: self._start(pattern, format))
        self._show_pattern()

    def _start(self, pattern: str, format: VideoFormat | None) -> None:
        if self.study_model.in_session:
            self._complain("A session has the monitor. Show the pattern when it is over.")
        else:
            self.projector.show(pattern, format)

    def _show_pattern(self) -> None:
        self._stop.setVisible(bool(self.projector.pattern))
        for form in self._forms.values():
            for pattern, each in form.pattern_buttons:
                each.setChecked(pattern == self.projector.pattern)
