"""Plots of objective models against the votes."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from midgrey.analysis.evaluation import Evaluation
from midgrey.report.results.document import Palette, Plot
from midgrey.report.results.drawing import grid_of, grid_size, label

_MOST_MODELS = 12
_MOST_POINTS = 600
_ERRORS = {
    "false_tie": "False tie",
    "false_differentiation": "False differentiation",
    "false_ranking": "False ranking",
}


def against_votes(evaluation: Evaluation, measure: str, models: list[str], score_name: str) -> Plot:
    shown, points = models[:_MOST_MODELS], evaluation.points[evaluation.points.measure == measure]

    def draw(figure: Figure, palette: Palette) -> None:
        for axes, model in zip(grid_of(figure, len(shown)), shown, strict=True):
            own = points[points.model == model]
            values = np.linspace(own.value.min(), own.value.max(), 60)
            own = own.iloc[:: -(-len(own) // _MOST_POINTS)]
            axes.plot(own.value, own["mean"], "o", ms=3.2, mew=0, alpha=0.55, color=palette.accent)
            axes.plot(values, evaluation.fits[model, measure](values), color=palette.alert, lw=1.4)
            axes.set(xlabel=label(model), ylabel=score_name, box_aspect=1 if len(shown) > 2 else 0.7)
            axes.locator_params(nbins=4)

    thinned = (
        " An even sample of the points is drawn." if points.model.value_counts().max() > _MOST_POINTS else ""
    )
    some = f" These are the best {len(shown)} models." if len(shown) < len(models) else ""
    caption = f"The viewers' scores against each model's values, with the fitted curve.{thinned}{some}"
    return Plot("models", caption, grid_size(len(shown), 0.94), draw)


def classification(evaluation: Evaluation, measure: str, models: list[str]) -> Plot | None:
    """Plot each model's classification errors against its threshold."""
    curves = evaluation.classification[evaluation.classification.measure == measure]
    shown = [model for model in models if (curves.model == model).any()][:_MOST_MODELS]

    def draw(figure: Figure, palette: Palette) -> None:
        for axes, model in zip(grid_of(figure, len(shown)), shown, strict=True):
            own = curves[curves.model == model]
            lines = [
                axes.plot(own.threshold, own[name], color=colour, lw=1.4)[0]
                for name, colour in zip(_ERRORS, palette.series, strict=False)
            ]
            axes.set_title(label(model), y=1)
            axes.set(ylim=(0, 1))
            axes.yaxis.set_major_formatter(PercentFormatter(1))
            axes.locator_params(nbins=4)
        figure.supxlabel("The difference below which the model calls two clips equal", size=8.5)
        figure.legend(lines, _ERRORS.values(), loc="outside upper right", ncols=3)

    if not shown:
        return None
    width, height = grid_size(len(shown), 0.72)
    caption = "Classification errors, as a share of all pairs of scores."
    return Plot("classification", caption, (width, height + 0.4), draw)
