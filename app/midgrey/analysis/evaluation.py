"""Judging objective models against the votes (RRNR-TV section 5, NTIA section 4)."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from midgrey.analysis import metrics, predictions
from midgrey.analysis.fitting import Fit, fit_model
from midgrey.analysis.model_differences import model_differences
from midgrey.analysis.options import FITS
from midgrey.analysis.pairs import PairCounts, count_pairs
from midgrey.analysis.panel import clip_means
from midgrey.analysis.results import Analysis
from midgrey.analysis.scores import Z95, summarize
from midgrey.analysis.votes import TRIAL
from midgrey.errors import MidgreyError, suggestion
from midgrey.progress import Progress, part, silent
from midgrey.study import analysis_defaults as defaults

MOST_PAIRED = 12_000  # points; the pairs of more would take minutes, so they are thinned evenly
_FEWEST = 3
_ERRORS = ["threshold", "false_tie", "false_differentiation", "false_ranking", "correct"]
_COLUMNS = [
    "model", "measure", "n", "rmse", "pearson", "spearman", "outlier_ratio", "kappa", "resolving_power",
    "shift", *_ERRORS, "f_null", "p_null", "f_best", "p_best", "fit", "p1", "p2", "p3", "note",
    "rmse_dof", "rmse_star", "rmse_low", "rmse_high", "pearson_low", "pearson_high", "outlier_ratio_low",
    "outlier_ratio_high", "p4",
]  # fmt: skip
_UNUSED = {"linear": ["p3", "p4"], "logistic": ["p4"], "cubic": []}
_WHY_EMPTY = {
    "pearson": "No correlation: the model's values, or the scores, do not vary.",
    "outlier_ratio": "No outlier ratio or pair counts: they need two votes a clip.",
    "kappa": "No kappa: all scores fall in one class.",
    "resolving_power": "No resolving power: even the model's largest differences are not 95% sure.",
    "f_null": "No test against the null model: it needs single votes that differ.",
    "f_best": "No test against the best model: that fits exactly, or shares too few clips.",
    "rmse_dof": "No corrected RMS errors: the fit has as many parameters as there are points.",
    "rmse_star": "No RMSE*: it needs the scores' intervals, and more points than parameters.",
    "pearson_low": "No interval for the correlation: it needs four points that vary.",
}
_TOO_FREE = "The fit has as many parameters as there are systems, so these figures flatter the model."


@dataclass(frozen=True)
class Evaluation:
    """How well each objective model predicts the votes.

    The tables are described in docs/models.md.
    """

    metrics: pd.DataFrame
    systems: pd.DataFrame
    classification: pd.DataFrame
    model_differences: pd.DataFrame
    points: pd.DataFrame
    fits: dict[tuple[str, str], Fit]  # by model and measure
    notes: list[str]


def evaluate_models(
    analysis: Analysis, models: pd.DataFrame, fit: str = defaults.FIT, progress: Progress = silent
) -> Evaluation:
    """Fit each objective model to the scores, and measure how well it predicts them."""
    if fit not in FITS:
        raise MidgreyError(f"There is no fit called {fit!r}. {suggestion(fit, FITS)}")
    main = analysis.measures.main
    measures = [main, *(name for name in analysis.measures.matrices if name not in (main, "source"))]
    measures = ["jod"] if analysis.is_choices else measures
    points, shifts, notes = _points(analysis, predictions.tidy_models(models), measures)
    fits = {key: fit_model(own.value.to_numpy(), own["mean"].to_numpy(), fit) for key, own in points.items()}
    points = {key: own.assign(fitted=fits[key](own.value.to_numpy())) for key, own in points.items()}

    rows, curves = [], []
    for number, measure in enumerate(measures):
        rivals = {model: own for (model, name), own in points.items() if name == measure}
        pairs = _pairs(rivals, analysis.options.equal_z, part(progress, number, len(measures)))
        scored = {model: _metrics(own, analysis, measure) for model, own in rivals.items()}
        for model, row in scored.items():
            best = rivals[min(scored, key=lambda name: scored[name]["rmse"])]
            row["f_best"], row["p_best"] = metrics.against_best_model(rivals[model], best)
            if model in pairs:
                curve = pairs[model].classification()
                row |= {
                    "resolving_power": pairs[model].resolving_power(),
                    **curve.loc[curve.correct.idxmax()],
                }
                curves.append(curve.assign(model=model, measure=measure))
            row |= metrics.corrected_errors(rivals[model], len(fits[model, measure].parameters))
            row |= {f"p{n}": value for n, value in enumerate(fits[model, measure].parameters, 1)}
            why = " ".join(text for name, text in _WHY_EMPTY.items() if np.isnan(row.get(name, np.nan)))
            labels = {"model": model, "measure": measure, "fit": fits[model, measure].kind, "note": why}
            rows.append({**labels, **row, "shift": shifts[model]})
    if any(len(own) > MOST_PAIRED for own in points.values()):
        notes.append(
            f"Resolving power and classification use an even sample of up to {MOST_PAIRED:,} points."
        )
    columns = ["model", "measure", *_ERRORS]
    table = pd.DataFrame(rows, columns=_COLUMNS)
    return Evaluation(
        metrics=table.drop(columns=_UNUSED[fit]),
        systems=_systems(points, fit),
        classification=pd.concat(curves, ignore_index=True)[columns]
        if curves
        else pd.DataFrame(columns=columns),
        model_differences=model_differences(points, fits),
        points=pd.concat(points, names=["model", "measure"]).reset_index(),
        fits=fits,
        notes=notes,
    )


def _points(
    analysis: Analysis, models: pd.DataFrame, measures: list[str]
) -> tuple[dict[tuple[str, str], pd.DataFrame], dict[str, int], list[str]]:
    """For each model and measure, the viewers' scores with the model's `value` beside them."""
    if models.empty:
        raise MidgreyError(
            "There is no model to evaluate. Give a table with the stimulus and a column a model."
        )
    scores = {name: _jod(analysis) if name == "jod" else summarize(analysis.kept(name)) for name in measures}
    trials = list(analysis.measures.matrices[analysis.measures.cast].index.droplevel("offset").unique())
    points, shifts, notes = {}, {}, []
    for model, rows in models.groupby("model", sort=False):
        values, warnings = predictions.matched(rows, trials, analysis.measures.reference)
        notes += warnings
        follows_time = analysis.is_traces and predictions.is_trace(values)
        shifts[model] = predictions.best_shift(values, scores[measures[0]]["mean"]) if follows_time else 0
        for measure, table in scores.items():
            if follows_time:
                table = table.assign(value=predictions.delayed(values, table.index, [shifts[model]])[0])
            elif analysis.is_choices:  # each scale has a zero of its own, so the values get the same one
                table = table.join(values.groupby(level=TRIAL).mean().rename("value")).dropna(subset="value")
                centred = ["mean", "value"]
                table[centred] -= table.groupby(["source", "part"])[centred].transform("mean")
            elif analysis.is_traces and values.index.get_level_values("offset").any():
                table = table.assign(value=values)  # one value a segment, as NTIA's
            else:
                table = summarize(clip_means(analysis.kept(measure)))
                table = table.assign(value=values.groupby(level=TRIAL).mean(), offset=0)
                table = table.set_index("offset", append=True)
            if len(whole := table[table.value.notna()]) >= _FEWEST:
                points[model, measure] = whole
            if follows_time and measure == measures[0]:
                gaps = table.value.isna().groupby(level=TRIAL).agg(["sum", "all"])
                if lost := gaps["sum"][~gaps["all"]].sum():
                    notes.append(
                        f"Model {model} lacks {lost:,} samples within its clips, which are left out."
                    )
        if not any(name == model for name, _ in points):
            raise MidgreyError(
                f"{rows.file.iloc[0] or 'The table'}: model {model} has values for fewer than {_FEWEST} of the "
                "scores, too few to fit. Give it a value for each clip that the viewers saw."
            )
    return points, shifts, notes


def _jod(analysis: Analysis) -> pd.DataFrame:
    """Each source's JOD scale as a table of means, with the spread that its intervals stand for."""
    rows = analysis.pairs[(analysis.pairs.model == "jod") & (analysis.pairs.source != "")]
    ci95 = (rows.high - rows.low) / 2
    rows = rows.assign(
        offset=0, n=rows.viewers, mean=rows.score, sd=ci95 / Z95 * rows.viewers**0.5, ci95=ci95
    )
    return rows.set_index([*TRIAL, "offset"])[["n", "mean", "sd", "ci95", "part"]]


