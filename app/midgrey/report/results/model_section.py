"""The report's section on objective models."""

import pandas as pd

from midgrey.analysis.evaluation import Evaluation
from midgrey.analysis.results import Analysis
from midgrey.report.results import model_plots, terms
from midgrey.report.results.document import Block, Section, Table
from midgrey.report.results.findings import best_first
from midgrey.report.results.tabulating import (
    COUNT,
    FINE,
    Columns,
    Format,
    fixed,
    percent,
    probability,
    table_of,
)


def models(analysis: Analysis, evaluation: Evaluation) -> Section:
    """The section that compares the objective models with the votes."""
    measures = list(evaluation.metrics.measure.unique())
    table = pd.concat([best_first(evaluation, measure) for measure in measures])
    order = list(table.model[table.measure == measures[0]])
    style = terms.score_format(analysis)
    names: Columns = {"model": "Model", "against": "Against"}
    accuracy: Columns = {
        "rmse": ("RMSE", style),
        "pearson": ("Pearson", FINE),
        "spearman": ("Spearman", FINE),
    }
    overall: Columns = {
        **names,
        "n": ("Points", COUNT),
        **accuracy,
        "outlier_ratio": ("Outliers", percent),
        "kappa": ("Kappa", fixed(2)),
        "resolving_power": ("Resolving power", style),
    }
    if table["shift"].any():
        overall["shift"] = "Shift, s", lambda samples: fixed(1)(samples / 2)
    tests: Columns = {
        **names,
        "f_null": ("F, null model", fixed(2)),
        "p_null": ("p", probability),
        "f_best": ("F, best model", fixed(2)),
        "p_best": ("p", probability),
    }
    errors: Columns = {
        **names,
        "threshold": ("Threshold", style),
        "correct": ("Correct", percent),
        "false_tie": ("False tie", percent),
        "false_differentiation": ("False differentiation", percent),
        "false_ranking": ("False ranking", percent),
    }
    titles = {measure: terms.short(analysis, measure) for measure in measures}
    named, systems = (x.assign(against=x.measure.map(titles)) for x in (table, evaluation.systems))
    bare = named.drop(columns="note")
    blocks: list[Block] = [
        model_plots.against_votes(evaluation, measures[0], order, titles[measures[0]]),
        table_of("How well each model predicts the viewers, best first", named, overall),
        _intervals(bare, names, style),
        table_of(
            "F-tests", bare, tests, (), "A p below 0.05 means that the model is significantly the worse."
        ),
    ]
    if len(differences := evaluation.model_differences):
        blocks.append(_differences(differences[differences.measure == measures[0]]))
    if curves := model_plots.classification(evaluation, measures[0], order):
        blocks += [curves, table_of("Classification at each model's best threshold", bare, errors)]
    if len(systems):
        systems = systems.sort_values("rmse").sort_values(
            "measure", key=lambda x: x.map(measures.index), kind="stable"
        )
        columns: Columns = {**names, "n": ("Systems", COUNT), **accuracy}
        blocks.append(table_of("By video system: each HRC averaged over its scenes", systems, columns))
    return Section("Objective models", blocks)


def _intervals(table: pd.DataFrame, names: Columns, style: Format) -> Table:
    columns: Columns = {
        **names,
        "rmse_dof": ("RMSE, N − d", style),
        "rmse_low": ("95%: from", style),
        "rmse_high": ("to", style),
        "rmse_star": ("RMSE*", style),
        "pearson": ("Pearson", FINE),
        "pearson_low": ("95%: from", FINE),
        "pearson_high": ("to", FINE),
    }
    footnote = "Both errors allow for the fit's d parameters. RMSE* counts only what lies beyond each score's interval."
    return table_of("Corrected errors, and intervals", table, columns, (), footnote)


def _differences(table: pd.DataFrame) -> Table:
    columns: Columns = {
        "better": "Smaller error",
        "worse": "Larger error",
        "n": ("Points", COUNT),
        "f": ("F", fixed(2)),
        "p": ("p", probability),
    }
    footnote = "Marked pairs differ significantly, by a one-sided F-test at 5% on each pair alone."
    return table_of("Which models differ", table, columns, table.significant, footnote)
