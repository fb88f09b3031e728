"""Midgrey's analysis on pandas DataFrames, for notebooks and scripts. docs/api.md shows it in use."""

from collections.abc import Collection
from dataclasses import replace
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from midgrey.analysis.comparisons import check_pairs
from midgrey.analysis.evaluation import Evaluation, evaluate_models
from midgrey.analysis.options import Options
from midgrey.analysis.results import Analysis, analyze_votes
from midgrey.analysis.votes import DEFAULTS, tidy
from midgrey.errors import MidgreyError
from midgrey.exchange import model_files
from midgrey.exchange.vote_files.account import Account
from midgrey.exchange.vote_files.choices import as_texts, choices_of
from midgrey.exchange.vote_files.clip_names import named_by
from midgrey.exchange.vote_files.exclusion import excluded_rows, exclusion_note
from midgrey.report.results.compose import Provenance, compose
from midgrey.report.results.page import PAGE, write_page
from midgrey.study import analysis_defaults as defaults
from midgrey.study.clip_table import ClipTable, read_clip_table
from midgrey.study.encodes import Encode, encodes_of
from midgrey.study.scale import Scale
from midgrey.study.settings import REFERENCE
from midgrey.tasks.results.gathering import gather
from midgrey.tasks.results.hints import Hints
from midgrey.tasks.results.preview import preview

__all__ = [
    "Analysis", "Evaluation", "MidgreyError", "analyze", "evaluate", "read", "read_models", "read_votes",
    "write_report",
]  # fmt: skip

AnyPath = str | PathLike[str]


def read_votes(
    *inputs: AnyPath,
    scale: tuple[float, float] | None = None,
    measure: str | None = None,
    labs: str = "auto",
    rows: str | None = None,
    **choices: Any,
) -> pd.DataFrame:
    """Studies and vote files as one table with a row a vote. The keywords are `midgrey analyze`'s options.

    `choices` are `column`, `ignore`, `sheet`, `missing`, `where`, `keep_case`, `exclude`, `clips`, and `means`,
    which lets a file of means stand as one viewer's votes. Warnings are in `attrs["notes"]`, and those of them that
    are guesses also in `attrs["guesses"]`.
    """
    gathered = gather(list(map(Path, inputs)), _hints(scale, measure, labs, rows, **choices))
    for heading in gathered.unknown_headings:
        raise MidgreyError(f"No column is headed {heading!r}. Check its spelling.")
    votes = gathered.votes.table.astype(dict.fromkeys(DEFAULTS, str))
    order = votes.pop("order").astype(str)
    votes["offset"] = votes.offset.astype("Int64").where(votes.offset > 0)
    votes["simulated"] = gathered.provenance.is_simulated
    votes["against"] = votes.pop("against")  # last, since scripts may count on the others' places
    if order.ne("").any():
        votes["order"] = order
    votes.attrs["notes"] = [*gathered.votes.guesses, *gathered.votes.notes]
    votes.attrs["guesses"] = gathered.votes.guesses
    votes.attrs["excluded"] = list(gathered.hints.exclude)
    if gathered.encodes:
        votes.attrs["encodes"] = list(map(tuple, gathered.encodes))
    if gathered.votes.scale.bottom < 0:  # the votes alone would pass for differences
        votes.attrs["scale"] = gathered.votes.scale.bottom, gathered.votes.scale.top
    return votes


def read(path: AnyPath, **options: Any) -> dict[str, Any]:
    """How a vote file is read, as `midgrey read --json` says it. `options` are those of `read_votes`."""
    found = preview(Path(path), _hints(**options))
    if found.fault:
        raise MidgreyError(found.fault)
    return found.as_dict()


def _hints(
    scale: tuple[float, float] | None = None,
    measure: str | None = None,
    labs: str = "auto",
    rows: str | None = None,
    exclude: object = None,
    means: bool = False,
    clips: AnyPath | None = None,
    **choices: Any,
) -> Hints:
    hints = Hints(
        scale and Scale(*scale), measure, labs, rows, choices_of(**choices), as_texts(exclude), means
    )
    return replace(hints, clips=Path(clips)) if clips else hints


def _clip_table(clips: AnyPath | pd.DataFrame) -> ClipTable:
    """A DataFrame goes through a file, so that it is checked as one is."""
    if not isinstance(clips, pd.DataFrame):
        return read_clip_table(Path(clips), for_study=False)
    with TemporaryDirectory() as folder:
        clips.to_csv(path := Path(folder, "clips"), index=False)
        try:
            return replace(read_clip_table(path, for_study=False), path=Path("clips"))
        except MidgreyError as error:
            raise MidgreyError(str(error).replace(str(path), "clips")) from None


def read_models(
    *paths: AnyPath, ignore: object = None, where: Any = None, clips: AnyPath | pd.DataFrame | None = None
) -> pd.DataFrame:
    """Model files as one table: `model, source, hrc, offset, value, file`. Warnings are in `attrs["notes"]`."""
    account = Account(choices_of(ignore=ignore, where=where))
    models = model_files.read_models(list(map(Path, paths)), account=account)
    for heading in set(account.choices.headings) - account.found:
        raise MidgreyError(f"No column of the models is headed {heading!r}. Check its spelling.")
    if clips is not None:
        models = named_by(_clip_table(clips), models, "the models")[0]
    models.attrs["notes"] = account.notes
    return models


def analyze(
    votes: pd.DataFrame,
    screening: str = defaults.SCREENING,
    scale: tuple[float, float] | None = None,
    hrcs: Collection[str] = (),
    exclude: object = None,
    clips: AnyPath | pd.DataFrame | None = None,
    **options: Any,
) -> Analysis:
    """Screens and scores a table with a row a vote: `subject`, `source`, `score`, and any other of the
    columns that `read_votes` gives. `options` are the fields of `midgrey.analysis.options.Options`.

    `clips` is a table of the stimuli's sources, HRCs, codecs and bit rates, for the verdict on the encoders."""
    encodes = [Encode(*each) for each in votes.attrs.get("encodes", ())]
    unlisted: list[str] = []
    if clips is not None:
        table = _clip_table(clips)
        votes, unlisted = named_by(table, votes, "the votes")
        encodes, hrcs = encodes_of(table), hrcs or {REFERENCE, *(row.hrc for row in table.rows)}
    if "against" in votes:
        check_pairs(tidy(votes), lambda row: f"Row {votes.index[row]}", list(map(str, hrcs)))
    scale, guesses = scale or votes.attrs.get("scale"), list(votes.attrs.get("guesses", ()))
    excluded = [*votes.attrs.get("excluded", ()), *as_texts(exclude)]
    if exclude is not None:
        votes = votes[~excluded_rows(tidy(votes), as_texts(exclude))]
    analysis = analyze_votes(votes, Options(screening, **options), scale and Scale(*scale), encodes=encodes)
    notes = [*unlisted, *analysis.notes, *([exclusion_note(excluded)] if excluded else [])]
    return replace(analysis, notes=notes, guesses=guesses)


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
    document = compose(analysis, evaluation, provenance, notes)
    write_page(replace(document, guesses=analysis.guesses), Path(folder))
    return Path(folder, PAGE)
