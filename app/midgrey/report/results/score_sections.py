"""The report's sections on the votes."""

from functools import partial

import pandas as pd

from midgrey.analysis.erratic import erratic_viewers
from midgrey.analysis.metrics import LEVEL
from midgrey.analysis.results import Analysis
from midgrey.analysis.scores import summarize_by
from midgrey.report.results import score_plots, terms
from midgrey.report.results.category_plot import category_shares
from midgrey.report.results.document import Block, Section, Table
from midgrey.report.results.tabulating import (
    COUNT,
    FINE,
    Columns,
    fixed,
    percent,
    probability,
    table_of,
)

_DESIGNS = {
    "all trials": "Repeated-measures analysis of variance",
    "common trials": "Analysis of variance on the trials that every lab ran",
    "balanced sub-sample": "Analysis of variance on a balanced sub-sample of viewers",
    "context": "Analysis of variance on the trials common to the high and the low test",
}


def scores(analysis: Analysis) -> Section:
    """The section on the scores, by HRC and by source."""
    blocks: list[Block] = [score_plots.ranking(analysis)]
    if terms.has_hrcs(analysis):
        blocks += [
            _by_factor(analysis, analysis.hrcs, "hrc", "HRC"),
            score_plots.heat_map(analysis),
            _by_factor(analysis, analysis.sources, "source", "Source"),
        ]
    if len(analysis.categories):
        blocks.append(category_shares(analysis))
    return Section("Scores", blocks)


def _score_columns(analysis: Analysis) -> Columns:
    style, main = terms.score_format(analysis), analysis.measures.main
    others = [name for name in terms.SHORT if name != main]
    return {
        **({} if analysis.is_means else {"n": ("Viewers", COUNT)}),
        "mean": (terms.short(analysis), style),
        **({"adjusted": ("Adjusted", style)} if terms.ranked_by(analysis) == "adjusted" else {}),
        "ci95": ("95% interval", lambda value: f"± {style(value)}"),
        "ci95_t": ("By Student's t", lambda value: f"± {style(value)}"),
        "sd": ("SD", style),
        "everyone": ("With the rejected", style),
        **{f"{name} mean": (terms.SHORT[name], style) for name in others},
    }


