"""The report's findings, tables and plots, under a screening that the operator chooses."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QStackedWidget, QTabBar

from midgrey.console.kit import dialogs, theme
from midgrey.console.kit.forms import Choice
from midgrey.console.kit.jobs import Job
from midgrey.console.kit.panel import Panel
from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.subprocess_jobs import in_subprocess
from midgrey.console.kit.widgets import (
    STRETCH,
    Empty,
    Line,
    Notice,
    boxed,
    button,
    column,
    label,
    row,
    scrolling,
)
from midgrey.console.results import analysis_blocks
from midgrey.console.results.analysis_blocks import Picture
from midgrey.errors import MidgreyError
from midgrey.report.results.document import Document
from midgrey.tasks.results.study_results import Request, review, save_report

SCREENINGS = {"bt500": "BT.500", "correlation": "Correlation", "p913": "P.913", "none": "None"}
_FITS = {"linear": "Linear fit", "logistic": "Logistic fit", "cubic": "Cubic fit"}
_TABS = {
    "Quality over time": "Over time",
    "Lab against lab": "Labs",
    "Analysis of variance": "Variance",
    "Objective models": "Models",
    "Viewing conditions": "Conditions",
    "Playback faults and operator actions": "Faults and actions",
}
_KINDS = "Tables (*.csv *.dat *.txt *.xlsx *.xls *.ods *.json *.py)"


class AnalysisPanel(Panel):
    """The tab that analyses the votes and shows the report."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        self.document: Document | None = None
        analysis = self.study.settings.analysis
        self._request = Request(study_model.folder, analysis.screening, crush=analysis.crush)
        self._asked: object = None
        self._job: Job | None = None

        self._screening, self._fit = Choice("Screening"), Choice("Fit")
        for choice, choices in ((self._screening, SCREENINGS), (self._fit, _FITS)):
            choice.offer(choices, self._request.screening)
            choice.setMinimumWidth(130)
            choice.currentIndexChanged.connect(self._choose)
        self._crush = QCheckBox("Crush DV")
        self._crush.setChecked(analysis.crush)
        self._crush.hide()
        self._crush.setToolTip("Press scores above the hidden reference's towards the top of the scale")
        self._crush.toggled.connect(self._choose)
        self._anchor = Choice("Anchor")
        self._anchor.setToolTip("The codec that the others are compared with")
        self._anchor.hide()
        self._anchor.currentIndexChanged.connect(
            lambda: self._ask(replace(self._request, anchor=self._anchor.value))
        )
        self._save = button(
            "Save and open the report", self.save, "Into the study's report folder", "primary"
        )
        bar = row(
            label("Screening", "muted"),
            self._screening,
            self._crush,
            self._anchor,
            button(
                "Add another lab…",
                lambda: self._pick("Another lab's votes", self._add_lab),
                "Merge a vote file",
            ),
            button(
                "Judge a model…",
                lambda: self._pick("A model's values", self._add_model),
                "Evaluate an objective model",
            ),
            self._fit,
            STRETCH,
            self._save,
        )
        self._added = Line(role="muted")
        extras = row(self._added, button("Remove them", self._remove, kind="quiet"))
        extras.setStretch(0, 1)
        self._extras = boxed(extras)
        self.notice, self._empty = Notice(), Empty("results", "", "")
        self._parts, self._page = QTabBar(expanding=False), scrolling(column())
        self._parts.setAccessibleName("Parts of the report")
        self._parts.currentChanged.connect(self._show_part)
        self._stack = QStackedWidget()
        self._stack.addWidget(self._empty)
        self._stack.addWidget(boxed(column(self._parts, self._page)))
        column(bar, self._extras, self.notice, self._stack, on=self, gap=8).setStretch(3, 1)
        study_model.theme_changed.connect(self._paint_plots)

    def refresh(self) -> None:
        request, stamps = self._request, self.overview.stamps
        added = [path.name for path in (*request.others, *request.models)]
        self._added.setText("With " + ", ".join(added))
        self._extras.setVisible(bool(added))
        self._fit.setVisible(bool(request.models))
        wanted = request, stamps["record"], stamps["settings"]
        if wanted == self._asked:
            return
        if self.study_model.is_playing:  # the presenter's next vote would wait for the reading
            self._rest("A session is playing", "The analysis comes back when it ends.")
        elif not self.overview.is_frozen and not request.others:
            self._rest(
                "No votes yet",
                "Scores, verdicts on the viewers and plots appear here after the first session.",
            )
        else:
            self._rest("Analysing the votes", "This takes a few seconds.")
            self._asked = wanted
            job = self._job = self.run(
                in_subprocess(review, request),
                lambda document: self._show(document) if job is self._job else None,
                lambda error: self._fail(error) if job is self._job else None,
                "Analysing the votes",
            )
            job.ended.connect(lambda: self._stopped() if job is self._job else None)

    def save(self) -> None:
        if self.document and not self.study_model.is_playing:
            self.change(
                in_subprocess(save_report, self._request), self._saved, self.notice.fail, "Writing the report"
            )

    def _saved(self, page: Path) -> None:
        self.notice.say(f"The report and its tables are in {page.parent}.", "good")
        dialogs.reveal(page, self.notice)

    def _choose(self) -> None:
        screening, fit, crush = self._screening.value, self._fit.value, self._crush.isChecked()
        self._ask(replace(self._request, screening=screening, fit=fit, crush=crush))

    def _add_lab(self, path: Path) -> None:
        self._ask(replace(self._request, others=(*self._request.others, path)))

    def _add_model(self, path: Path) -> None:
        self._ask(replace(self._request, models=(*self._request.models, path)))

    def _remove(self) -> None:
        self._ask(replace(self._request, others=(), models=()))

    def _ask(self, request: Request) -> None:
        self._request = request
        self.refresh()

    def _pick(self, title: str, chosen: Callable[[Path], None]) -> None:
        dialogs.choose_file(self, title, _KINDS, chosen, self.study_model.folder)

    def _rest(self, title: str, text: str) -> None:
        """Figures that no longer answer the choices above are taken away."""
        if self._job:
            self._job.cancel()
        self.document = self._asked = self._job = None
        self.notice.clear()
        self._save.setEnabled(False)
        self._empty.title.setText(title)
        self._empty.text.setText(text)
        self._stack.setCurrentIndex(0)

    def _stopped(self) -> None:
        self._empty.title.setText("The analysis was cancelled")
        self._empty.text.setText("Choose a screening to start it again.")

    def _fail(self, error: MidgreyError) -> None:
        self._empty.title.setText("These votes cannot be analysed")
        self._empty.text.setText(str(error))

    def _show(self, document: Document) -> None:
        self.document, chosen = document, self._parts.tabText(self._parts.currentIndex())
        titles = ["Findings", *(_TABS.get(section.title, section.title) for section in document.sections)]
        self._parts.blockSignals(True)
        while self._parts.count():
            self._parts.removeTab(0)
        for title in titles:
            self._parts.addTab(title)
        self._parts.setCurrentIndex(titles.index(chosen) if chosen in titles else 0)
        self._parts.blockSignals(False)
        self._save.setEnabled(self.overview.is_writable)
        self._crush.setVisible(document.has_dv)
        self._anchor.blockSignals(True)
        self._anchor.offer({codec: f"Against {codec}" for codec in document.codecs}, document.anchor)
        self._anchor.blockSignals(False)
        self._anchor.setVisible(len(document.codecs) > 1)
        self._stack.setCurrentIndex(1)
        self._show_part()

    def _show_part(self) -> None:
        if self.document is None:
            return
        if index := self._parts.currentIndex():
            widgets = list(map(analysis_blocks.widget_of, self.document.sections[index - 1].blocks))
        else:
            widgets = analysis_blocks.findings(self.document)
        self._page.setWidget(boxed(column(*widgets, STRETCH)))
        self._paint_plots()

    def _paint_plots(self) -> None:
        for picture in self._page.findChildren(Picture):
            self._paint(picture)

    def _paint(self, picture: Picture) -> None:
        drawing, colours = picture.drawing, theme.colours()
        self.study_model.jobs.start(
            picture,
            lambda _: analysis_blocks.rendered(drawing, colours),
            lambda image: picture.show_image(image) if colours is theme.colours() else None,
            self.study_model.fail,
        )
