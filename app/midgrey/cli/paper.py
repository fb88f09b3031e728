"""Voting on paper."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from midgrey.cli.options import StudyArgument
from midgrey.cli.terminal import progress_bar, warn

commands = typer.Typer()


class PaperSize(StrEnum):
    """The sizes of paper that `--paper` takes."""

    a4 = "a4"
    letter = "letter"


PaperOption = Annotated[PaperSize, typer.Option("--paper", case_sensitive=False, help="The paper's size.")]


@commands.command("booklet")
def booklet(
    study: StudyArgument,
    paper: PaperOption = PaperSize.a4,
    group: Annotated[list[int] | None, typer.Option(metavar="G", help="Only this group.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Instead of STUDY/booklets.")] = None,
    together: Annotated[bool, typer.Option("--together", help="One PDF for all the viewers.")] = False,
) -> None:
    """Write each viewer's response booklet as a PDF."""
    from midgrey.study.folder import load_study
    from midgrey.tasks.paper.booklet import print_booklets

    loaded = load_study(study)
    with progress_bar() as progress:
        printed = print_booklets(loaded, paper.value, group or (), out, together, progress)
    count = len(printed.booklets)
    print(f"Wrote {count} PDF{'s' if count != 1 else ''} in {printed.folder}.")
    if not loaded.method.scale.categories:
        print("Print at actual size (100%), and check that a scale measures 100 mm.")
    print(f"Type the marks into {printed.form}, and give it to `midgrey enter`.")


@commands.command("enter")
def enter(
    study: StudyArgument,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The marks, laid out as marks.csv.")],
    elsewhere: Annotated[
        bool, typer.Option("--elsewhere", help="Take marks for trials that Midgrey did not play.")
    ] = False,
    replace: Annotated[bool, typer.Option("--replace", help="Let marks supersede sliders' votes.")] = False,
) -> None:
    """Store the marks in the booklets: the grades ticked, or millimetres along a line."""
    from midgrey.study.folder import load_study
    from midgrey.tasks.paper.enter import enter_file

    entered = enter_file(load_study(study), file, elsewhere, replace)
    for warning in entered.warnings:
        warn(warning)
    print(entered)
