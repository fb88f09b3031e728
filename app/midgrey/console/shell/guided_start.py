"""The dialog that leads from a folder of clips to the first trial."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QCheckBox, QDialog, QSpinBox, QWidget

from midgrey import limits
from midgrey.console.kit import dialogs
from midgrey.console.kit.forms import Choice
from midgrey.console.kit.jobs import Job, Jobs
from midgrey.console.kit.widgets import STRETCH, Line, Notice, button, column, label, plain_tip, row
from midgrey.console.material.clip_settings import in_console_words
from midgrey.console.shell.found_clips import FoundClips
from midgrey.console.shell.method_cards import MethodCards
from midgrey.console.shell.new_study import FolderField
from midgrey.errors import MidgreyError
from midgrey.files import free_folder
from midgrey.study.clip_folder.survey import Corrections
from midgrey.tasks.run.preparing import Request
from midgrey.tasks.study.guided import PURPOSES, Found, cost_of, look_at_folder, make_ready_study
from midgrey.words import counted, listed

_NOTHING_PAIRS = (
    "No clip here pairs up with a source. Begin each encode's name with its source's, like park.y4m and "
    "park_500k.mp4, or choose another folder."
)


class GuidedStart(dialogs.Dialog):
    """Shows what a folder holds, asks for a method and the number of viewers, and starts the first session.

    `opener` takes the new study's folder, and the sitting to start there, if any.
    """

    def __init__(
        self,
        parent: QWidget,
        jobs: Jobs,
        home: Path,
        clips: Path,
        opener: Callable[[Path, Request | None], object],
    ) -> None:
        super().__init__(parent, f"A test of the clips in {clips.name}")
        self._jobs, self._clips, self._opener = jobs, clips, opener
        self._corrections: Corrections = {}
        self._found: Found | None = None
        self._job: Job | None = None

        self.found, self.methods = FoundClips(jobs), MethodCards()
        self._summary, self._notice, self._training = Line(role="strong"), Notice(), Choice("Training")
        self._viewers = _number(
            "Viewers", limits.VIEWERS, "They are numbered from 1. More can be added later"
        )
        self._together = _number("At a time", limits.SEATS, "Several need a slider, phone or booklet each")
        self._simulate = QCheckBox("Simulate them")
        self._simulate.setToolTip(
            plain_tip("For a quick rehearsal, with no picture. No real viewer can sit this study afterwards.")
        )
        self._place = FolderField("Study folder", "", home, str(free_folder(home, f"{clips.name}-test")))
        self._later = button("Create only", lambda: self._create(False), "Open the study, and start later")
        self._start = button("Start", lambda: self._create(True), "Begin with the first viewer", "primary")
        self._start.setDefault(True)
        self._lay_out()

        self.found.corrected.connect(self._look)
        self.methods.changed.connect(self._enable)
        self._training.activated.connect(self._work_out_costs)
        self.rejected.connect(lambda: self._job.cancel() if self._job else None)
        self._look({})

    def open(self) -> None:
        self.resize(QSize(1240, 780).boundedTo(self.screen().availableSize() - QSize(24, 48)))
        QDialog.open(self)
        self._viewers.setFocus()
        self._viewers.selectAll()

    def _lay_out(self) -> None:
        self.methods.setFixedWidth(380)
        self._training.setMinimumWidth(230)
        left, right = (
            column(self._summary, self.found, gap=6),
            column(label("Method", "strong"), self.methods, gap=6),
        )
        middle = row(left, right, gap=16)
        middle.setStretch(0, 1)
        fields = (
            column(label(each.accessibleName(), "strong"), each, STRETCH, gap=4)
            for each in (self._viewers, self._together, self._training)
        )
        choices = row(*fields, self._place, gap=16)
        choices.setStretch(3, 1)
        self.body.addWidget(self._notice)
        self.body.addLayout(middle, 1)
        buttons = row(self._simulate, STRETCH, button("Cancel", self.reject), self._later, self._start)
        self.body.addLayout(column(choices, buttons, gap=0))

    def _look(self, more: Corrections) -> None:
        corrections = {**self._corrections, **more}

        def done(found: Found) -> None:
            self._corrections = corrections
            self._show(found)

        self._summary.setText("Opening the clips…")
        self._wait_for(
            self._jobs.start(
                self,
                lambda progress: look_at_folder(self._clips, corrections, progress),
                done,
                self._fail,
                "Opening the clips",
            )
        )

    def _show(self, found: Found) -> None:
        survey, kept = found.survey, self._training.value if self._found else found.training
        self._found = found
        self._notice.say("" if survey.clips else _NOTHING_PAIRS, "warning")
        self._summary.setText(
            f"{counted(len(survey.sources), 'source')} × {counted(len(survey.hrcs), 'HRC')}, worst first; "
            f"{counted(len(survey.left_out), 'file')} left out"
        )
        self.found.show_found(found)
        spare = [(name,) for name in survey.sources] if len(survey.sources) > 1 else []
        offers = {
            names: f"{listed(names)}, not tested" if names else "Opening trials only"
            for names in (found.training, (), *spare)
        }
        self._training.offer(offers, kept)
        self._work_out_costs()

    def _work_out_costs(self) -> None:
        if found := self._found:
            training = self._training.value
            self._jobs.start(
                self,
                lambda _: {preset: cost_of(preset, found, training) for preset in PURPOSES},
                self.methods.show_costs,
                self._fail,
                in_turn=True,
            )

    def _create(self, and_start: bool) -> None:
        folder, preset, found = self._place.folder, self.methods.preset, self._found
        if folder is None:
            self._place.blame("Name a folder for the study.")
        if not (folder and preset and found):
            return
        training, viewers, simulate = self._training.value, self._viewers.value(), self._simulate.isChecked()
        together = limits.SEATS if simulate else self._together.value()

        sitting = Request(1, simulate=True, output="none") if simulate else Request(1)

        def done(_: object) -> None:
            self.accept()
            self._opener(folder, sitting if and_start else None)

        self._wait_for(
            self._jobs.start(
                self,
                lambda progress: make_ready_study(
                    folder, preset, found, training, viewers, together, progress
                ),
                done,
                self._fail,
                "Making the study",
            )
        )

    def _wait_for(self, job: Job) -> None:
        self._job = job
        job.ended.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        is_idle = not (self._job and self._job.is_running)
        self.found.setEnabled(is_idle)
        for each in (self._later, self._start):
            each.setEnabled(bool(is_idle and self._found and self.methods.preset))

    def _fail(self, error: MidgreyError) -> None:
        self._notice.fail(in_console_words(str(error)))
        if not self._found:
            self._summary.setText("")


def _number(name: str, most: int, tip: str) -> QSpinBox:
    box = QSpinBox(minimum=1, maximum=most)
    box.setAccessibleName(name)
    box.setToolTip(plain_tip(tip))
    box.setMinimumWidth(84)
    return box
