"""The whole analysis, from a long table of votes to the tables of results."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from midgrey.analysis import anova, categories, comparisons, completeness, designs, labs, viewers
from midgrey.analysis.choices import counting, scales
from midgrey.analysis.choices.verdicts import judge
from midgrey.analysis.differences import compare_hrcs
from midgrey.analysis.encoders.verdict import Verdict, compare_encoders
from midgrey.analysis.erratic import with_scatter_named
from midgrey.analysis.measures import Measures, derive_measures
from midgrey.analysis.options import Options
from midgrey.analysis.panel import Matrix, Panel, build_panel, clip_means, level, voted
from midgrey.analysis.recovery import Recovery, recover
from midgrey.analysis.score_tables import factor_table, gaps, score_table, stacked
from midgrey.analysis.scores import summarize
from midgrey.analysis.votes import MEANS, are_differences, checked_scale, tidy
from midgrey.errors import MidgreyError
from midgrey.progress import Progress, part, silent
from midgrey.study.encodes import Encode
from midgrey.study.scale import Scale
from midgrey.words import counted

_ORDER = ("source", "processed", "score", "difference", "dv", "hrr", "wins")
_NEEDED, _NEEDED_FOR_TRACES = 15, 24
_NO_VERDICT = (
    "There is no verdict on the encoders: BD-rate needs scores, and a share of wins depends on the rivals that a "
    "clip met. Compare the clips on their JOD scale."
)
_CONTEXT = ["hrc", "low", "low_ci95", "high", "high_ci95", "difference", "ci95"]


@dataclass(frozen=True)
class Analysis:
    """The results of analysing a test's votes.

    The tables are described in docs/analysis.md. All but `scores_all` leave rejected viewers out.
    """

    scores: pd.DataFrame
    scores_all: pd.DataFrame
    trials: pd.DataFrame
    hrcs: pd.DataFrame
    sources: pd.DataFrame
    clip_scores: pd.DataFrame
    viewers: pd.DataFrame
    head_count: pd.DataFrame
    labs: pd.DataFrame
    anova: pd.DataFrame
    context: pd.DataFrame
    pairs: pd.DataFrame
    categories: pd.DataFrame
    differences: pd.DataFrame
    verdict: Verdict
    measures: Measures
    scale: Scale
    options: Options
    is_traces: bool
    is_simulated: bool
    is_compared: bool  # each vote sets one HRC against another
    lower_is_better: bool  # on the main measure
    notes: list[str]
    guesses: Sequence[str] = ()  # made in reading the votes

    @property
    def is_choices(self) -> bool:
        """Whether the votes are choices between two clips, so that `pairs` leads the results."""
        return self.measures.main == "wins"

    @property
    def is_means(self) -> bool:
        """Whether the input held each clip's mean, and no single votes."""
        return list(self.viewers.subject) == [MEANS]

    @property
    def is_direction_known(self) -> bool:
        """False for unnamed scores of which some are negative: `lower_is_better` is then only a guess."""
        return not (self.measures.main == "score" and self.lower_is_better)

    @property
    def encoders(self) -> pd.DataFrame:
        """Each codec's BD-rate and BD-score against the anchor."""
        return self.verdict.table

    def kept(self, measure: str) -> Matrix:
        """The votes of the viewers who count."""
        return self.measures.matrices[measure].loc[:, ~self.viewers.rejected]


