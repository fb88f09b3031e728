"""Score against bit rate, with a panel for each source."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from midgrey.analysis.results import Analysis
from midgrey.report.results import terms
from midgrey.report.results.document import Palette, Plot
from midgrey.report.results.drawing import grid_of, grid_size, label

_MOST_PANELS = 36
_MARKERS = "osD^vP"


def rate_plot(analysis: Analysis) -> Plot:
    """The curves from which the verdict is taken."""
    points, codecs = analysis.verdict.points, analysis.verdict.codecs
    sources = list(points.source.unique())
    shown = sources[:_MOST_PANELS]
    width, height = grid_size(len(shown), 0.8)

    def draw(figure: Figure, palette: Palette) -> None:
        looks = {
            codec: (palette.series[number % len(palette.series)], _MARKERS[number % len(_MARKERS)])
            for number, codec in enumerate(codecs)
        }
        reach = points.ci95_t.fillna(0).clip(upper=analysis.scale.span / 2)
        low, high = (points["mean"] - reach).min(), (points["mean"] + reach).max()
        margin = 0.05 * (high - low) or 0.5
        for axes, source in zip(grid_of(figure, len(shown)), shown, strict=True):
            own = points[points.source == source].sort_values("bitrate")
            for codec, curve in own.groupby("codec", sort=False):
                _draw_curve(axes, curve, *looks[codec])
            _mark_rates(axes, own.bitrate.min(), own.bitrate.max())
            axes.set_ylim(low - margin, high + margin)
            axes.locator_params(axis="y", nbins=4)
            axes.set_title(label(source), y=1)  # a given place spares the layout its search for one
        keys = [
            Line2D([], [], color=colour, marker=marker, markersize=4) for colour, marker in looks.values()
        ]
        figure.legend(keys, list(map(label, codecs)), loc="outside upper right", ncols=min(len(keys), 6))
        figure.supxlabel("Bit rate, kbit/s", fontsize="medium")
        figure.supylabel(terms.axis_label(analysis), fontsize="medium")

    caption = "Score against bit rate, with 95% intervals by Student's t."
    if not points.on_curve.all():
        caption += " A hollow point is off its curve: another scores as well with no more bits."
    if len(shown) < len(sources):
        caption += f" These are the first {len(shown)} of {len(sources)} sources."
    return Plot("encoders", caption, (width, height + 0.6), draw)


def _draw_curve(axes: Axes, points: pd.DataFrame, colour: str, marker: str) -> None:
    x, y, reach = (
        np.log10(points.bitrate.to_numpy(float)),
        points["mean"].to_numpy(),
        points.ci95_t.to_numpy(),
    )
    kept = points.on_curve.to_numpy()
    bars = np.column_stack([y - reach, y + reach, np.full(len(y), np.nan)])  # one line with gaps is quickest
    axes.plot(x.repeat(3), bars.ravel(), color=colour, linewidth=0.7, alpha=0.7)
    axes.plot(x[kept], y[kept], color=colour, marker=marker, markersize=3.5, linewidth=1.2)
    if not kept.all():
        axes.plot(x[~kept], y[~kept], marker, color=colour, markersize=3.5, markerfacecolor="none")


def _mark_rates(axes: Axes, lowest: float, highest: float) -> None:
    """A few round bit rates, on an axis that holds their logarithms."""
    decades = 10.0 ** np.arange(np.floor(np.log10(lowest)), np.log10(highest) + 1)
    ticks = np.array([lowest, highest])
    for steps in ((1,), (1, 3), (1, 2, 5), (1, 1.5, 2, 3, 5, 7)):
        rates = np.outer(decades, steps).ravel()
        if len(within := rates[(rates >= lowest / 1.05) & (rates <= highest * 1.05)]) >= 3:
            ticks = within
            break
    axes.set_xticks(np.log10(ticks), [f"{rate:,g}" for rate in ticks])
