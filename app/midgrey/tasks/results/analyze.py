"""From studies and vote files to scores, verdicts on viewers and the report."""

import os
import shutil
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from midgrey.analysis.evaluation import Evaluation
from midgrey.analysis.results import Analysis, analyze_votes
from midgrey.errors import MidgreyError, from_os_error
from midgrey.files import sync_folder
from midgrey.progress import Progress, part, silent
from midgrey.report.results.compose import compose
from midgrey.report.results.document import Document
from midgrey.report.results.drawing import OPENING
from midgrey.report.results.page import FIGURES, PAGE, PLOT_NAMES, write_page
from midgrey.tables.writing import write_csv, write_workbook
from midgrey.tasks.results.gathering import Gathered, gather
from midgrey.tasks.results.hints import Hints

WORKBOOK = "analysis.xlsx"
_TABLES = (
    "scores", "scores_all", "trials", "hrcs", "sources", "clip_scores", "viewers", "labs", "anova", "context",
    "pairs", "categories", "encoders", "differences",
)  # fmt: skip
_MODEL_TABLES = ("metrics", "systems", "classification", "model_differences")
_DECIMALS = 6
_CUBIC_DECIMALS = 15  # on values up to 100, the last coefficient is a few millionths
_SHEET_ROWS = 1000  # a longer table is only in its CSV file, which is far quicker to write
_HEADINGS = {
    "pairs.csv": b"source,hrc,model",
    "categories.csv": b"source,hrc,category",
    "encoders.csv": b"source,codec,anchor",
    "differences.csv": b"hrc,against,difference",
}
_NO_HINTS = Hints()


@dataclass(frozen=True)
class Results:
    """The votes, their analysis and any evaluation of models: all that a report is made from."""

    gathered: Gathered
    analysis: Analysis
    evaluation: Evaluation | None = None
    model_paths: Sequence[Path] = ()
    model_notes: Sequence[str] = ()

    @property
    def warnings(self) -> list[str]:
        return [
            *self.gathered.votes.guesses,
            *self.gathered.votes.notes,
            *self.model_notes,
            *self.analysis.notes,
            *(self.evaluation.notes if self.evaluation else []),
        ]

    @cached_property
    def document(self) -> Document:
        cautions = self.warnings
        # The lab's folders are not the reader's business.
        for path in (*self.gathered.paths, *self.model_paths):
            cautions = [caution.replace(str(path), path.name) for caution in cautions]
        guesses = len(self.gathered.votes.guesses)  # the first of the warnings
        document = compose(self.analysis, self.evaluation, self.gathered.provenance, cautions[guesses:])
        return replace(document, guesses=cautions[:guesses])


def analyze(
    inputs: Sequence[Path],
    out: Path,
    screening: str | None = None,
    progress: Progress = silent,
    hints: Hints = _NO_HINTS,
    **options: Any,
) -> Results:
    """Analyse studies and vote files, and write the tables and report.html into `out`.

    `options` override those of the study, except where they are None.
    """
    results = results_of(inputs, screening, part(progress, 0, 2), hints, **options)
    write_results(results, out, part(progress, 1, 2))
    return results


def results_of(
    inputs: Sequence[Path],
    screening: str | None = None,
    progress: Progress = silent,
    hints: Hints = _NO_HINTS,
    **options: Any,
) -> Results:
    gathered = gather(inputs, hints, part(progress, 0, 2))
    given = {name: value for name, value in {"screening": screening, **options}.items() if value is not None}
    votes, chosen = gathered.votes, replace(gathered.options, **given)
    try:
        analysis = analyze_votes(votes.table, chosen, votes.scale, part(progress, 1, 2), gathered.encodes)
        return Results(gathered, analysis)
    except MidgreyError as error:
        raise MidgreyError(f"{', '.join(map(str, inputs))}: {error}") from None


