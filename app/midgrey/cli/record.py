"""Looking after the record: restoring it, erasing a viewer from it and merging another into it."""

from pathlib import Path
from typing import Annotated

import typer

from midgrey.cli.options import StudyArgument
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


def _confirm(question: str, folder: Path, yes: bool) -> None:
    try:
        agreed = yes or input(f"{question} [y/N] ").strip().lower() in ("y", "yes")
    except EOFError:
        print()
        agreed = False
    if not agreed:
        raise MidgreyError(f"{folder}: nothing was changed. To go on, answer yes, or add --yes.")
