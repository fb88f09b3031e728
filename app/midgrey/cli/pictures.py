"""Showing a clip."""

from pathlib import Path
from typing import Annotated

import typer

from midgrey.cli import options
from midgrey.cli.terminal import progress_bar, warn

commands = typer.Typer()


@commands.command("play")
def play(
    clip: Annotated[Path, typer.Argument(help="A video file or a still image.")],
    format: options.FormatOption = None,
    size: options.SizeOption = None,
    rate: options.RateOption = None,
    pixels: options.PixelsOption = None,
    scan: options.ScanOption = None,
    matrix: options.MatrixOption = None,
    range: options.RangeOption = None,
    siting: options.SitingOption = None,
    transfer: options.TransferOption = None,
    output: options.OutputOption = None,
    loop: Annotated[int, typer.Option(metavar="N", min=0, help="Times to show it; 0 is until Escape.")] = 1,
    untimed: Annotated[bool, typer.Option("--untimed", help="Draw every frame with no waiting.")] = False,
    interlaced: Annotated[str | None, typer.Option(help="fields or woven.")] = None,
    scaling: Annotated[str | None, typer.Option(help="off, aspect or fit.")] = None,
    levels: Annotated[str | None, typer.Option(help="expand, or video to leave black at 16.")] = None,
    renderer: Annotated[str | None, typer.Option(help="auto, opengl or cpu.")] = None,
    study: Annotated[Path | None, typer.Option(help="Show it as this study does, conformed.")] = None,
    sound: Annotated[
        bool | None, typer.Option("--sound/--no-sound", help="Insist on its sound, or leave it out.")
    ] = None,
    room: options.RoomOption = None,
) -> None:
    """Show one clip full screen with any sound that it has, as a session would. Escape ends it."""
    from midgrey.presenter import playback
    from midgrey.room.seating import room_with
    from midgrey.study.clips import clip_as_shown
    from midgrey.study.folder import load_study
    from midgrey.tasks.material.doubts import file_warnings
    from midgrey.tasks.run.clip_sound import clip_sound
    from midgrey.video.formats import FormatHint
    from midgrey.video.reading import open_clip

    hint = FormatHint(format, size, rate, pixels, scan, matrix, range, siting, transfer)
    opened = clip_as_shown(load_study(study), clip) if study else open_clip(clip, hint, still_seconds=5)
    for warning in file_warnings(opened):
        warn(warning)
    if study and sound is None and not load_study(study).settings.material.sound:
        sound = False
    where = room_with(
        room, output=output, interlaced=interlaced, scaling=scaling, levels=levels, renderer=renderer
    )
    with progress_bar() as progress, clip_sound(clip, where, False if untimed else sound, warn) as heard:
        played = playback.play(opened, where, loop, not untimed, progress, warn, heard)
    pace = f"{played.shown / played.seconds:.1f}" if played.seconds else "no"
    print(
        f"Showed {played.shown} frames of {opened.format} at {pace} a second: "
        f"{played.late} late, {played.dropped} dropped."
    )