def _metrics(points: pd.DataFrame, analysis: Analysis, measure: str) -> dict[str, float]:
    means, fitted, scale = points["mean"].to_numpy(), points.fitted.to_numpy(), analysis.scale
    classes = scale.bottom, scale.top, scale.span / metrics.KAPPA_CLASSES
    if measure == "hrr":
        classes = 0, 110, 100 / metrics.KAPPA_CLASSES
    elif measure == "jod":
        reach = float(np.abs(means).max()) or 1
        classes = -reach, reach, 2 * reach / metrics.KAPPA_CLASSES
    elif measure == "difference" or (measure == analysis.measures.main and analysis.lower_is_better):
        classes = -scale.span, scale.span, classes[2]
    f_null, p_null = metrics.against_null_model(points)
    accuracy, outliers = metrics.accuracy(means, fitted), metrics.outlier_ratio(points)
    pearson_low, pearson_high = metrics.correlation_interval(accuracy["pearson"], len(points))
    outliers_low, outliers_high = metrics.share_interval(outliers, int((points.n > 1).sum()))
    return {
        "n": len(points),
        **accuracy,
        "pearson_low": pearson_low,
        "pearson_high": pearson_high,
        "outlier_ratio": outliers,
        "outlier_ratio_low": outliers_low,
        "outlier_ratio_high": outliers_high,
        "kappa": metrics.kappa(means, fitted, *classes),
        "f_null": f_null,
        "p_null": p_null,
    }


