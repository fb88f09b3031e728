"""Looking after the record: restoring it, erasing a viewer from it and merging another into it."""

from pathlib import Path
from typing import Annotated

import typer

from midgrey.cli.options import StudyArgument
from midgrey.cli.terminal import progress_bar, warn
from midgrey.errors import MidgreyError

commands = typer.Typer()
_Yes = Annotated[bool, typer.Option("--yes", help="Do not ask first.")]


@commands.command("restore")
def restore(
    study: StudyArgument,
    source: Annotated[
        Path | None,
        typer.Option("--from", metavar="PATH", help="A backup, or a folder of them, kept elsewhere."),
    ] = None,
    yes: _Yes = False,
) -> None:
    """Go back to the newest sound backup, and keep the damaged record aside."""
    from midgrey.study.folder import load_study
    from midgrey.tasks.study import restoring

    loaded = load_study(study)
    restoration = restoring.prepare_restore(loaded, source)
    if restoration is None:
        print("The record is sound, so there is nothing to restore.")
        return
    print(restoration)
    _confirm("Restore it?", loaded.folder, yes)
    print(restoring.restore(loaded, restoration))


@commands.command("erase")
def erase(
    study: StudyArgument,
    subject: Annotated[
        int, typer.Argument(metavar="SUBJECT", min=0, max=10**15, help="The number enrolled.")
    ],
    yes: _Yes = False,
) -> None:
    """Remove a viewer for good: from the record, its backups and the files made from it."""
    from midgrey.study.folder import load_study
    from midgrey.tasks.viewers import erasing

    loaded = load_study(study)
    print(erasing.describe_erasure(loaded, subject))
    _confirm(f"Erase subject {subject}?", loaded.folder, yes)
    cleaning = erasing.erase(loaded, subject)
    print(*cleaning.done, sep="\n")
    print("Not cleaned:", *cleaning.left, sep="\n  ")
    if cleaning.failed:
        raise MidgreyError(f"{' '.join(cleaning.failed)} Then erase subject {subject} again, to finish.")


@commands.command("merge")
def merge(
    study: StudyArgument,
    other: Annotated[Path, typer.Argument(metavar="OTHER", help="Another copy of it, which is only read.")],
) -> None:
    """Take in the runs of another copy of the study."""
    from midgrey.study.folder import load_study
    from midgrey.tasks.study import merging

    with progress_bar() as progress:
        merged = merging.merge(load_study(study), other, progress)
    for warning in merged.warnings:
        warn(warning)
    print(merged)


def _confirm(question: str, folder: Path, yes: bool) -> None:
    try:
        agreed = yes or input(f"{question} [y/N] ").strip().lower() in ("y", "yes")
    except EOFError:
        print()
        agreed = False
    if not agreed:
        raise MidgreyError(f"{folder}: nothing was changed. To go on, answer yes, or add --yes.")
