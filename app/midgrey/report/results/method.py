"""The report's account of how the votes were analysed."""

from collections.abc import Sequence

from midgrey.analysis.evaluation import Evaluation
from midgrey.analysis.results import Analysis
from midgrey.analysis.score_tables import UNWEIGHTED
from midgrey.report.results import choice_sections, terms
from midgrey.report.results.document import Table
from midgrey.report.results.tabulating import facts
from midgrey.words import counted, listed


def analysis_method(
    analysis: Analysis, evaluation: Evaluation | None, inputs: Sequence[str], inferences: Sequence[str]
) -> Table:
    choices = [("Screening", choice_sections.SCREENING), ("Scores", choice_sections.SCALING)]
    return facts(
        "How the votes were analysed",
        [
            ("Votes", " ".join([f"From {listed(inputs, 12)}.", *inferences])),
            *(choices if analysis.is_choices else _scoring(analysis)),
            ("Models", _models(analysis, evaluation) if evaluation else ""),
        ],
    )


def _scoring(analysis: Analysis) -> list[tuple[str, str]]:
    if analysis.is_means:
        return [
            ("Scale", _scale(analysis)),
            ("Scores", "The file's own means."),
            ("Ranking", _ranking(analysis)),
        ]
    return [
        ("Scale", _scale(analysis)),
        ("Traces", _traces(analysis)),
        ("Screening", _screening(analysis)),
        ("Missing votes", _missing(analysis)),
        (
            "Scores",
            "Training and stabilization trials are left out, and a repeated trial counts once. Standard "
            "deviations divide by N − 1, and the 95% interval is 1.96 × SD / √N. For an HRC or a source, "
            "N is the number of viewers, and each gives one value.",
        ),
        ("DV", _dv(analysis)),
        ("Ranking", _ranking(analysis)),
        ("Bias", _bias(analysis)),
        ("Analysis of variance", _variance(analysis)),
    ]


def _ranking(analysis: Analysis) -> str:
    if terms.ranked_by(analysis) != "adjusted":
        return ""
    return (
        "Not every source met every HRC. An adjusted mean is the mean over all of them, where each trial's "
        "score is fitted by least squares as the sum of its source's effect and its HRC's."
    )


def _bias(analysis: Analysis) -> str:
    sentence = "Bias and inconsistency follow Li et al. (2020), and are estimated from all viewers."
    if analysis.scores_all.note.str.contains(UNWEIGHTED, regex=False).any():
        sentence += (
            " Where scores.csv says so, the model's weights broke down, and all viewers weigh the same."
        )
    return sentence


def _dv(analysis: Analysis) -> str:
    if "dv" not in analysis.measures.matrices:
        return ""
    above = "were crushed, as 7 DV / (2 + DV) does on five grades" if analysis.options.crush else "stand"
    return (
        f"Each viewer's vote, less their vote on the hidden reference, plus {analysis.scale.top:g} (after ITU-T "
        f"P.910). Values above that {above}."
    )


def _scale(analysis: Analysis) -> str:
    inferred = ", inferred from the votes" if analysis.scale.inferred else ""
    if analysis.is_compared:
        return f"{analysis.scale}{inferred}. Above the middle, a clip was judged better than its reference."
    signed = analysis.measures.main == "score" and analysis.lower_is_better
    return f"{analysis.scale}{inferred}." + (
        " Some scores are negative, so all were screened as differences." if signed else ""
    )


def _traces(analysis: Analysis) -> str:
    if not analysis.is_traces:
        return ""
    measures, most = analysis.measures, analysis.options.max_delay
    steps = [
        f"Each viewer was shifted by up to {most / 2:g} s to match a reference viewer, with each clip's edge "
        "samples repeated."
        if most
        else "Viewers were not aligned in time."
    ]
    if "hrr" in measures.matrices:
        steps.append(
            "Each viewer's own trace of the hidden reference was removed: as source − processed (RRNR-TV), "
            "and as 100 − (source − processed), crushed above 100 (NTIA's HRR score)."
        )
    if measures.opening:
        steps.append(f"The first {measures.opening / 2:g} s of each clip were dropped.")
    return " ".join(steps)