def _beside_other_measures(table: pd.DataFrame, rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    return rows.join(table.pivot(index=keys, columns="measure", values="mean").add_suffix(" mean"), on=keys)


def _by_factor(analysis: Analysis, table: pd.DataFrame, factor: str, noun: str) -> Table:
    rows = _beside_other_measures(table, terms.ranked(analysis, table), [factor])
    if analysis.viewers.rejected.any():
        everyone = summarize_by(analysis.measures.matrices[analysis.measures.main], factor)
        rows["everyone"] = rows[factor].map(everyone["mean"])
    columns: Columns = {factor: noun, "trials": ("Trials", COUNT), **_score_columns(analysis)}
    return table_of(f"Scores by {noun.replace('Source', 'source')}, {terms.order(analysis)}", rows, columns)


def traces(analysis: Analysis) -> Section:
    """The section on continuous scores over time."""
    blocks: list[Block] = [score_plots.traces(analysis)] if analysis.is_traces else []
    if len(clips := analysis.clip_scores):
        wide = clips.pivot(index=["source", "hrc"], columns="offset", values="mean")
        wide = wide.reindex(pd.MultiIndex.from_frame(clips[["source", "hrc"]].drop_duplicates()))
        columns: Columns = {"source": "Source", "hrc": "HRC"}
        columns |= {str(offset): (f"At {offset / 2:g} s", fixed(1)) for offset in wide.columns}
        if analysis.measures.main == "hrr":
            blocks.append(table_of("NTIA's clip scores", wide.rename(columns=str).reset_index(), columns))
        else:
            blocks.append(
                "NTIA's form of the traces is in scores.csv, and its clip scores in clip_scores.csv."
            )
    return Section("Quality over time", blocks)


def viewers(analysis: Analysis) -> Section:
    """The section on the viewers and their screening."""
    people, style = analysis.viewers, terms.score_format(analysis)
    blocks: list[Block] = [score_plots.viewers(analysis)] if people.inconsistency.count() > 1 else []
    counts = {
        "viewers": "Viewers",
        "rejected": "Rejected",
        "kept": "Kept",
        "needed": "Needed",
        "more": "More needed",
    }
    heads: Columns = {"lab": "Lab", "range": "Test", **{name: (text, COUNT) for name, text in counts.items()}}
    if not analysis.options.viewers_needed:
        del heads["needed"], heads["more"]
    is_short = (analysis.head_count.more > 0) & ("more" in heads)
    blocks.append(table_of("Valid viewers", analysis.head_count, heads, is_short))
    if people.rejected.any():
        columns: Columns = {"subject": "Subject", "lab": "Lab", "reason": "Verdict"}
        blocks.append(table_of("Rejected viewers", people[people.rejected], columns))
    steady = people.inconsistency.median()
    if len(odd := people.loc[erratic_viewers(people, analysis.measures.matrices[analysis.measures.cast])]):
        columns = {"subject": "Subject", "lab": "Lab", "inconsistency": ("Inconsistency", style)}
        footnote = (
            f"The panel's median is {style(steady)}. Correlation screening is stricter with such viewers."
        )
        blocks.append(
            table_of("Viewers who count, but scatter far more than the rest", odd, columns, (), footnote)
        )
    return Section("Viewers", blocks)


def labs(analysis: Analysis) -> Section:
    """The section that compares each lab with the others."""
    if analysis.labs.empty:
        return Section("Lab against lab", [])
    style = terms.score_format(analysis)
    columns: Columns = {
        "test": "Test",
        "lab_a": "Lab",
        "lab_b": "Against",
        "n": ("Points", COUNT),
        "pearson": ("Pearson", FINE),
        "spearman": ("Spearman", FINE),
        "rmse": ("RMS error", style),
        "weighted_rmse": ("Weighted", fixed(2)),
        "outlier_ratio": ("Outliers", percent),
        "mean_difference": ("Offset", style),
    }
    footnote = (
        "The weighted RMS error measures each difference in its own standard error, and an outlier lies over "
        "two of them off. Labs that differ only by chance give about 1 and about 5%."
    )
    table = table_of("Agreement between labs", analysis.labs, columns, (), footnote)
    return Section("Lab against lab", [score_plots.lab_against_lab(analysis), table])


def variance(analysis: Analysis) -> Section:
    table = analysis.anova.assign(
        **{x: analysis.anova[x].map(partial(terms.effect_name, analysis)) for x in ("effect", "error")}
    )
    columns: Columns = {
        "effect": "Effect",
        "error": "Tested against",
        "df": ("df", COUNT),
        "error_df": ("Error df", COUNT),
        "f": ("F", fixed(2)),
        "p": ("p", probability),
        "partial_eta2": ("Partial η²", fixed(2)),
    }
    blocks: list[Block] = []
    for (test, design), rows in table.groupby(["test", "design"], sort=False):
        if design == "context":
            blocks.append(score_plots.context(analysis))
        caption = _DESIGNS[design] + (f" ({test})" if test and design != "context" else "")
        blocks.append(
            table_of(caption, rows, columns, rows.p < LEVEL, "Marked effects are significant at 5%.")
        )
    return Section(
        "Analysis of variance",
        blocks or ["There is none: too few viewers share two trials, or the trials are too many."],
    )


def appendix(analysis: Analysis) -> Section:
    keys, style = ["source", "hrc"], terms.score_format(analysis)
    trials = _beside_other_measures(analysis.trials, terms.main_rows(analysis, analysis.trials), keys)
    if analysis.viewers.rejected.any():
        everyone = terms.main_rows(analysis, analysis.scores_all).groupby(keys)["mean"].mean()
        trials = trials.join(everyone.rename("everyone"), on=keys)
    names: Columns = {"source": "Source" if terms.has_hrcs(analysis) else "Stimulus", "hrc": "HRC"}
    caption = "Every clip, averaged over time" if analysis.is_traces else "Every trial"
    people = analysis.viewers
    columns: Columns = {
        "subject": "Subject",
        "lab": "Lab",
        "range": "Test",
        "verdict": "Verdict",
        "missing": ("Missing", COUNT),
        "above": ("Far above", COUNT),
        "below": ("Far below", COUNT),
        "correlation": ("Correlation", FINE),
        "hrc_correlation": ("Over HRCs", FINE),
        "bias": ("Bias", style),
        "inconsistency": ("Inconsistency", style),
        "delay": ("Delay, s", lambda samples: fixed(1)(samples / 2)),
        "repeat_difference": ("Change on repeats", style),
    }
    verdicts = people.assign(verdict=people.rejected.map({True: "Rejected", False: "Kept"}))
    footnote = "viewers.csv gives each verdict in words."
    return Section(
        "Appendix",
        [
            table_of(caption, trials, {**names, **_score_columns(analysis)}),
            *(
                []
                if analysis.is_means
                else [table_of("Every viewer", verdicts, columns, people.rejected, footnote)]
            ),
        ],
    )