def _pairs(rivals: dict[str, pd.DataFrame], equal_z: float, progress: Progress) -> dict[str, PairCounts]:
    """Models that cover the same points are counted together."""
    usable = {model: own[own.n > 1] for model, own in rivals.items()}
    waiting = {m: own.iloc[:: math.ceil(len(own) / MOST_PAIRED)] for m, own in usable.items() if len(own) > 2}
    found: dict[str, PairCounts] = {}
    while waiting:
        first = next(iter(waiting.values()))
        alike = [model for model, own in waiting.items() if own.index.equals(first.index)]
        fitted = [waiting.pop(model).fitted.to_numpy() for model in alike]
        variances = (first.sd**2 / first.n).to_numpy()
        found |= zip(
            alike, count_pairs(first["mean"].to_numpy(), variances, fitted, equal_z, progress), strict=True
        )
    return found


def _systems(points: dict[tuple[str, str], pd.DataFrame], fit: str) -> pd.DataFrame:
    """Each HRC is a video system: scores and model values are averaged over its scenes, then fitted anew."""
    rows = []
    for (model, measure), own in points.items():
        systems = own[["mean", "value"]].groupby(level=TRIAL).mean().groupby(level="hrc").mean()
        if len(systems) >= _FEWEST:
            means, values = systems.to_numpy().T
            curve = fit_model(values, means, fit)
            row = metrics.accuracy(means, curve(values))
            note = _TOO_FREE if len(curve.parameters) >= len(systems) else ""
            note = _WHY_EMPTY["pearson"] if np.isnan(row["pearson"]) else note
            rows.append({"model": model, "measure": measure, "n": len(systems), **row, "note": note})
    return pd.DataFrame(rows, columns=["model", "measure", "n", "rmse", "pearson", "spearman", "note"])
