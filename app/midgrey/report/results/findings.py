"""What a reader most wants to know, in a few sentences."""

from collections.abc import Iterator

import pandas as pd

from midgrey.analysis.evaluation import Evaluation
from midgrey.analysis.metrics import LEVEL
from midgrey.analysis.results import Analysis
from midgrey.report.results import terms
from midgrey.report.results.panel_findings import panel_findings
from midgrey.report.results.ranking_findings import ranking_findings
from midgrey.report.results.tabulating import probability
from midgrey.words import listed

_DISCREPANCY = 0.05  # Spearman above Pearson by this much shows a linear fit failing


def key_figures(analysis: Analysis) -> list[tuple[str, str]]:
    """The figures at the head of the report, each as a value and its caption."""
    trials, people = terms.main_rows(analysis, analysis.trials), analysis.viewers
    figures = [
        (f"{(~people.rejected).sum()} of {len(people)}", "viewers kept"),
        (f"{len(trials):,}", "clips scored" if analysis.is_traces else "trials scored"),
    ]
    if terms.has_hrcs(analysis):
        figures.append((f"{trials.source.nunique()} × {trials.hrc.nunique()}", "sources × HRCs"))
    if (labs := people.lab.nunique()) > 1:
        figures.append((str(labs), "labs"))
    if trials.ci95.count():
        figures.append((f"± {terms.score_format(analysis)(trials.ci95.median())}", "typical 95% interval"))
    return figures[1:] if analysis.is_means else figures


def score_findings(analysis: Analysis, has_plan: bool = False) -> list[str]:
    """The findings on the votes. `has_plan` says that they come from a study."""
    found = [
        *ranking_findings(analysis),
        *panel_findings(analysis, has_plan),
        *_labs(analysis),
        *_effects(analysis),
    ]
    if not terms.has_hrcs(analysis) and analysis.trials.source.nunique() > 1:
        found.append(
            "Each stimulus has a single name, so sources and HRCs are not compared. To split the names, give "
            "the votes the columns source and hrc, or name a table of the clips with --clips."
        )
    return found


def _labs(analysis: Analysis) -> Iterator[str]:
    pairs, style = analysis.labs.dropna(subset="pearson"), terms.score_format(analysis)
    if len(pairs):
        pearson = " to ".join(dict.fromkeys(f"{r:.2f}" for r in (pairs.pearson.min(), pairs.pearson.max())))
        rmse = " to ".join(dict.fromkeys(map(style, (pairs.rmse.min(), pairs.rmse.max()))))
        yield f"Between labs, the scores correlate at {pearson} (Pearson) and differ by {rmse} (RMS)."


def _effects(analysis: Analysis) -> Iterator[str]:
    tested = analysis.anova.dropna(subset="p")
    main = tested[tested.effect.isin(["hrc", "source", "lab", "source x hrc"]) & (tested.design != "context")]
    for test, rows in main.groupby("test", sort=False):
        rows = rows.drop_duplicates(
            "effect", keep="last"
        )  # the sub-sample, where there is one, has every trial
        found, absent = (
            [terms.effect_name(analysis, e) for e in rows.effect[(rows.p < LEVEL) == x]]
            for x in (True, False)
        )
        halves = [f"a significant effect of {listed(found)}"] if found else []
        if absent:
            halves.append(f"no significant effect of {' or '.join(absent)}")
        yield f"The analysis of variance{f' ({test})' if test else ''} finds {', but '.join(halves)} (at 5%)."
    context = tested[tested.design == "context"].set_index("effect").p
    if "context" in context:
        shift = analysis.context.difference.mean()
        sentence = (
            f"The common HRCs score {terms.score_format(analysis)(abs(shift))} {'higher' if shift > 0 else 'lower'} "
            f"in the high test than in the low ({_p(context['context'])})."
        )
        beyond = context.get("context, beyond viewer groups")
        if beyond is None:
            yield f"{sentence} The design cannot tell context from a difference between the groups of viewers."
        else:
            verdict = "holds" if beyond < LEVEL else "is not shown"
            yield f"{sentence} Against the differences between groups of viewers, that {verdict} ({_p(beyond)})."


def _p(value: float) -> str:
    return f"p {probability(value)}" if value < 0.001 else f"p = {probability(value)}"


def best_first(evaluation: Evaluation, measure: str) -> pd.DataFrame:
    return evaluation.metrics[evaluation.metrics.measure == measure].sort_values("rmse", kind="stable")


def model_findings(analysis: Analysis, evaluation: Evaluation) -> list[str]:
    measure = evaluation.metrics.measure.iloc[0]
    table = best_first(evaluation, measure)
    best, rest = table.iloc[0], table.iloc[1:]
    found = [
        f"{best.model} predicts the viewers{' best,' if len(table) > 1 else ''} with an RMS error of "
        f"{terms.score_format(analysis)(best.rmse)} and a Pearson correlation of {best.pearson:.3f}."
    ]
    if pd.isna(best.pearson):
        return ["No model can be said to predict the viewers: the scores, or the fitted values, do not vary."]
    if pd.isna(best.rmse_dof):
        return [f"{best.n} scores are too few to judge a model: the fit has as many parameters."]
    if table.n.nunique() > 1:
        found[0] += f" The models cover different clips ({table.n.min():,} to {table.n.max():,} points)."
    if equal := list(rest.model[rest.p_best >= LEVEL]):
        found[0] += f" The F-test cannot tell it from {listed(equal)}."
    elif len(rest) and rest.p_best.notna().all():
        found[0] += " It is significantly better than every other."
    if pd.notna(best.p_null):
        verdict = "falls significantly short of" if best.p_null < LEVEL else "cannot be told from"
        found[0] += f" It {verdict} a model that predicts every mean exactly."
    if bent := list(table.model[(table.fit == "linear") & (table.spearman - table.pearson > _DISCREPANCY)]):
        found.append(
            f"For {listed(bent)}, Spearman lies well above Pearson, so a logistic fit may suit better."
        )
    return found
