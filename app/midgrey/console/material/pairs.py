"""The alignment of each pair: its verdict, each limit beside its value, and what differs."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QPushButton, QSlider

from midgrey.console.kit import dialogs
from midgrey.console.kit.jobs import Job
from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.subprocess_jobs import in_subprocess
from midgrey.console.kit.tables import Cell, Table
from midgrey.console.kit.widgets import Card, Empty, Line, Notice, boxed, button, column, label, restyle, row
from midgrey.console.material.canvases import GreyPicture
from midgrey.console.material.long_work import MeasuringPanel
from midgrey.console.material.marks import OUTCOMES, marks_of
from midgrey.errors import MidgreyError
from midgrey.study.settings import Pair
from midgrey.tasks.material.align import AlignJob, plane_rows, summary_lines
from midgrey.tasks.material.files import record_alignments
from midgrey.tasks.material.measuring import (
    Survey,
    align_jobs,
    kept_alignments,
    write_normalized,
)
from midgrey.video.formats import Plane

_POSITIONS = 200


class PairsPanel(MeasuringPanel):
    """The tab that aligns the pairs and shows each one's verdict."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        self.survey = Survey(self.study)
        self._jobs: dict[Pair, AlignJob] = {}
        self._faults: dict[Pair, str] = {}
        self._drawing: Job | None = None
        self._drawn: object = None

        self.remarks, self._tally = Notice(), Line(role="muted")
        self.chooser, self.verdict = QComboBox(), label(role="badge")
        self.chooser.setAccessibleName("Pair")
        self.chooser.setMinimumContentsLength(24)
        self.chooser.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._align = button(
            "Align all pairs", self._start, "Also writes PSNR to material/psnr.csv", "primary"
        )
        self._write = button(
            "Write normalized clips…", self._choose_folder, "The originals are never changed"
        )
        self.checks = Table("Limits", ("Check", "Measured", "Limit", "Result"), numeric=(1, 2))
        self.picture = GreyPicture("Difference picture")
        self.normalized = QCheckBox("After normalization")
        self.position = QSlider(Qt.Orientation.Horizontal)
        self.position.setMaximum(_POSITIONS)
        self.position.setValue(_POSITIONS // 2)
        self.position.setAccessibleName("Position in the clip")
        self._frame, self.summary = label(role="muted"), label(role="muted", wrap=True)

        difference = Card(
            "Difference, 4 × contrast", self.picture, row(self.position, self._frame), self.summary
        )
        difference.header.addWidget(self.normalized)
        top, body = row(self.chooser, self.verdict, self._tally, self._write, self._align), row(gap=12)
        top.setStretch(2, 1)
        body.addWidget(self.checks, 3)
        body.addWidget(difference, 2)
        page = column(top, self.notice, self.remarks, body)
        page.setStretch(3, 1)
        self._body = boxed(page)
        self._empty = Empty("material", "No pairs to align", "The study has no processed clips yet.")
        column(self._body, self._empty, on=self)
        self._empty.hide()

        self.chooser.activated.connect(lambda index: study_model.select_pair(list(self._jobs)[index]))
        self.normalized.toggled.connect(self._draw)
        self.position.valueChanged.connect(self._draw)
        study_model.session_changed.connect(self._draw)
        study_model.pair_changed.connect(self._show_pair)

    @property
    def pair(self) -> Pair | None:
        """The matrix's current cell, or else the first pair."""
        return self.study_model.pair if self.study_model.pair in self._jobs else next(iter(self._jobs), None)

    def refresh(self) -> None:
        study = self.study
        self.run(lambda _: (align_jobs(study), kept_alignments(study)), lambda found: self._show(*found))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._draw()

    def starters(self) -> dict[QPushButton, bool]:
        return {self._align: bool(self._jobs), self._write: bool(self.survey.alignments)}

    def _start(self) -> None:
        self._faults.clear()
        work = in_subprocess(record_alignments, self.study)
        self.begin("Aligning the pairs", work, lambda survey: self._faults.update(survey.faults))

    def _choose_folder(self) -> None:
        dialogs.choose_folder(self, "A folder for the normalized clips", self._write_to, self.study.folder)

    def _write_to(self, folder: Path) -> None:
        self.begin(
            "Writing normalized clips",
            in_subprocess(write_normalized, self.survey, folder),
            lambda _: self.notice.say(f"The normalized clips are in {folder}.", "good"),
        )

    def _show(self, jobs: dict[Pair, AlignJob], survey: Survey) -> None:
        # A clip that would not open is tried again each time, so the cache does not hold its fault.
        survey.faults.update(
            {p: f for p, f in self._faults.items() if p in jobs and p not in survey.alignments}
        )
        self._jobs, self.survey, self._drawn = jobs, survey, None
        self.study_model.set_marks(marks_of(survey))
        self.chooser.clear()
        self.chooser.addItems([f"Source {source}, HRC {hrc}" for source, hrc in jobs])
        passed = sum(verdict.outcome == "pass" for verdict in survey.verdicts.values())
        waiting = len(jobs) - len(survey.alignments) - len(survey.faults)
        self._tally.setText(
            f"{passed} of {len(jobs)} aligned" + (f", {waiting} not measured" if waiting else "")
        )
        self._body.setVisible(bool(jobs))
        self._empty.setVisible(not jobs)
        self.enable()
        self._show_pair()

    def _show_pair(self) -> None:
        if (pair := self.pair) is None:
            return
        self.chooser.setCurrentIndex(list(self._jobs).index(pair))
        found, mark = self.survey.alignments.get(pair), self.study_model.marks.get(pair)
        self.verdict.setText(mark.text if mark else "Not measured")
        restyle(self.verdict, tone=mark.tone if mark else "muted")
        self.normalized.setEnabled(found is not None)
        if found is None:
            self.checks.set_rows([])
            self.summary.clear()
            self.remarks.fail(self.survey.faults.get(pair, ""))
        else:
            rows = (check.row for check in self.survey.verdicts[pair].checks)
            self.checks.set_rows((*words, Cell(end, OUTCOMES[end][1]) if end else "") for *words, end in rows)
            planes = ("{}: shift {}, {}; gain {}; offset {}".format(*each) for each in plane_rows(found))
            self.summary.setText("\n".join([*summary_lines(found), *planes]))
            self.remarks.say(" ".join(found.notes), "warning")
        self._draw()

    def _draw(self) -> None:
        """Make the picture that the controls ask for.

        One picture is made at a time. When it arrives, the next is that of the controls as they are then.
        """
        pair, position = self.pair, self.position.value() / _POSITIONS
        if pair is None or not self.isVisible() or (self._drawing and self._drawing.is_running):
            return
        job, found = (
            self._jobs[pair],
            self.survey.alignments.get(pair) if self.normalized.isChecked() else None,
        )
        if self.study_model.is_playing:
            self._drawn = None
            self.picture.show_words("No clip is read while a session plays.")
        elif self._drawn != (job, found, position):
            self._drawn = job, found, position
            self._drawing = self.run(
                lambda _: job.difference(found, position), self._take_picture, self._no_picture
            )

    def _take_picture(self, made: tuple[int, Plane]) -> None:
        self._frame.setText(f"Frame {made[0]}")
        self.picture.show_picture(made[1])
        self._draw()

    def _no_picture(self, error: MidgreyError) -> None:
        self._frame.clear()
        self.picture.show_words(str(error))
        self._draw()