def _screening(analysis: Analysis) -> str:
    options = analysis.options
    if options.screening == "none":
        return "None: every viewer who voted counts."
    if options.screening == "correlation":
        cap = options.correlation_cap or "0.85 for pairs of marks or 0.7 for a single stimulus"
        rule = (
            "A viewer was rejected whose correlation with the panel's mean (the lower of Pearson and Spearman) "
            f"lay over one SD below the average, and below {cap}."
        )
    elif options.screening == "p913":
        rule = (
            "After ITU-T P.913: of the viewers whose Pearson correlation with the panel lay under "
            f"{options.clip_correlation:g} over clips and under {options.hrc_correlation:g} over HRCs, the worst "
            "was rejected, and the rest were judged again, until none was left."
        )
    elif analysis.is_traces:
        rule = (
            f"Over windows of {options.window / 2:g} s, a viewer was rejected who lay far to one side of the "
            f"panel in over {options.shift_limit:.0%} of them or, with each clip's own mean removed, far to "
            f"both sides alike in over {options.inversion_limit:.0%} "
            "(after the rule of ITU-R BT.500 for continuous votes)."
        )
    else:
        rule = (
            "After ITU-R BT.500, once on each whole test: a viewer was rejected who lay far from the panel, to "
            "both sides alike, on over 5% of the trials. Far is 2 SD, or √20 SD where a trial's votes are not "
            "near normal. Trials on which all agreed were skipped."
        )
    if analysis.is_traces or options.failures_allowed is None:
        return rule
    failures = counted(options.failures_allowed, "failed vote")
    return f"Where sessions are known, a viewer with more than {failures} in one was rejected first. {rule}"


def _missing(analysis: Analysis) -> str:
    missing, cast = int(analysis.viewers.missing.sum()), int(analysis.viewers.votes.sum())
    if not missing:
        return "None."
    return (
        f"{missing:,} of {missing + cast:,} ({missing / (missing + cast):.1%}). None was filled in or read as "
        "zero: each mean is over the votes that were cast, and the analysis of variance fits those by least "
        "squares, with fewer degrees of freedom."
    )


def _variance(analysis: Analysis) -> str:
    designs = set(analysis.anova.design)
    sentences = {
        "Source and HRC vary within viewers, and viewers are nested in labs. The p values are not corrected "
        "for sphericity.": bool(designs),
        "Each trace was first averaged over time.": bool(designs) and analysis.is_traces,
        "The labs ran different trials, so they are compared on their common ones. For source and HRC, each "
        "trial kept the same number of viewers, drawn evenly from its labs.": "balanced sub-sample"
        in designs,
        "The high and the low test have different viewers, so context is tested against the viewers and, "
        "where several labs ran both, against the differences between each lab's two groups.": "context"
        in designs,
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies)


def _models(analysis: Analysis, evaluation: Evaluation) -> str:
    kind = next((fit for fit in evaluation.metrics.fit if fit != "linear"), "linear")
    kind = kind.replace("cubic", "monotonic cubic")
    timing = (
        (
            " A model's trace was first shifted by the one delay at which it best follows the viewers. A model "
            "with one value a clip meets the clip's mean over time."
        )
        if analysis.is_traces
        else ""
    )
    if analysis.is_choices:
        timing = " Each source's JOD scale has mean 0, so the models' values were given mean 0 there too."
    return (
        f"After section 5 of the VQEG RRNR-TV test plan, with a {kind} fit.{timing} An outlier lies over two "
        "standard errors off. Kappa's classes are a twentieth of the scale. The resolving power is the "
        "difference in fitted values above which viewers agree with 95% confidence. In classification, "
        f"viewers call two clips equal where |z| < {analysis.options.equal_z:g}."
    )
