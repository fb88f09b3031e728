"""How the report names measures, and how finely it prints them."""

import pandas as pd

from midgrey.analysis.results import Analysis
from midgrey.report.results.tabulating import Format, fixed

SHORT = {
    "source": "Source MOS",
    "processed": "MOS",
    "score": "Mean score",
    "difference": "DMOS",
    "dv": "DV",
    "hrr": "HRR score",
    "wins": "Share of wins",
    "jod": "JOD",
}
_LONG = {
    "source": "MOS of the source",
    "processed": "MOS",
    "score": "Mean score",
    "difference": "DMOS, source − processed",
    "hrr": "HRR score, where 100 is the reference",
    "wins": "Share of wins",
}


def axis_label(analysis: Analysis) -> str:
    return f"{_LONG[analysis.measures.main]} ({'lower' if analysis.lower_is_better else 'higher'} is better)"


def score_format(analysis: Analysis) -> Format:
    span = 100 if analysis.measures.main == "hrr" else analysis.scale.span
    return fixed(1 if span > 20 else 2 if span > 2 else 3)


def main_rows(analysis: Analysis, table: pd.DataFrame) -> pd.DataFrame:
    return table[table.measure == analysis.measures.main]


def ranked(analysis: Analysis, table: pd.DataFrame) -> pd.DataFrame:
    """The rows of the main measure, best first."""
    return main_rows(analysis, table).sort_values("mean", ascending=analysis.lower_is_better, kind="stable")


def has_hrcs(analysis: Analysis) -> bool:
    return bool((analysis.trials.hrc != "").any())


def panel_name(lab: str, quality_range: str) -> str:
    if quality_range:
        return f"lab {lab}'s {quality_range} test" if lab else f"the {quality_range} test"
    return f"lab {lab}" if lab else "the panel"


def effect_name(effect: str) -> str:
    return effect.replace(" x ", " × ").replace("hrc", "HRC")
