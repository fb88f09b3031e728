"""Scores, screening and the report; and the verdict on objective models."""

import gc
from collections.abc import Callable
from dataclasses import replace
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from midgrey.cli import reading
from midgrey.cli.terminal import print_table, progress_bar, warn
from midgrey.study import analysis_defaults as defaults

if TYPE_CHECKING:
    from midgrey.tasks.results.analyze import Results

commands = typer.Typer()


class Screening(StrEnum):
    """The ways to screen the viewers."""

    bt500 = "bt500"
    correlation = "correlation"
    p913 = "p913"
    none = "none"


class Fit(StrEnum):
    """The curves that can map a model's values to the scores."""

    linear = "linear"
    logistic = "logistic"
    cubic = "cubic"


Out = Annotated[Path, typer.Option("--out", metavar="DIR", help="The folder for the results.")]
ScreeningOption = Annotated[
    Screening | None,
    typer.Option(
        help="Which viewers count: as the study says, else bt500. On traces that is its rule for continuous votes."
    ),
]
ReferenceOption = Annotated[
    str | None, typer.Option(metavar="HRC", help="The hidden reference's name, if it is not ref.")
]
CrushOption = Annotated[
    bool | None, typer.Option("--crush/--no-crush", help="Crush DV above the top of the scale.")
]
ClipsOption = Annotated[
    Path | None,
    typer.Option(metavar="TABLE", help="A table of each stimulus' source, HRC, codec and bit rate."),
]
AnchorOption = Annotated[
    str | None, typer.Option(metavar="CODEC", help="The codec to compare with. Else the oldest standard.")
]
NeededOption = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="Valid viewers needed in each lab.")
]
OpeningOption = Annotated[
    int | None,
    typer.Option(
        min=0, metavar="N", help=f"Traces: samples dropped from each clip's start ({defaults.OPENING})."
    ),
]
DelayOption = Annotated[
    int | None,
    typer.Option(
        min=0, max=20, metavar="N", help=f"Traces: samples by which to align viewers ({defaults.MAX_DELAY})."
    ),
]


@commands.command("analyze")
def analyze(
    inputs: Annotated[list[Path], typer.Argument(metavar="INPUT...", help="Studies or vote files.")],
    out: Out,
    screening: ScreeningOption = None,
    scale: reading.ScaleOption = None,
    measure: reading.MeasureOption = None,
    labs: reading.LabsOption = reading.Labs.auto,
    rows: reading.RowsOption = None,
    reference: ReferenceOption = None,
    needed: NeededOption = None,
    opening: OpeningOption = None,
    max_delay: DelayOption = None,
    crush: CrushOption = None,
    column: reading.ColumnOption = None,
    ignore: reading.IgnoreOption = None,
    sheet: reading.SheetOption = None,
    missing: reading.MissingOption = None,
    where: reading.WhereOption = None,
    keep_case: reading.KeepCaseOption = False,
    exclude: reading.ExcludeOption = None,
    clips: ClipsOption = None,
    anchor: AnchorOption = None,
) -> None:
    """Screen the viewers, score the trials and write the report."""
    _collect_garbage_seldom()
    from midgrey.tasks.results.analyze import analyze

    hints = reading.hints_of(
        scale, measure, labs, rows, column, ignore, sheet, missing, where, keep_case, exclude
    )
    _run(
        partial(analyze, inputs, out, screening, hints=replace(hints, clips=clips), anchor=anchor),
        out, reference=reference, viewers_needed=needed, crush=crush, opening=opening, max_delay=max_delay,
    )  # fmt: skip


@commands.command("evaluate")
def evaluate(
    votes: Annotated[Path, typer.Argument(metavar="INPUT", help="A study, a vote file or a folder of them.")],
    models: Annotated[list[Path], typer.Argument(metavar="MODEL...", help="Files of the models' values.")],
    out: Out,
    fit: Annotated[Fit, typer.Option(help="How a model's values are mapped to the scale.")] = Fit.linear,
    screening: ScreeningOption = None,
    scale: reading.ScaleOption = None,
    measure: reading.MeasureOption = None,
    labs: reading.LabsOption = reading.Labs.auto,
    rows: reading.RowsOption = None,
    reference: ReferenceOption = None,
    opening: OpeningOption = None,
    max_delay: DelayOption = None,
    crush: CrushOption = None,
    column: reading.ColumnOption = None,
    ignore: reading.IgnoreOption = None,
    sheet: reading.SheetOption = None,
    missing: reading.MissingOption = None,
    where: reading.WhereOption = None,
    keep_case: reading.KeepCaseOption = False,
    exclude: reading.ExcludeOption = None,
    clips: ClipsOption = None,
    anchor: AnchorOption = None,
) -> None:
    """Judge objective models against the votes."""
    _collect_garbage_seldom()
    from midgrey.tasks.results.evaluate import evaluate

    hints = reading.hints_of(
        scale, measure, labs, rows, column, ignore, sheet, missing, where, keep_case, exclude
    )
    _run(
        partial(evaluate, votes, models, out, fit.value, screening, hints=replace(hints, clips=clips), anchor=anchor),
        out, reference=reference, crush=crush, opening=opening, max_delay=max_delay,
    )  # fmt: skip


def _collect_garbage_seldom() -> None:
    gc.set_threshold(200_000)  # at the usual 700, collecting garbage takes a fifth of a short run


def _run(task: Callable[..., "Results"], out: Path, **options: object) -> None:
    from midgrey.tasks.results.analyze import outdated_warnings

    with progress_bar() as progress:
        results = task(progress=progress, **options)
    for warning in (*results.warnings, *outdated_warnings(results, out)):
        warn(warning)
    document, viewers = results.document, results.analysis.viewers
    if document.is_simulated:
        print("The votes are simulated.")
    print("\n".join(document.findings).replace("−", "-"))  # no Windows code page has a true minus
    if viewers.rejected.any():
        print()
        print_table(["Subject", "Verdict"], viewers.reason[viewers.rejected].items())
    print(f"\nThe report is {out / 'report.html'}")
