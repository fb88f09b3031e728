"""What a reader most wants to know, in a few sentences."""

from collections.abc import Iterator

import pandas as pd

from midgrey.analysis.evaluation import Evaluation
from midgrey.analysis.metrics import LEVEL
from midgrey.analysis.results import Analysis
from midgrey.report.results import terms
from midgrey.report.results.tabulating import probability
from midgrey.words import counted, listed, titled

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
    return figures


def score_findings(analysis: Analysis) -> list[str]:
    return [*_ranking(analysis), *_panel(analysis), *_labs(analysis), *_effects(analysis)]


def _ranking(analysis: Analysis) -> Iterator[str]:
    style, by_hrc = terms.score_format(analysis), terms.has_hrcs(analysis)
    table = terms.ranked(analysis, analysis.hrcs if by_hrc else analysis.sources)
    names = [titled("HRC", hrc) for hrc in table.hrc] if by_hrc else list(table.source)
    scores = [style(row.mean) + (f" ± {style(row.ci95)}" if row.n > 1 else "") for row in table.itertuples()]
    measure = terms.SHORT[analysis.measures.main].replace("Mean", "mean")
    direction = f"{measure}; {'lower' if analysis.lower_is_better else 'higher'} is better"
    if len(table) == 1:
        yield f"{names[0]} scored {scores[0]} ({direction})."
    elif table["mean"].max() - table["mean"].min() < 1e-9:
        yield f"Every {'HRC' if by_hrc else 'stimulus'} scored {style(table['mean'].iloc[0])} ({direction})."
    else:
        gaps = (table["mean"] - table["mean"].iloc[0]).abs() - table.ci95 - table.ci95.iloc[0]
        near = [name for name, gap in zip(names[1:], gaps.iloc[1:], strict=True) if gap < 0]
        overlap = f" The interval of {names[0]} overlaps that of {listed(near, 4)}." if near else ""
        yield f"{names[0]} scored best, at {scores[0]}, and {names[-1]} worst, at {scores[-1]} ({direction}).{overlap}"
    sources = terms.ranked(analysis, analysis.sources)
    if by_hrc and len(sources) > 1 and style(sources["mean"].iloc[0]) != style(sources["mean"].iloc[-1]):
        best, worst = sources.iloc[0], sources.iloc[-1]
        yield (
            f"Over the HRCs, {titled('source', worst.source)} fared worst ({style(worst['mean'])}) and "
            f"{titled('source', best.source)} best ({style(best['mean'])})."
        )


def _panel(analysis: Analysis) -> Iterator[str]:
    people, heads = analysis.viewers, analysis.head_count
    rejected = list(people.index[people.rejected])
    if rejected:
        moved = largest_change(analysis)
        sentence = (
            f"{len(rejected)} of {counted(len(people), 'viewer')} {'was' if len(rejected) == 1 else 'were'} "
            f"rejected: {listed(rejected, 8)}."
        )
        if moved > 0:
            sentence += (
                f" Keeping all would move no score by more than {terms.score_format(analysis)(moved)}."
            )
    elif analysis.options.screening == "none":
        sentence = f"The viewers were not screened, so all {len(people)} count."
    else:
        sentence = f"The screening rejected none of the {counted(len(people), 'viewer')}."
    yield sentence if len(people) > 1 else "There is one viewer, so there is no screening and no interval."
    each = " in each lab" if heads.lab.nunique() > 1 else ""
    short = [
        f"{terms.panel_name(row.lab, row.range) if len(heads) > 1 else 'the test'} needs {row.more} more"
        for row in heads.itertuples()
        if row.more
    ]
    asked = f"The plan asks for {counted(heads.needed.iloc[0], 'valid viewer')}{each}"
    yield f"{asked}: {listed(short)}." if short else f"{asked}, and no more are needed."


def largest_change(analysis: Analysis) -> float:
    keys = ["source", "hrc", "offset"]
    both = terms.main_rows(analysis, analysis.scores).merge(
        terms.main_rows(analysis, analysis.scores_all), on=keys
    )
    return float((both.mean_x - both.mean_y).abs().max())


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
            [terms.effect_name(e) for e in rows.effect[(rows.p < LEVEL) == x]] for x in (True, False)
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
    pearson = f" and a Pearson correlation of {best.pearson:.3f}" if pd.notna(best.pearson) else ""
    found = [
        f"{best.model} predicts the viewers{' best,' if len(table) > 1 else ''} with an RMS error of "
        f"{terms.score_format(analysis)(best.rmse)}{pearson}."
    ]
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
