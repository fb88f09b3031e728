"""The verdict on the encoders: the report's opening sentences, and the section behind them."""

from typing import Any

import numpy as np
import pandas as pd

from midgrey.analysis.encoders.verdict import OVERALL, RESAMPLES
from midgrey.analysis.results import Analysis
from midgrey.analysis.student import MOST_VIEWERS
from midgrey.report.results import terms
from midgrey.report.results.document import Block, Section, Table
from midgrey.report.results.encoder_plot import rate_plot
from midgrey.report.results.tabulating import COUNT, fixed, table_of
from midgrey.words import counted


def findings(analysis: Analysis) -> list[str]:
    """A sentence or two on each codec against the anchor, the greatest saving first."""
    table = analysis.encoders
    overall = table[table.source == OVERALL].sort_values("bd_rate", kind="stable")
    guessed = "" if analysis.is_direction_known else " This takes lower scores as better, which is a guess."
    return [
        _finding(row, int((table.codec == row.codec).sum()) - 1) + guessed for row in overall.itertuples()
    ]


def section(analysis: Analysis) -> Section:
    """Score against bit rate, and the table of BD-rates. It is empty where no clip has both a codec and a rate."""
    blocks: list[Block] = [rate_plot(analysis)] if analysis.verdict.codecs else []
    if len(analysis.encoders):
        blocks += [_table(analysis), _method(analysis)]
    return Section("Encoders", blocks)


def _finding(row: Any, sources: int) -> str:
    if np.isnan(row.bd_rate):
        return f"There is no figure for the bits that {row.codec} needs against {row.anchor}. {row.note}"
    sign, word = (-1, "fewer") if row.bd_rate < 0 else (1, "more")
    low, high = sorted((sign * row.low, sign * row.high))
    percent = fixed(1 if abs(row.bd_rate) < 1 or 0 < abs(low) < 1 else 0)
    claim = f"{percent(abs(row.bd_rate))}% {word} bits than {row.anchor} for the same score"
    if row.sources < sources:
        claim += f", on the {row.sources} of {sources} sources that give a figure"
    if np.isnan(low):
        return f"{row.codec} seems to need {claim}. {row.note}"
    sentence = f"{row.codec} needs {claim} (95%: {percent(low)} to {percent(high)})."
    if low > 0 or low == high:
        return sentence
    if pd.isna(row.more_viewers):
        outlook = f"even {MOST_VIEWERS:,} viewers would hardly show so small a difference"
    else:
        more = counted(_rough(row.more_viewers), "more viewer")
        outlook = f"if the difference is as it looks, it would take about {more}"
    return f"{sentence.replace(' needs ', ' may need ', 1)} That is not yet settled: {outlook}."


def _rough(count: int) -> int:
    return int(count) if count < 20 else int(float(f"{count:.2g}"))


def _table(analysis: Analysis) -> Table:
    table, style = analysis.encoders, terms.score_format(analysis)
    names = table.source.replace(OVERALL, "Mean over sources")
    shown = table.assign(source=names, remark=table.note).drop(columns="note")
    direction = "below" if analysis.lower_is_better else "above"
    return table_of(
        f"Each codec against {analysis.verdict.anchor}",
        shown,
        {
            "codec": "Codec",
            "source": "Source",
            "bd_rate": ("BD-rate, %", fixed(1)),
            "low": ("95% from", fixed(1)),
            "high": ("to", fixed(1)),
            "bd_score": ("BD-score", style),
            "more_viewers": ("More viewers needed", COUNT),
            "remark": "Note",
        },
        marked=list(table.source == OVERALL),
        footnote=f"A BD-rate below zero saves bits. A BD-score {direction} zero is better at the same bit rate.",
    )


def _method(analysis: Analysis) -> str:
    return (
        "A codec's curve joins those of its points that no other of them beats in both bit rate and score. "
        f"BD-rate is the mean gap in log bit rate to the curve of {analysis.verdict.anchor}, across the scores "
        "that both reach, by piecewise cubic interpolation (PCHIP). BD-score is the mean gap in score across the "
        f"bit rates that both reach. The intervals come from {RESAMPLES:,} resamples of the viewers, widened by "
        "Student's t. They hold for these sources: other material may give another saving. Where an interval "
        "includes zero, the table says how many more viewers would settle it four times in five."
    )