def write_results(results: Results, out: Path, progress: Progress = silent) -> None:
    """Write the tables and the report into a folder.

    Everything is made aside first, so a fault leaves earlier results as they were. Other files stay.
    """
    tables: dict[str, pd.DataFrame] = {name: getattr(results.analysis, name) for name in _TABLES}
    if results.evaluation:
        tables |= {name: getattr(results.evaluation, name) for name in _MODEL_TABLES}
    scratch = out / f".{os.getpid()}.part"  # on Windows, tempfile's folders make their files private
    try:
        _check_nothing_is_lost(results, [out / WORKBOOK, *(out / f"{name}.csv" for name in tables)])
        (out / FIGURES).mkdir(parents=True, exist_ok=True)
        shutil.rmtree(scratch, ignore_errors=True)
        progress("Writing the tables", 0)
        _write_tables(tables, scratch)
        write_page(results.document, scratch, part(progress, 1, 2))
        _move_into(scratch, out)
    except OSError as error:
        raise from_os_error(error) from error
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def remove_results(out: Path) -> None:
    """Delete the report, the plots and the tables that an analysis wrote into a folder. Other files stay."""
    tables = [out / f"{name}.csv" for name in (*_TABLES, *_MODEL_TABLES)]
    plots = [plot for plot in (out / FIGURES).glob("*.svg") if plot.read_bytes().startswith(OPENING.encode())]
    for path in (*tables, *plots, out / PAGE, out / WORKBOOK):
        if path.is_file() and not _lists_seats(path) and not _is_foreign(path):
            path.unlink()


def outdated_warnings(results: Results, out: Path) -> list[str]:
    """Warnings about tables that an earlier evaluation left in the folder.

    They are not deleted with its report, but they may rest on other scores.
    """
    tables = [out / f"{name}.csv" for name in _MODEL_TABLES]
    if results.evaluation or not all(map(Path.is_file, tables[:3])):  # older versions wrote only those
        return []
    names = ", ".join(table.name for table in tables if table.is_file())
    return [f"{out}: {names} are from an earlier evaluation. Run `midgrey evaluate` again to renew them."]


def _check_nothing_is_lost(results: Results, targets: list[Path]) -> None:
    clips = results.gathered.clips
    inputs = [*results.gathered.paths, *results.model_paths, *([clips.path] if clips else [])]
    for target in filter(Path.is_file, targets):
        if _lists_seats(target) or _is_foreign(target) or any(map(target.samefile, inputs)):
            raise MidgreyError(
                f"{target}: the results would overwrite this file of yours. Choose another --out."
            )


def _is_foreign(path: Path) -> bool:
    """Whether a lab's own file bears the name of one of the newer tables."""
    heading = _HEADINGS.get(path.name)
    return heading is not None and heading not in path.read_bytes()[:200].replace(b";", b",")


def _lists_seats(path: Path) -> bool:
    """Whether it is the lab's own list of viewers, which often bears the name of the table of verdicts."""
    opening = path.read_bytes()[:200].lower().replace(b"\0", b"") if path.name == "viewers.csv" else b""
    return b"seat" in opening and b"rejected" not in opening


def _write_tables(tables: dict[str, pd.DataFrame], folder: Path) -> None:
    sheets = {}
    for name, table in tables.items():
        rows = list(zip(*(table[column].tolist() for column in table), strict=True))
        write_csv(folder / f"{name}.csv", list(table), rows, _CUBIC_DECIMALS if "p4" in table else _DECIMALS)
        if 0 < len(rows) <= _SHEET_ROWS:
            sheets[name] = [tuple(table), *rows]
    write_workbook(folder / WORKBOOK, sheets)


def _move_into(scratch: Path, out: Path) -> None:
    made = sorted(
        (file.relative_to(scratch) for file in scratch.rglob("*.*")), key=lambda file: file.name == PAGE
    )
    for file in made:
        if (out / file).exists():
            (out / file).open("r+b").close()  # fails while Excel holds it, and before any other has changed
    for file in made:
        (scratch / file).replace(out / file)
    sync_folder(out / FIGURES)
    sync_folder(out)
    for plot in (out / FIGURES).glob("*.svg"):
        is_stale = plot.stem in PLOT_NAMES and plot.relative_to(out) not in made
        if is_stale and plot.read_bytes().startswith(OPENING.encode()):
            plot.unlink()  # an earlier analysis drew it, and this report does not have it
