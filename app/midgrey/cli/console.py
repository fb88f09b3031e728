"""Opening the operator's window."""

import difflib
from pathlib import Path
from typing import Annotated

import typer

commands = typer.Typer()


def is_wanted(arguments: list[str], commands: set[str | None]) -> bool:
    """Whether the call is `midgrey [STUDY]`, rather than a command, even a mistyped one."""
    if len(arguments) != 1:
        return not arguments
    (word,) = arguments
    if word in commands or word.startswith("-"):
        return False
    is_bare = Path(word).name == word
    return Path(word).exists() or not (is_bare or difflib.get_close_matches(word, filter(None, commands)))


@commands.command("console")
def console(study: Annotated[Path | None, typer.Argument(help="A study's folder.")] = None) -> None:
    """Open the operator's console."""
    from midgrey.console.shell.app import run_console

    raise typer.Exit(run_console(study))
