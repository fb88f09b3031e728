"""The report's findings and sections for forced choices."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from midgrey.analysis.choices.scales import POOLED, RESAMPLES
from midgrey.analysis.choices.verdicts import ONE_SIDE
from midgrey.analysis.results import Analysis
from midgrey.report.results.document import Block, Palette, Plot, Section, Table
from midgrey.report.results.drawing import WIDTH, grid_of, grid_size, label
from midgrey.report.results.panel_findings import head_count
from midgrey.report.results.short_names import short_names
from midgrey.report.results.tabulating import COUNT, Columns, fixed, percent, table_of
from midgrey.words import listed, titled

_SCORE = fixed(2)
_MOST_PANELS = 24
_MOST_NAMES = 60
_AXIS = "JOD (higher is better; at a lead of 1, 75% of viewers prefer a clip)"

SCALING = (
    "Training and stabilization trials are left out, and every other choice counts. The scales maximize the "
    "likelihood of the choices: Thurstone's case V in just-objectionable differences (JOD), and Bradley-Terry in "
    "natural log odds. Each has mean 0. The pooled scale adds up the choices on all sources. The 95% intervals "
    f"come from {RESAMPLES:,} resamples of the viewers."
)
SCREENING = (
    f"A viewer is named who picked one side in {ONE_SIDE:.0%} of the choices or more, where the clips do not "
    "explain it; or who agrees with the scale of the other viewers far less than it predicts, and no better than "
    "chance. Only the correlation and P.913 screenings reject such a viewer."
)


def key_figures(analysis: Analysis) -> list[tuple[str, str]]:
    """The figures at the head of the report, each as a value and its caption."""
    kept, pooled = analysis.viewers[~analysis.viewers.rejected], _pooled(analysis)
    figures = [
        (f"{len(kept)} of {len(analysis.viewers)}", "viewers kept"),
        (f"{kept.votes.sum():,}", "choices"),
        (f"{analysis.pairs.source.nunique() - 1} × {len(pooled)}", "sources × HRCs"),
    ]
    if pooled.low.count():
        figures.append((f"± {_SCORE((pooled.high - pooled.low).median() / 2)}", "typical 95% interval, JOD"))
    return figures


def findings(analysis: Analysis, has_plan: bool = False) -> list[str]:
    """Which HRCs won and lost, and which viewers stand out."""
    pooled, people = _pooled(analysis), analysis.viewers
    pooled = pooled.assign(hrc=pooled.hrc.map(short_names(pooled.hrc)))
    found = []
    for part, rows in list(pooled.groupby("part"))[:4]:
        best, worst = rows.iloc[0], rows.iloc[-1]
        first, last = (rows[(rows.score - end.score).abs() < 1e-6] for end in (best, worst))
        sentence = f"{_placed(first, 'best')}, and {_placed(last, 'worst')}."
        if best.score - worst.score < 1e-6:
            sentence = f"No HRC was preferred among {listed(rows.hrc)}."
        elif near := list(rows.hrc[rows.high > best.low].drop(first.index, errors="ignore")):
            sentence += f" The interval of {titled('HRC', best.hrc)} overlaps that of {listed(near, 4)}."
        found.append(f"In part {part} of the design: {sentence}" if pooled.part.max() > 1 else sentence)
    for (doubt, rejected), rows in people[people.doubt != ""].groupby(["doubt", "rejected"]):
        named = (
            f"Viewer {rows.index[0]}" if len(rows) == 1 else f"Each of the viewers {listed(rows.index, 8)}"
        )
        found.append(f"{named} {doubt}, and {'was rejected' if rejected else 'still counts'}.")
    if len(people) > 2 and not (people.doubt != "").any():
        found.append(
            f"None of the {len(people)} viewers was found to contradict the panel or always pick one side."
        )
    if analysis.head_count.more.any():
        found += head_count(analysis, has_plan)
    return found


def _placed(tied: pd.DataFrame, place: str) -> str:
    row, names = tied.iloc[0], listed((titled("HRC", hrc) for hrc in tied.hrc), 3)
    interval = (
        f" (95%: {_SCORE(row.low)} to {_SCORE(row.high)})" if pd.notna(row.low) and len(tied) == 1 else ""
    )
    return f"{names} scored {place}, at {_SCORE(row.score)} JOD{interval}"


def sections(analysis: Analysis) -> list[Section]:
    """The sections on the scales and on the viewers."""
    pooled, table = _pooled(analysis), _side_by_side(analysis.pairs)
    own = table[table.source != POOLED]
    blocks: list[Block] = [_pooled_plot(pooled), _table("All sources pooled, best first", pooled)]
    if own.source.nunique() > 1:
        blocks += [_source_plot(own), _table("Each source", own)]
    people = analysis.viewers
    columns: Columns = {
        "subject": "Subject",
        "lab": "Lab",
        "verdict": "Verdict",
        "doubt": "Stands out",
        "votes": ("Choices", COUNT),
        "agreement": ("Agreement", percent),
        "first_side": ("First or left clip", percent),
    }
    verdicts = people.assign(verdict=people.rejected.map({True: "Rejected", False: "Kept"}))
    footnote = "Agreement is with the other viewers' scale, and weighs clear pairs most. Chance gives 50%."
    viewers = table_of("Every viewer", verdicts, columns, people.doubt != "", footnote)
    return [Section("Scores", blocks), Section("Viewers", [viewers])]


def _side_by_side(pairs: pd.DataFrame) -> pd.DataFrame:
    """A row a source and HRC: JOD, and beside it Bradley-Terry's figures, which end in _bt."""
    jod, other = (pairs[pairs.model == model] for model in ("jod", "bradley-terry"))
    return jod.merge(other, on=["source", "hrc"], suffixes=("", "_bt"))


