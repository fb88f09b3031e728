"""The findings on which HRC, source or stimulus scored best and worst."""

from collections.abc import Iterator

import pandas as pd

from midgrey.analysis.arrays import TINY
from midgrey.analysis.results import Analysis
from midgrey.report.results import terms
from midgrey.report.results.short_names import short_names
from midgrey.words import listed, titled


def ranking_findings(analysis: Analysis) -> Iterator[str]:
    """The two ends of the ranking, and what a reader must know before quoting them."""
    by_hrc = terms.has_hrcs(analysis)
    table = _named(analysis, "hrc" if by_hrc else "source")
    yield _leading(analysis, table, "HRC" if by_hrc else "stimulus")
    if by_hrc:
        yield from _sources(analysis)
    if not analysis.is_direction_known:
        yield (
            "Some scores are negative, and the votes do not say which end is better. Say so with --measure "
            "difference if lower is, or with --scale BOTTOM:TOP if higher is."
        )


def _named(analysis: Analysis, factor: str) -> pd.DataFrame:
    """The ranked table, with each row's `title` in a sentence and the `value` that it is ranked by."""
    table = terms.ranked(analysis, analysis.hrcs if factor == "hrc" else analysis.sources)
    titles = table[factor].map(short_names(table[factor]))
    if terms.has_hrcs(analysis):
        titles = titles.map(lambda name: titled("HRC" if factor == "hrc" else "source", name))
    return table.assign(title=titles, value=table[terms.ranked_by(analysis)])


def _ends(table: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows that tie for the first place, and those that tie for the last."""
    first, last = (table[(table.value - table.value.iloc[end]).abs() < TINY] for end in (0, -1))
    return first, last


def _leading(analysis: Analysis, table: pd.DataFrame, noun: str) -> str:
    style, is_adjusted = terms.score_format(analysis), terms.ranked_by(analysis) == "adjusted"
    measure = terms.short(analysis).replace("Mean", "mean").replace("Comparison", "comparison")
    unit = "; ".join(filter(None, [measure, terms.direction(analysis)]))

    def score(rows: pd.DataFrame) -> str:
        row = rows.iloc[0]
        has_interval = len(rows) == 1 and pd.notna(row.ci95) and not is_adjusted
        return style(row.value) + (f" ± {style(row.ci95)}" if has_interval else "")

    first, last = _ends(table)
    if len(table) == 1:
        return f"{table.title.iloc[0]} scored {score(table)} ({unit})."
    is_confounded = terms.is_partial(analysis) and not is_adjusted
    top, bottom = terms.ends(analysis)
    if is_confounded:
        top, bottom = ("lowest", "highest") if analysis.lower_is_better else ("highest", "lowest")
    if len(first) == len(table):
        sentence = f"Every {noun} scored {score(table)} ({unit})."
    else:
        sentence = (
            f"{listed(first.title, 3)} scored {top}, at {score(first)}, and {listed(last.title, 3)} {bottom}, "
            f"at {score(last)} ({unit})."
        )
    if is_adjusted:
        return f"{sentence} The HRCs did not all meet the same sources, so the sources' effect is taken out."
    if is_confounded:
        return f"{sentence} That is no ranking: some HRCs share no source, so the sources may be the cause."
    rest, leader = table.iloc[len(first) :], table.iloc[0]
    if near := list(rest.title[(rest.value - leader.value).abs() < rest.ci95 + leader.ci95]):
        sentence += f" The interval of {leader.title} overlaps that of {listed(near, 4)}."
    return sentence


def _sources(analysis: Analysis) -> Iterator[str]:
    table, style = _named(analysis, "source"), terms.score_format(analysis)
    is_adjusted = terms.ranked_by(analysis) == "adjusted"
    first, last = _ends(table)
    top, bottom = terms.ends(analysis)
    scores = style(first.value.iloc[0]), style(last.value.iloc[0])
    if scores[0] != scores[1] and (is_adjusted or not terms.is_partial(analysis)):
        opening = "With the HRCs' effect taken out" if is_adjusted else "Over the HRCs"
        yield (
            f"{opening}, {listed(last.title, 3)} {'fared' if analysis.is_direction_known else 'scored'} "
            f"{bottom} ({scores[1]}) and {listed(first.title, 3)} {top} ({scores[0]})."
        )
