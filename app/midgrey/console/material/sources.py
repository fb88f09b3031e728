"""The sources' statistics: how they span the range of difficulty, and the ranking that follows."""

from PySide6.QtWidgets import QComboBox, QPushButton

from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.subprocess_jobs import in_subprocess
from midgrey.console.kit.tables import Table
from midgrey.console.kit.widgets import Card, Empty, Line, boxed, button, column, row
from midgrey.console.material.canvases import Dot, Plot
from midgrey.console.material.long_work import MeasuringPanel
from midgrey.material.quantities import QUANTITIES, Statistics
from midgrey.tasks.material.files import register_sources
from midgrey.tasks.material.measuring import Survey, kept_statistics
from midgrey.tasks.plan.planning import change_settings

_HEADINGS = ("Source", "Rank now", "Proposed", "Criticality (bit/pixel)", "SI", "TI", "Scene cuts, at frames")
_MEASURE = "Measure the sources"
_MEASURE_TIP = "Measure every source that has changed, and write material/register.csv"


class SourcesPanel(MeasuringPanel):
    """The tab that measures the sources and proposes their ranking."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        self.survey = Survey(self.study)
        self._advice = Line(role="muted")
        self._measure = [button(_MEASURE, self._start, _MEASURE_TIP, kind) for kind in ("plain", "primary")]
        self._take = button(
            "Take the proposed ranking", self._take_ranking, "Order the sources by criticality", "primary"
        )
        self.table = Table("Sources", _HEADINGS, numeric=range(1, len(_HEADINGS) - 1))
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.selectionModel().selectionChanged.connect(self._draw)
        self.quantity = QComboBox()
        self.quantity.setAccessibleName("Statistic")
        for name, quantity in QUANTITIES.items():
            self.quantity.addItem(quantity.label, name)
        self.quantity.currentIndexChanged.connect(self._draw)
        self.scatter, self.trace = Plot("Plot of SI against TI"), Plot("Plot of a statistic over time")

        over_time = Card("Over time", self.trace)
        over_time.header.addWidget(self.quantity)
        plots, top = row(gap=12), row(self._advice, self._measure[0], self._take)
        plots.addWidget(Card("SI against TI", self.scatter), 2)
        plots.addWidget(over_time, 3)
        top.setStretch(0, 1)
        body = column(top, self.table, plots)
        body.setStretch(1, 2)
        body.setStretch(2, 3)
        self._body = boxed(body)
        self._empty = Empty(
            "material",
            "The sources have not been measured",
            "Their detail, motion and criticality show whether they span the range from easy to hard, and "
            "give the ranking that the trial order needs.",
            self._measure[1],
        )
        column(self.notice, self._empty, self._body, on=self)
        self._show(self.survey)

    def refresh(self) -> None:
        study = self.study
        self.run(lambda _: kept_statistics(study), self._show)

    def starters(self) -> dict[QPushButton, bool]:
        return dict.fromkeys(self._measure, bool(self.study.settings.material.sources))

    def _start(self) -> None:
        self.begin("Measuring the sources", in_subprocess(register_sources, self.study), self._measured)

    def _measured(self, survey: Survey) -> None:
        faults = list(survey.faults.values())
        more = [f"{len(faults) - 3} more sources have faults."] if faults[3:] else []
        self.notice.fail("\n".join(faults[:3] + more))
        self.study_model.say("The register is in material/register.csv.")

    def _take_ranking(self) -> None:
        study, ranking = self.study, self.survey.ranking
        self.change(
            lambda _: change_settings(study, {"material.sources": ranking}),
            lambda _: self.study_model.say("The sources are now ranked by criticality."),
            self.notice.fail,
        )

    def _show(self, survey: Survey) -> None:
        chosen, self.survey = self._chosen(), survey
        material, ranking = survey.study.settings.material, survey.ranking or []
        now, proposed = (
            {name: rank for rank, name in enumerate(each, 1)} for each in (material.sources, ranking)
        )
        sources = [*(ranking or material.sources), *material.training]
        self.table.set_rows(
            (name, now.get(name, "training"), proposed.get(name), *_figures(survey.statistics.get(name)))
            for name in sources
        )
        self.table.selectRow(sources.index(chosen) if chosen in sources else 0)
        differs = tuple(ranking) != material.sources
        self._take.setEnabled(bool(ranking) and differs and not self.overview.is_frozen)
        if not ranking:
            self._advice.setText("A ranking is proposed once every source has been measured.")
        elif not differs:
            self._advice.setText("The study has the proposed ranking: hardest to code first.")
        elif self.overview.is_frozen:
            self._advice.setText("Votes have been cast, so the ranking stays as it is.")
        else:
            self._advice.setText("The proposed ranking, by criticality, differs from the study's.")
        self._body.setVisible(bool(survey.statistics))
        self._empty.setVisible(not survey.statistics)
        self.enable()
        self._draw()

    def _chosen(self) -> str:
        rows = self.table.selectionModel().selectedRows()
        return str(self.table.rows[rows[0].row()][0]) if rows else ""

    def _draw(self) -> None:
        chosen, name = self._chosen(), self.quantity.currentData()
        dots = [
            Dot(source, (each.overall("si") or 0, each.overall("ti") or 0), source == chosen)
            for source, each in self.survey.statistics.items()
        ]
        self.scatter.set_data("SI: detail", "TI: motion", dots)
        if (statistics := self.survey.statistics.get(chosen)) is None:
            self.trace.set_data("", "")
            return
        values = zip(statistics.seconds(name), statistics.series[name], strict=True)
        cuts = [frame / statistics.rate for frame in statistics.cuts or ()]
        self.trace.set_data(
            "Seconds; dashed lines are scene cuts" if cuts else "Seconds",
            f"{QUANTITIES[name].heading} of source {chosen}",
            line=[(time, value) for time, value in values if value is not None],
            rules=cuts,
        )


def _figures(statistics: Statistics | None) -> list[object]:
    if statistics is None:
        return ["not measured", None, None, None]
    values = (
        (statistics.overall(name), decimals) for name, decimals in (("criticality", 3), ("si", 1), ("ti", 1))
    )
    return [
        *(None if value is None else f"{value:.{decimals}f}" for value, decimals in values),
        ", ".join(map(str, statistics.cuts or ())) or "none",
    ]
