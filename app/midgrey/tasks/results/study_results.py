"""A study's results for the console, which asks for them in a process of their own.

The analysis is imported inside the functions, so that the window's process never loads it.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from midgrey.progress import Progress, part, silent
from midgrey.report.results.document import Document
from midgrey.study import analysis_defaults as defaults

if TYPE_CHECKING:
    from midgrey.tasks.results.analyze import Results

REPORT_FOLDER = "report"


@dataclass(frozen=True)
class Request:
    """The analysis that the console asks for."""

    study: Path
    screening: str
    others: tuple[Path, ...] = ()  # other labs' vote files
    models: tuple[Path, ...] = ()
    fit: str = defaults.FIT
    crush: bool | None = None  # None is as the study says
    anchor: str | None = None  # None is the codec of the oldest standard


def review(request: Request, progress: Progress = silent) -> Document:
    """Analyse a study and return the report, with its plots drawn. Nothing is written."""
    from midgrey.report.results.drawing import drawn

    return drawn(_results(request, part(progress, 0, 2)).document, part(progress, 1, 2))


def save_report(request: Request, progress: Progress = silent) -> Path:
    """Writes the report and the tables into the study's folder, and returns the page."""
    from midgrey.report.results.page import PAGE
    from midgrey.tasks.results.analyze import write_results

    folder = request.study / REPORT_FOLDER
    write_results(_results(request, part(progress, 0, 2)), folder, part(progress, 1, 2))
    return folder / PAGE


def _results(request: Request, progress: Progress) -> "Results":
    from midgrey.tasks.results.analyze import results_of
    from midgrey.tasks.results.evaluate import with_models

    results = results_of(
        [request.study, *request.others],
        request.screening,
        part(progress, 0, 2),
        crush=request.crush,
        anchor=request.anchor,
    )
    return (
        with_models(results, request.models, request.fit, part(progress, 1, 2)) if request.models else results
    )
