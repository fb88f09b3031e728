"""The acuity test."""

from functools import partial
from typing import Annotated

import typer

from midgrey.cli.options import OutputOption, RoomOption, StudyArgument

commands = typer.Typer()


@commands.command("acuity")
def acuity(
    study: StudyArgument,
    subject: Annotated[int, typer.Argument(metavar="SUBJECT", help="An enrolled viewer's number.")],
    distance: Annotated[float, typer.Option(metavar="CM", help="From the viewer's eyes to the screen.")],
    screen_width: Annotated[
        float | None, typer.Option(metavar="CM", help="Of its lit area. The screen's own word where absent.")
    ] = None,
    output: OutputOption = None,
    room: RoomOption = None,
) -> None:
    """Screen a viewer's acuity with Landolt rings. It is no eye examination."""
    from midgrey.room.seating import room_with
    from midgrey.study.folder import load_study
    from midgrey.tasks.viewers.acuity import screen_acuity

    say = partial(print, flush=True)  # the console shows each line as it comes
    screen_acuity(load_study(study), subject, room_with(room, output=output), distance, screen_width, say)
