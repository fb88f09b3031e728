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


def _is_comparison(analysis: Analysis, measure: str) -> bool:
    is_graded_pair = analysis.is_compared or analysis.scale.bottom == -analysis.scale.top
    return is_graded_pair and measure in ("score", "processed") and analysis.is_direction_known


def short(analysis: Analysis, measure: str = "") -> str:
    """The name of a measure, by default the main one."""
    measure = measure or analysis.measures.main
    return "Comparison score" if _is_comparison(analysis, measure) else SHORT[measure]


def direction(analysis: Analysis) -> str:
    """Which end is better, or nothing where the votes do not say."""
    better = "lower" if analysis.lower_is_better else "higher"
    return f"{better} is better" if analysis.is_direction_known else ""


def ends(analysis: Analysis) -> tuple[str, str]:
    """The words for the first and the last place of a ranking."""
    return ("best", "worst") if analysis.is_direction_known else ("lowest", "highest")


def axis_label(analysis: Analysis) -> str:
    main = analysis.measures.main
    name = short(analysis) if _is_comparison(analysis, main) else _LONG[main]
    return f"{name} ({direction(analysis)})" if analysis.is_direction_known else name


def score_format(analysis: Analysis) -> Format:
    span = 100 if analysis.measures.main == "hrr" else analysis.scale.span
    return fixed(1 if span > 20 else 2 if span > 2 else 3)


def main_rows(analysis: Analysis, table: pd.DataFrame) -> pd.DataFrame:
    return table[table.measure == analysis.measures.main]


def ranked(analysis: Analysis, table: pd.DataFrame) -> pd.DataFrame:
    """The rows of the main measure, best first."""
    by = ranked_by(analysis) if "adjusted" in table else "mean"
    return main_rows(analysis, table).sort_values(by, ascending=analysis.lower_is_better, kind="stable")


def is_partial(analysis: Analysis) -> bool:
    """Whether some source has no score with some HRC."""
    trials = main_rows(analysis, analysis.trials)
    return bool(len(trials) < trials.source.nunique() * trials.hrc.nunique())


def ranked_by(analysis: Analysis) -> str:
    """The column that ranks HRCs and sources. Plain means would favour those that met easy partners."""
    can_adjust = main_rows(analysis, analysis.hrcs).adjusted.notna().all()
    return "adjusted" if can_adjust and is_partial(analysis) else "mean"


def order(analysis: Analysis) -> str:
    """How a caption says what comes first."""
    if ranked_by(analysis) == "adjusted":
        return f"{ends(analysis)[0]} first by the adjusted mean"
    return "in order of their means" if is_partial(analysis) else f"{ends(analysis)[0]} first"


def has_hrcs(analysis: Analysis) -> bool:
    return bool((analysis.trials.hrc != "").any())


def panel_name(lab: str, quality_range: str) -> str:
    if quality_range:
        return f"lab {lab}'s {quality_range} test" if lab else f"the {quality_range} test"
    return f"lab {lab}" if lab else "the panel"


def effect_name(analysis: Analysis, effect: str) -> str:
    """An effect of the analysis of variance. Where stimuli have single names, no sources are known."""
    effect = effect if has_hrcs(analysis) else effect.replace("source", "stimulus")
    return effect.replace(" x ", " × ").replace("hrc", "HRC")