def _pooled(analysis: Analysis) -> pd.DataFrame:
    table = _side_by_side(analysis.pairs[analysis.pairs.source == POOLED])
    return table.sort_values(["part", "score"], ascending=[True, False])


def _table(caption: str, rows: pd.DataFrame) -> Table:
    columns: Columns = {"source": "Source", "hrc": "HRC"}
    if rows.part.max() > 1:
        columns["part"] = "Part", COUNT
    for suffix, name in (("", "JOD"), ("_bt", "Bradley-Terry")):
        headings = {"score": name, "low": "95%: from", "high": "to"}
        columns |= {column + suffix: (heading, _SCORE) for column, heading in headings.items()}
    footnote = "A prior sets the marked scores." if (marked := rows.note.str.contains("prior")).any() else ""
    return table_of(caption, rows.drop(columns="note"), columns, marked, footnote)


def _pooled_plot(pooled: pd.DataFrame) -> Plot:
    def draw(figure: Figure, palette: Palette) -> None:
        axes = figure.add_subplot()
        _draw_scale(axes, pooled, palette)
        axes.set(xlabel=_AXIS, ylabel="HRC")

    parts = " Each colour is a part with a zero of its own." if pooled.part.max() > 1 else ""
    caption = f"Each HRC's score and 95% interval, over all sources, best first.{parts}"
    return Plot("pairs", caption, (WIDTH, 0.9 + min(0.24 * len(pooled), 9)), draw)


def _source_plot(table: pd.DataFrame) -> Plot:
    sources = list(table.groupby("source", sort=False))
    shown = sources[:_MOST_PANELS]
    ends = table[["score", "low", "high"]]

    def draw(figure: Figure, palette: Palette) -> None:
        for axes, (source, rows) in zip(grid_of(figure, len(shown)), shown, strict=True):
            _draw_scale(
                axes, rows.sort_values(["part", "score"], ascending=[True, False]), palette, small=True
            )
            axes.set_title(label(titled("Source", source), 22), y=1)
            axes.set(xlim=(ends.min(axis=None) - 0.3, ends.max(axis=None) + 0.3))
            axes.locator_params("x", nbins=4)
        figure.supxlabel(_AXIS, size=8.5)

    some = f" These are the first {len(shown)} of {len(sources)}." if len(shown) < len(sources) else ""
    longest = min(table.source.value_counts().max(), _MOST_NAMES // 2)
    size = grid_size(len(shown), 0.3 + 0.055 * longest)
    return Plot(
        "pairs_by_source", f"The scale of each source, which has a zero of its own.{some}", size, draw
    )


def _draw_scale(axes: Axes, rows: pd.DataFrame, palette: Palette, small: bool = False) -> None:
    heights = np.arange(len(rows))
    colours = [palette.series[(part - 1) % len(palette.series)] for part in rows.part]
    axes.hlines(
        heights, rows.low.fillna(rows.score), rows.high.fillna(rows.score), colours, lw=1.2 if small else 2
    )
    axes.scatter(rows.score, heights, 10 if small else 30, colours, linewidths=0, zorder=3)
    named = heights[:: -(-len(rows) // (_MOST_NAMES // 2 if small else _MOST_NAMES))]
    # Hundreds of ticks would take seconds to lay out, so only the longest name is one, to keep room for all.
    texts = {height: label(rows.hrc.iloc[height], 14 if small else 28) for height in named}
    longest, size = max(texts, key=lambda height: len(texts[height])), 6.5 if small else 8.5
    axes.set_yticks([longest], [texts[longest]], size=size, alpha=0)
    for height, text in texts.items():
        axes.text(
            -0.01, height, text, transform=axes.get_yaxis_transform(), ha="right", va="center", size=size,
            in_layout=False,
        )  # fmt: skip
    axes.hlines(heights, 0, 1, palette.grid, transform=axes.get_yaxis_transform(), lw=0.6, zorder=0)
    axes.set(ylim=(len(rows) - 0.4, -0.6))
    axes.spines["left"].set_visible(False)
