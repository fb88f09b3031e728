"""The picture of each clip's share of votes in each category."""

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from midgrey.analysis.results import Analysis
from midgrey.report.results import terms
from midgrey.report.results.document import Palette, Plot
from midgrey.report.results.drawing import WIDTH, label
from midgrey.report.results.tabulating import COUNT

_MOST_ROWS, _MOST_COLUMNS = 200, 24
_BAR_WIDTH, _BAR_HEIGHT = 0.92, 0.76  # of a cell


def category_shares(analysis: Analysis) -> Plot:
    """Plot a stacked bar for each clip, in a grid of sources and HRCs."""
    names = {
        "source": list(terms.ranked(analysis, analysis.sources).source),
        "hrc": list(terms.ranked(analysis, analysis.hrcs).hrc),
    }
    across, down = sorted(names, key=lambda factor: len(names[factor]))
    columns, rows = names[across][:_MOST_COLUMNS], names[down][:_MOST_ROWS]
    shares = analysis.categories.pivot(index=[across, down], columns="category", values="share")
    shown = shares[shares.index.isin(columns, level=across) & shares.index.isin(rows, level=down)]
    is_slanted = len(columns) * max(len(label(name)) + 1 for name in columns) > 90
    nouns = (
        {"source": "Source", "hrc": "HRC"} if terms.has_hrcs(analysis) else {"source": "Stimulus", "hrc": ""}
    )

    def draw(figure: Figure, palette: Palette) -> None:
        axes, colours = figure.add_subplot(), colormaps["RdYlBu"](np.linspace(0.05, 0.95, shown.shape[1]))
        bars, fills = [], []
        for (column, row), values in zip(shown.index, shown.to_numpy(), strict=True):
            edges = columns.index(column) + _BAR_WIDTH * (np.cumsum([0, *values]) - 0.5)
            top, bottom = rows.index(row) - _BAR_HEIGHT / 2, rows.index(row) + _BAR_HEIGHT / 2
            for index in np.flatnonzero(values):
                left, right = edges[index : index + 2]
                bars.append([(left, top), (right, top), (right, bottom), (left, bottom)])
                fills.append(colours[index])
        axes.add_collection(PolyCollection(bars, facecolors=fills, edgecolors=palette.muted, linewidths=0.2))
        axes.set_xticks(range(len(columns)), list(map(label, columns)), color=palette.ink)
        axes.set_yticks(range(len(rows)), list(map(label, rows)), color=palette.ink)
        axes.tick_params("x", labelrotation=90 if is_slanted else 0)
        axes.set(xlim=(-0.5, len(columns) - 0.5), ylim=(len(rows) - 0.5, -0.5), frame_on=False)
        axes.set(xlabel=nouns[across], ylabel=nouns[down])
        axes.grid(False)
        keys = [Patch(facecolor=colour, edgecolor=palette.muted, linewidth=0.2) for colour in colours]
        figure.legend(
            keys, map(COUNT, shown.columns), loc="outside upper right", ncols=len(keys), columnspacing=1
        )

    some = f" These are {len(shown):,} of {len(shares):,} clips." if len(shown) < len(shares) else ""
    caption = f"Each clip's share of votes in each category, from the lowest on the left.{some}"
    return Plot("categories", caption, (WIDTH, (2.3 if is_slanted else 1.1) + 0.2 * len(rows)), draw)
