"""Plots of the votes: by HRC, by source and HRC, by viewer, over time, and lab against lab."""

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from midgrey.analysis.results import Analysis
from midgrey.report.results import terms
from midgrey.report.results.document import Palette, Plot
from midgrey.report.results.drawing import WIDTH, grid_of, grid_size, label
from midgrey.report.results.short_names import short_names
from midgrey.words import natural, titled

_MOST_NAMES = 60  # along an axis
_MOST_NUMBERED = 22  # columns of a heat map that have room for figures
_MOST_PANELS = 24


def ranking(analysis: Analysis) -> Plot:
    """Plot the HRCs, or the stimuli where there are no HRCs, from best to worst."""
    factor, noun = ("hrc", "HRC") if terms.has_hrcs(analysis) else ("source", "stimulus")
    table = terms.ranked(analysis, analysis.hrcs if factor == "hrc" else analysis.sources)
    trials, is_adjusted = terms.main_rows(analysis, analysis.trials), terms.ranked_by(analysis) == "adjusted"
    names = table[factor].map(short_names(table[factor]))

    def draw(figure: Figure, palette: Palette) -> None:
        axes, rows = figure.add_subplot(), np.arange(len(table))
        if factor == "hrc":
            heights = trials.hrc.map(dict(zip(table.hrc, rows, strict=True)))
            axes.plot(trials["mean"], heights, "o", ms=3, mew=0, color=palette.muted, alpha=0.4)
        axes.errorbar(
            table["mean"], rows, xerr=table.ci95.fillna(0), fmt="o", ms=5.5, lw=2, color=palette.accent
        )
        if is_adjusted:
            axes.plot(table.adjusted, rows, "x", ms=6, color=palette.ink)
        named = rows[:: -(-len(rows) // _MOST_NAMES)]
        axes.set_yticks(named, [label(name) for name in names.iloc[named]], color=palette.ink)
        axes.set(
            ylim=(len(rows) - 0.4, -0.6),
            xlabel=terms.axis_label(analysis),
            ylabel="HRC" if factor == "hrc" else "",
        )
        axes.spines["left"].set_visible(False)

    dots = " The grey dots are its single sources." if factor == "hrc" else ""
    if is_adjusted:
        dots += " A cross is the adjusted mean, which has the sources' effect taken out."
    interval = " and 95% interval" if table.ci95.count() else ""
    caption = f"The mean{interval} of each {noun}, {terms.order(analysis)}.{dots}"
    return Plot("hrcs", caption, (WIDTH, 0.9 + min(0.27 * len(table), 8.5)), draw)


def heat_map(analysis: Analysis) -> Plot:
    means = terms.main_rows(analysis, analysis.trials).pivot(index="source", columns="hrc", values="mean")
    sources, hrcs = terms.ranked(analysis, analysis.sources).source, terms.ranked(analysis, analysis.hrcs).hrc
    means, style = means.reindex(index=sources, columns=hrcs), terms.score_format(analysis)
    is_slanted = len(hrcs) * max(len(label(name)) + 1 for name in hrcs) > 100

    def draw(figure: Figure, palette: Palette) -> None:
        axes, values = figure.add_subplot(), means.to_numpy()
        colours = colormaps["Blues" if analysis.lower_is_better else "Blues_r"]
        norm = Normalize(np.nanmin(values), np.nanmax(values) + 1e-9)
        is_numbered = len(hrcs) <= _MOST_NUMBERED and len(sources) <= 28
        mesh = axes.pcolormesh(
            np.ma.masked_invalid(values), cmap=colours, norm=norm, rasterized=values.size > 2500
        )
        for row, column in np.argwhere(~np.isnan(values)) if is_numbered else ():
            is_dark = sum(colours(norm(values[row, column]))[:3]) < 1.6
            axes.text(
                column + 0.5, row + 0.5, style(values[row, column]), ha="center", va="center", size=7.5,
                color="white" if is_dark else "#111111", in_layout=False,
            )  # fmt: skip
        for axis, names in ((axes.xaxis, hrcs), (axes.yaxis, sources)):
            named = np.arange(len(names))[:: -(-len(names) // 40)]
            axis.set_ticks(named + 0.5, [label(name) for name in names.iloc[named]], color=palette.ink)
        axes.tick_params("x", labelrotation=90 if is_slanted else 0)
        axes.set(xlabel="HRC", ylabel="Source", ylim=(len(sources), 0), frame_on=False)
        axes.grid(False)
        if not is_numbered:
            figure.colorbar(mesh, shrink=0.8, label=terms.short(analysis))

    darker = "worse" if analysis.is_direction_known else "higher"
    caption = f"{terms.axis_label(analysis)} for each source and HRC. Darker is {darker}."
    blanks = " A blank has no score." if means.isna().any(axis=None) else ""
    return Plot(
        "heat_map",
        caption + blanks,
        (WIDTH, (2.0 if is_slanted else 0.8) + min(0.3 * len(sources), 7.5)),
        draw,
    )


def viewers(analysis: Analysis) -> Plot:
    """Plot each viewer's bias against their inconsistency."""
    people = analysis.viewers.dropna(subset=["bias", "inconsistency"])

    def draw(figure: Figure, palette: Palette) -> None:
        axes, kept, rejected = figure.add_subplot(), people[~people.rejected], people[people.rejected]
        axes.axvline(0, color=palette.muted, lw=0.6)
        axes.plot(
            kept.bias, kept.inconsistency, "o", ms=5, mew=0, alpha=0.7, color=palette.accent, label="Kept"
        )
        if len(rejected):
            axes.plot(
                rejected.bias, rejected.inconsistency, "X", ms=7, mew=0, color=palette.alert, label="Rejected"
            )
            figure.legend(loc="outside upper right", ncols=2)
        extremes = [people.bias.idxmin(), people.bias.idxmax(), people.inconsistency.idxmax()]
        points = people[["bias", "inconsistency"]]
        placed = (points / (points.max() - points.min() + 1e-9)).to_numpy() / (0.06, 0.07)
        taken: list[int] = []
        for name in dict.fromkeys([*rejected.index[:20], *extremes]):
            index = people.index.get_loc(name)
            if all(np.abs(placed[index] - placed[other]).max() > 1 for other in taken):
                taken.append(index)
                axes.annotate(label(name), points.loc[name], (5, 4), textcoords="offset points", size=7.5)
        axes.margins(0.08, 0.12)
        axes.set(xlabel="Bias", ylabel="Inconsistency", ylim=(0, 1.2 * people.inconsistency.max() or 1))

    caption = (
        "Each viewer's bias, a steady offset from the panel, and inconsistency, the scatter that is left. "
        f"Both are in points of the {analysis.measures.cast} scores."
    ).replace("score scores", "scores")
    return Plot("viewers", caption, (WIDTH, 3.1), draw)


def traces(analysis: Analysis) -> Plot:
    """Plot the scores over time, with a panel for each source."""
    scores = terms.main_rows(analysis, analysis.scores)
    sources = list(scores.source.unique())
    shown, hrcs = sources[:_MOST_PANELS], sorted(scores.hrc.unique(), key=natural)
    margin = 0.05 * (scores["mean"].max() - scores["mean"].min()) + scores.ci95.fillna(0).median() + 1e-3

    def draw(figure: Figure, palette: Palette) -> None:
        lines = {}
        for axes, source in zip(grid_of(figure, len(shown)), shown, strict=True):
            for hrc, trace in scores[scores.source == source].groupby("hrc", sort=False):
                turn, colour = divmod(hrcs.index(hrc), len(palette.series))
                seconds, mean, ci95 = trace.offset.to_numpy(float) / 2, trace["mean"], trace.ci95.fillna(0)
                dashes = ("-", "--", ":", "-.")[turn % 4]
                marker = "o" if len(trace) < 4 else ""
                (lines[hrc],) = axes.plot(
                    seconds, mean, marker + dashes, lw=1.1, color=palette.series[colour]
                )
                axes.fill_between(
                    seconds, mean - ci95, mean + ci95, lw=0, alpha=0.16, color=palette.series[colour]
                )
            axes.set(ylim=(scores["mean"].min() - margin, scores["mean"].max() + margin))
            axes.set_title(label(titled("Source", source)), y=1)
            axes.locator_params(nbins=4)
        figure.supxlabel("Seconds into the clip", size=8.5)
        figure.supylabel(terms.short(analysis), size=8.5)
        if named := [hrc for hrc in hrcs if hrc and hrc in lines][:32]:
            texts = [label(titled("HRC", hrc), 22) for hrc in named]
            columns = max(1, 90 // (max(map(len, texts)) + 6))
            figure.legend([lines[hrc] for hrc in named], texts, loc="outside upper center", ncols=columns)

    some = (
        f" These are the first {len(shown)} of {len(sources)} sources." if len(shown) < len(sources) else ""
    )
    caption = f"{terms.axis_label(analysis)} over time, with its 95% interval.{some}"
    width, height = grid_size(len(shown), 0.72)
    return Plot("traces", caption, (width, height + 0.7), draw)


def lab_against_lab(analysis: Analysis) -> Plot:
    pairs = analysis.labs.drop_duplicates(["lab_a", "lab_b"])[:12]
    matrix = analysis.kept(analysis.measures.main)
    means = matrix.T.groupby(analysis.viewers.lab).mean().T
    means = means.iloc[:: -(-len(means) // 400)]
    ends = np.nanmin(means), np.nanmax(means)

    def draw(figure: Figure, palette: Palette) -> None:
        for axes, pair in zip(grid_of(figure, len(pairs)), pairs.itertuples(), strict=True):
            axes.plot(ends, ends, color=palette.muted, lw=0.6)
            axes.plot(
                means[pair.lab_a], means[pair.lab_b], "o", ms=3.2, mew=0, alpha=0.6, color=palette.accent
            )
            axes.set(xlabel=label(f"Lab {pair.lab_a}"), ylabel=label(f"Lab {pair.lab_b}"), box_aspect=1)
            axes.locator_params(nbins=4)

    caption = f"{terms.short(analysis)} in one lab against another. On the line they agree exactly."
    return Plot("labs", caption, grid_size(len(pairs), 0.92), draw)


def context(analysis: Analysis) -> Plot:
    """Plot each HRC's score in the low quality test beside its score in the high quality test."""
    table: pd.DataFrame = analysis.context

    def draw(figure: Figure, palette: Palette) -> None:
        axes, rows = figure.add_subplot(), np.arange(len(table))
        for name, step, colour in zip(("low", "high"), (-0.12, 0.12), palette.series, strict=False):
            ci95 = table[f"{name}_ci95"].fillna(0)
            axes.errorbar(
                table[name], rows + step, xerr=ci95, fmt="o", color=colour, label=f"In the {name} test"
            )
        axes.set_yticks(rows, [label(name) for name in table.hrc], color=palette.ink)
        axes.set(ylim=(len(rows) - 0.4, -0.6), xlabel=terms.axis_label(analysis), ylabel="HRC")
        figure.legend(loc="outside upper right", ncols=2)

    caption = "The HRCs that both tests share, as each test scored them, with 95% intervals."
    return Plot("context", caption, (WIDTH, 1.1 + min(0.4 * len(table), 8)), draw)