def analyze_votes(
    votes: pd.DataFrame,
    options: Options,
    scale: Scale | None = None,
    progress: Progress = silent,
    encodes: Sequence[Encode] = (),
) -> Analysis:
    """Screen the viewers of a long table of votes, and work out every table of results."""
    progress("Sorting the votes", 0)
    table = tidy(votes)
    is_signed = (scale is None or scale.inferred) and bool(are_differences(table).any())
    if scale is None or not scale.inferred:
        scale = checked_scale(table, scale, lambda row: f"Row {votes.index[row]}")
    is_compared, choices = comparisons.are_comparisons(table), None
    if is_compared and (table.against[table.kind.eq("test") & table.score.notna()] == "").any():
        raise MidgreyError("The votes mix comparisons with single scores. Analyse the two kinds separately.")
    if comparisons.needs_scaling(table, scale):
        choices, notes = counting.choices_of(table, scale)
        panel = build_panel(counting.win_shares(choices))
        measures = Measures({"wins": panel.votes["score"]}, "wins", "wins", notes=notes)
    else:
        panel = build_panel(table)
        measures = derive_measures(panel, scale, options, is_compared)
    matrices = {name: measures.matrices[name] for name in _ORDER if name in measures.matrices}
    lower_is_better = measures.main == "difference" or (measures.main == "score" and is_signed)

    progress("Screening the viewers", 0.4)
    recovered = {name: recover(matrix.to_numpy()) for name, matrix in matrices.items()}
    is_single_stimulus = options.single_stimulus
    if is_single_stimulus is None:
        is_single_stimulus = measures.main == "score" or measures.reference is not None
    is_paired = not panel.is_traces and (is_signed or not is_single_stimulus)
    if choices is None:
        people, notes = _viewers(panel, measures, recovered[measures.cast], is_paired, options)
        pairs = pd.DataFrame(columns=scales.COLUMNS)
    else:
        people, pairs, notes = _scaled(choices, panel, options, part(progress, 2, 5))
    kept = {name: matrix.loc[:, ~people.rejected] for name, matrix in matrices.items()}

    progress("Scoring", 0.6)
    is_means = list(people.subject) == [MEANS]
    scores = score_table(kept, recovered, measures.reference, is_means)
    trials = {name: summarize(clip_means(matrix)) for name, matrix in kept.items()}
    notes = [*measures.notes, *notes, *gaps(matrices[measures.cast], trials[measures.cast], is_means)]
    is_graded = not panel.is_traces and not lower_is_better and choices is None and not is_means
    grades = categories.categories_of(matrices[measures.cast], scale) if is_graded else ()

    progress("Comparing labs", 0.8)
    # A share of wins depends on the rivals that a viewer met, so it is no ground for these tests.
    tested = kept[measures.main] if choices is None else kept[measures.main][:0]
    lab_table, anova_table, context, more = _comparisons(tested, people, measures.main)
    differences, untested = compare_hrcs(tested, measures.main)
    if choices is None:
        verdict = compare_encoders(tested, encodes, options.anchor, measures.main, lower_is_better)
    else:
        verdict = Verdict(
            notes=[_NO_VERDICT] if options.anchor or any(each.codec for each in encodes) else []
        )
    notes += [*untested, *verdict.notes]
    needed = options.viewers_needed or (_NEEDED_FOR_TRACES if panel.is_traces else _NEEDED)
    at_clip_ends = (scores.measure == "hrr") & scores.offset.isin(options.clip_offsets)
    return Analysis(
        scores=scores,
        scores_all=score_table(matrices, recovered, measures.reference, is_means)
        if people.rejected.any()
        else scores,
        trials=stacked(trials, is_means),
        hrcs=factor_table(kept, trials, "hrc", is_means),
        sources=factor_table(kept, trials, "source", is_means),
        clip_scores=scores[at_clip_ends].reset_index(drop=True),
        viewers=people,
        head_count=viewers.head_count(people, needed),
        labs=lab_table,
        anova=anova_table,
        context=context,
        pairs=pairs,
        categories=categories.shares(kept[measures.cast], grades),
        differences=differences,
        verdict=verdict,
        measures=measures,
        scale=scale,
        options=options,
        is_traces=panel.is_traces,
        is_simulated="simulated" in votes and bool(votes.simulated.eq(True).any()),
        is_compared=is_compared,
        lower_is_better=lower_is_better,
        notes=notes + more,
    )


