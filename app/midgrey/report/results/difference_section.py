"""Which HRCs really differ: a picture of every pair, and the neighbours that are not yet told apart."""

from itertools import pairwise

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from midgrey.analysis.results import Analysis
from midgrey.analysis.student import MOST_VIEWERS
from midgrey.report.results import terms
from midgrey.report.results.document import Palette, Plot, Section, Table
from midgrey.report.results.drawing import WIDTH, label
from midgrey.report.results.tabulating import COUNT, probability, table_of

_MOST_NAMED = 48  # HRCs on an axis
_SQUARE = 0.46 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])


def section(analysis: Analysis) -> Section:
    """It is empty where no two HRCs can be tested."""
    tested = analysis.differences.dropna(subset="p")
    if tested.empty:
        return Section("Differences", [])
    named = {*tested.hrc, *tested.against}
    hrcs = [hrc for hrc in terms.ranked(analysis, analysis.hrcs).hrc if hrc in named]
    turned = tested.assign(
        hrc=tested.against,
        against=tested.hrc,
        difference=-tested.difference,
        low=-tested.high,
        high=-tested.low,
    )
    both_ways = pd.concat([tested, turned]).set_index(["hrc", "against"])
    summary = (
        f"Pairs of HRCs that differ: {tested.differs.sum():,} of {len(tested):,}. Each pair has a paired t-test "
        "over the viewers, on the sources that the two share, at 5% after Holm's correction for the number of "
        "pairs. Where no difference is shown, there may still be one. differences.csv has every pair."
    )
    picture = _picture(analysis, both_ways, hrcs)
    return Section("Differences", [summary, picture, *_neighbours(analysis, both_ways, hrcs)])


def _picture(analysis: Analysis, pairs: pd.DataFrame, hrcs: list[str]) -> Plot:
    lead = np.sign(pairs.difference) * pairs.differs * (-1 if analysis.lower_is_better else 1)
    cells = lead.unstack().reindex(index=hrcs, columns=hrcs).to_numpy(float)
    names = [label(hrc) for hrc in hrcs] if len(hrcs) <= _MOST_NAMED else []
    ahead, behind, first = (
        ("is better", "is worse", "best")
        if analysis.is_direction_known
        else ("is lower", "is higher", "lowest")
    )
    key = [f"The row {ahead}", "No difference shown", f"The row {behind}"]

    def draw(figure: Figure, palette: Palette) -> None:
        axes = figure.add_subplot()
        colours = [palette.series[1], palette.grid, palette.accent]
        for value, colour in zip((-1, 0, 1), colours, strict=True):  # one path a colour keeps the file small
            squares = np.argwhere(value == cells.T)[:, None] + _SQUARE
            axes.add_artist(
                PathPatch(Path.make_compound_path_from_polys(squares), facecolor=colour, linewidth=0)
            )
        axes.set(xlim=(-0.5, len(hrcs) - 0.5), ylim=(len(hrcs) - 0.5, -0.5))
        axes.grid(False)
        axes.spines[:].set_visible(False)
        is_long = sum(map(len, names)) > 60
        axes.set_xticks(range(len(names)), names, rotation=90 if is_long else 0, fontsize=7.5)
        axes.set_yticks(range(len(names)), names, fontsize=7.5)
        figure.legend([Patch(color=c) for c in colours[::-1]], key, loc="outside upper right", ncols=3)

    height = min(8.5, 1.6 + 0.16 * len(hrcs) + 0.05 * max(map(len, names), default=0))
    caption = f"Each HRC against each other, {first} first from the top and from the left. A blank cell has no test."
    return Plot("differences", caption, (WIDTH, height), draw)


def _neighbours(analysis: Analysis, pairs: pd.DataFrame, hrcs: list[str]) -> list[Table]:
    rows, style = pairs.reindex(list(pairwise(hrcs))).dropna(subset="p"), terms.score_format(analysis)
    table = table_of(
        "Each HRC against the next in rank",
        rows.reset_index(),
        {
            "hrc": "HRC",
            "against": "Against",
            "difference": ("Difference", style),
            "low": ("95% from", style),
            "high": ("to", style),
            "p": ("p, corrected", probability),
            "more_viewers": ("More viewers needed", COUNT),
        },
        marked=list(rows.differs),
        footnote=(
            "Marked pairs differ. The intervals are each pair's own, and are not corrected. For the other pairs, "
            "so many more viewers would show the difference four times in five, if it is as it looks; no number "
            f"is given beyond a panel of {MOST_VIEWERS:,}."
        ),
    )
    return [table] if len(rows) else []
