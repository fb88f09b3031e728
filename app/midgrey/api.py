"""Midgrey's analysis on pandas DataFrames, for notebooks and scripts. docs/api.md shows it in use."""

from collections.abc import Collection
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from midgrey.analysis.comparisons import check_pairs
from midgrey.analysis.evaluation import Evaluation, evaluate_models
from midgrey.analysis.options import Options
from midgrey.analysis.results import Analysis, analyze_votes
from midgrey.analysis.votes import DEFAULTS, tidy
from midgrey.errors import MidgreyError
from midgrey.exchange import model_files
from midgrey.report.results.compose import Provenance, compose
from midgrey.report.results.page import PAGE, write_page
from midgrey.study import analysis_defaults as defaults
from midgrey.study.scale import Scale
from midgrey.tasks.results.gathering import Hints, gather

__all__ = [
    "Analysis", "Evaluation", "MidgreyError", "analyze", "evaluate", "read_models", "read_votes", "write_report",
]  # fmt: skip

AnyPath = str | PathLike[str]


def read_votes(
    *inputs: AnyPath,
    scale: tuple[float, float] | None = None,
    measure: str | None = None,
    labs: str = "auto",
    rows: str | None = None,
) -> pd.DataFrame:
    """Studies and vote files as one table with a row a vote. The keywords are `midgrey analyze`'s options.

    Warnings are in `attrs["notes"]`.
    """
    gathered = gather(list(map(Path, inputs)), Hints(scale and Scale(*scale), measure, labs, rows))
    votes = gathered.votes.table.astype(dict.fromkeys(DEFAULTS, str))
    order = votes.pop("order").astype(str)
    votes["offset"] = votes.offset.astype("Int64").where(votes.offset > 0)
    votes["simulated"] = gathered.provenance.is_simulated
    votes["against"] = votes.pop("against")  # last, since scripts may count on the others' places
    if order.ne("").any():
        votes["order"] = order
    votes.attrs["notes"] = gathered.votes.notes
    return votes


def read_models(*paths: AnyPath) -> pd.DataFrame:
    """Model files as one table: `model, source, hrc, offset, value, file`."""
    return model_files.read_models(list(map(Path, paths)))


def analyze(
    votes: pd.DataFrame,
    screening: str = defaults.SCREENING,
    scale: tuple[float, float] | None = None,
    hrcs: Collection[str] = (),
    **options: Any,
) -> Analysis:
    """Screens and scores a table with a row a vote: `subject`, `source`, `score`, and any other of the
    columns that `read_votes` gives. `options` are the fields of `midgrey.analysis.options.Options`."""
    if "against" in votes:
        check_pairs(tidy(votes), lambda row: f"Row {votes.index[row]}", list(map(str, hrcs)))
    return analyze_votes(votes, Options(screening, **options), scale and Scale(*scale))


def evaluate(analysis: Analysis, models: pd.DataFrame, fit: str = defaults.FIT) -> Evaluation:
    """Judges models: a table from `read_models`, or one with `source`, `hrc`, for traces `offset`, and a
    column a model."""
    return evaluate_models(analysis, models, fit)


def write_report(
    analysis: Analysis, folder: AnyPath, evaluation: Evaluation | None = None, title: str = "a table of votes"
) -> Path:
    """Writes report.html and its figures, and returns the page's path."""
    notes = [*analysis.notes, *(evaluation.notes if evaluation else [])]
    provenance = Provenance([title], is_simulated=analysis.is_simulated)
    write_page(compose(analysis, evaluation, provenance, notes), Path(folder))
    return Path(folder, PAGE)