def _scaled(
    choices: pd.DataFrame, panel: Panel, options: Options, progress: Progress
) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    """The verdicts on viewers who made choices, the scales of those who count, and any warnings."""
    found, notes = judge(choices, panel.viewers.index, options)
    people = panel.viewers[["subject", "lab"]].join(found[["rejected", "reason"]])
    people = people.assign(bias=np.nan, inconsistency=np.nan, range=panel.viewers.range, votes=found.votes)
    people = people.assign(missing=np.nan).join(found[["agreement", "first_side", "doubt"]])
    pairs, more = scales.scale_choices(choices[~found.rejected.to_numpy()[choices.viewer]], progress)
    return people, pairs, notes + more


def _viewers(
    panel: Panel, measures: Measures, recovered: Recovery, is_paired: bool, options: Options
) -> tuple[pd.DataFrame, list[str]]:
    cast = measures.matrices[measures.cast]
    incomplete = completeness.incomplete(panel, measures.cast, options.failures_allowed)
    screened = measures.matrices[measures.screened]
    verdicts, notes = viewers.screen(panel, screened, incomplete, is_paired, options)
    has_votes = pd.concat([matrix.notna().any() for matrix in measures.matrices.values()], axis=1).any(axis=1)
    unjudged = has_votes & screened.isna().all()
    verdicts.loc[unjudged, ["rejected", "reason"]] = [
        False,
        f"Kept unscreened: has no {measures.main} scores.",
    ]
    table = panel.viewers[["subject", "lab"]].assign(
        rejected=verdicts.rejected,
        reason=verdicts.reason,
        bias=recovered.bias,
        inconsistency=recovered.inconsistency,
        range=panel.viewers.range,
        votes=cast.count(),
        missing=completeness.missing_votes(cast, panel.viewers).sum(axis=0),
    )
    table = table.join(verdicts.drop(columns=["rejected", "reason"]))
    table = table.astype({name: "Int64" for name in ("above", "below") if name in table})
    table["reason"] = with_scatter_named(table, cast)
    unknown = table.inconsistency.isna() & (table.votes > 0)
    table.loc[unknown, "reason"] += " Too few of their trials are shared to measure their inconsistency."
    if measures.delays is not None:
        table["delay"] = measures.delays
    if measures.cast in panel.repeats:
        first = panel.votes[measures.cast].reindex(cast.index)
        table = table.join(viewers.repeat_consistency(first, panel.repeats[measures.cast]))
    return table, notes


def _comparisons(
    matrix: Matrix, people: pd.DataFrame, measure: str
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame, list[str]]:
    """Lab against lab and the analysis of variance, test by test; then the effect of context."""
    trials = clip_means(matrix)
    pairs, tables, notes = [], [], []
    for name, members in viewers.tests(matrix, people):
        pairs.append(labs.compare_labs(matrix[members], people.lab).assign(test=name))
        own = voted(trials[members])
        if designs.is_too_large(own, people.lab):
            notes.append(f"{counted(len(own), 'trial')} are too many for the analysis of variance.")
        else:
            tables += [table.assign(test=name) for table in designs.analyses_of_variance(own, people.lab)]
    context = pd.DataFrame(columns=_CONTEXT)
    if (found := designs.context_effect(trials, people)) and any(level(trials, "hrc")):
        tables.append(found[0].assign(test="low and high"))
        context = found[1]
    return (
        _joined(pairs, [*labs.COLUMNS[:-1], "test"], measure),
        _joined(tables, [*anova.COLUMNS[:-1], "test", "design"], measure),
        context,
        notes,
    )


def _joined(tables: list[pd.DataFrame], columns: list[str], measure: str) -> pd.DataFrame:
    filled = [table for table in tables if len(table)]
    table = pd.concat(filled, ignore_index=True) if filled else pd.DataFrame(columns=[*columns, "note"])
    return table.assign(measure=measure)[[*columns, "measure", "note"]]
