"""How a vote file is read: the options that say so, and the command that shows it."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from midgrey.cli.terminal import print_json, print_table, warn
from midgrey.errors import MidgreyError

if TYPE_CHECKING:
    from midgrey.tasks.results.hints import Hints
    from midgrey.tasks.results.preview import Preview

commands = typer.Typer()


class Measure(StrEnum):
    """What the scores of a file can be."""

    source = "source"
    processed = "processed"
    difference = "difference"


class Labs(StrEnum):
    """The ways to tell which lab a viewer belongs to."""

    auto = "auto"
    digit = "digit"
    file = "file"
    none = "none"


class Rows(StrEnum):
    """What each row of a vote table stands for."""

    viewers = "viewers"
    stimuli = "stimuli"


ScaleOption = Annotated[
    str | None, typer.Option(metavar="BOTTOM:TOP", help="The voting scale, such as 1:5. Else it is inferred.")
]
MeasureOption = Annotated[Measure | None, typer.Option(help="What the scores are, in files that do not say.")]
LabsOption = Annotated[Labs, typer.Option(help="What tells a viewer's lab, in files that do not say.")]
RowsOption = Annotated[Rows | None, typer.Option(help="What the rows of a wide table are, if it is unclear.")]
ColumnOption = Annotated[
    list[str] | None,
    typer.Option(
        metavar="ROLE=HEADING", help="What a column is: subject, stimulus, source, hrc, score and so on."
    ),
]
IgnoreOption = Annotated[list[str] | None, typer.Option(metavar="HEADING", help="A column not to read.")]
SheetOption = Annotated[list[str] | None, typer.Option(metavar="NAME", help="A workbook's sheet to read.")]
MissingOption = Annotated[
    list[str] | None, typer.Option(metavar="VALUE", help="What stands for not rated, such as -1; or none.")
]
WhereOption = Annotated[
    list[str] | None, typer.Option(metavar="HEADING=VALUE", help="Read only the rows that have this value.")
]
KeepCaseOption = Annotated[
    bool, typer.Option("--keep-case", help="Keep apart names that differ only in case.")
]
ExcludeOption = Annotated[list[str] | None, typer.Option(metavar="SUBJECT", help="A viewer to leave out.")]


@commands.command("read")
def read(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A vote file.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print it as JSON.")] = False,
    column: ColumnOption = None,
    ignore: IgnoreOption = None,
    sheet: SheetOption = None,
    missing: MissingOption = None,
    where: WhereOption = None,
    keep_case: KeepCaseOption = False,
    exclude: ExcludeOption = None,
    scale: ScaleOption = None,
    measure: MeasureOption = None,
    labs: LabsOption = Labs.auto,
    rows: RowsOption = None,
) -> None:
    """Say how a vote file is read, without analysing it."""
    from midgrey.tasks.results.preview import preview

    hints = hints_of(scale, measure, labs, rows, column, ignore, sheet, missing, where, keep_case, exclude)
    found = preview(file, hints)
    if not as_json:
        _print_preview(found)
    if found.fault:
        raise MidgreyError(found.fault)
    if as_json:
        print_json(found.as_dict())


def hints_of(
    scale: str | None,
    measure: Measure | None,
    labs: Labs,
    rows: Rows | None,
    column: list[str] | None,
    ignore: list[str] | None,
    sheet: list[str] | None,
    missing: list[str] | None,
    where: list[str] | None,
    keep_case: bool,
    exclude: list[str] | None,
) -> "Hints":
    """The reading options as the tasks take them."""
    from midgrey.analysis.scale import parse_scale
    from midgrey.exchange.vote_files.choices import as_texts, choices_of
    from midgrey.tasks.results.hints import Hints

    try:
        given = parse_scale(scale) if scale else None
    except MidgreyError as error:
        raise typer.BadParameter(str(error), param_hint="--scale") from None
    choices = choices_of(column, ignore, sheet, missing, where, keep_case)
    return Hints(
        given, measure and measure.value, labs.value, rows and rows.value, choices, as_texts(exclude)
    )


def _print_preview(found: "Preview") -> None:
    if found.layout:
        sheet = f", sheet {found.sheet}" if len(found.sheets) > 1 else ""
        print(f"{found.file}{sheet}: {found.layout}.")
    if found.summary:
        print(found.summary)
    if found.columns:
        print()
        print_table(
            ["Column", "Heading", "Read as", "First cells"],
            (
                (
                    each.letter,
                    each.heading[:40],
                    each.role,
                    ", ".join(row[at][:24] for row in found.sample[:3]),
                )
                for at, each in enumerate(found.columns)
            ),
        )
    for warning in (*found.guesses, *found.notes):
        warn(warning)
