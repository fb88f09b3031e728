"""Tone sliders and time code: `tone`, `listen` and `render`."""

import signal
import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from midgrey.cli.options import JsonOption, RoomOption, StudyArgument
from midgrey.cli.presence import AbsentOption, OnlyOption, SeatOption, presence_of
from midgrey.cli.terminal import print_json, print_table, progress_bar, warn

if TYPE_CHECKING:
    from midgrey.presenter.live import State
    from midgrey.tasks.tapes.tape_votes import TapeOutcome

commands = typer.Typer()

_Session = Annotated[
    int | None,
    typer.Option("--session", min=0, metavar="N", help="The session on the tape; 0 is the training."),
]


@commands.command("tone")
def tone(
    capture: Annotated[Path, typer.Argument(metavar="WAV", help="A recording of tones and time code.")],
    calibration: Annotated[
        Path | None, typer.Option(metavar="WAV", help="A recording of each slider at the bottom and the top.")
    ] = None,
    start: Annotated[
        str | None, typer.Option(metavar="TC", help="The time code of the first frame, such as 01:00:00:00.")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="CSV", help="Write two samples a second here.")] = None,
    end: Annotated[
        str | None, typer.Option(metavar="TC", help="With --out: the last time code wanted.")
    ] = None,
    rate: Annotated[
        str | None, typer.Option(help="With --out: 23.976, 24, 25, 29.97df, 29.97 or 30; else by its speed.")
    ] = None,
    study: Annotated[Path | None, typer.Option(metavar="FOLDER", help="Add the votes to this study.")] = None,
    group: Annotated[int | None, typer.Option(min=1, metavar="G", help="With --study: who voted.")] = None,
    session: _Session = None,
    channels: Annotated[
        str | None, typer.Option(metavar="1A,,2A", help="With --study: the seat and scale on each input.")
    ] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="With --study: supersede earlier votes.")
    ] = False,
    absent: AbsentOption = None,
    only: OnlyOption = None,
    seat: SeatOption = None,
    room: RoomOption = None,
    as_json: JsonOption = False,
) -> None:
    """Say what a capture holds, decode it to a table, or add its votes to a study."""
    if study:
        _refuse("does not go with --study", out=out, end=end, rate=rate)
        from midgrey.study.folder import load_study
        from midgrey.tasks.tapes.add_capture import Options, add_capture

        options = Options(
            group, session, start, calibration, channels, room, replace, presence_of(absent, only, seat)
        )
        with progress_bar() as progress:
            outcome = add_capture(load_study(study), capture, options, progress)
        _tell(outcome, as_json)
        return
    _refuse(
        "goes with --study",
        group=group,
        session=session,
        channels=channels,
        replace=replace or None,
        absent=absent or None,
        only=only or None,
        seat=seat or None,
        room=room,
    )
    from midgrey.tasks.tapes.tone import decode_capture, inspect_capture

    if all(option is None for option in (calibration, start, out, end, rate)):
        with progress_bar() as progress:
            found = inspect_capture(capture, progress).as_json()
        print_json(found) if as_json else _describe(capture, found)
        return
    if calibration is None or start is None or out is None:
        raise typer.BadParameter("to decode a capture, give --calibration, --start and --out together.")
    with progress_bar() as progress:
        decoded = decode_capture(capture, calibration, start, out, end, rate, progress)
    for warning in decoded.warnings:
        warn(warning)
    (rows, sliders), missing = decoded.positions.shape, decoded.missing
    if as_json:
        print_json(
            {
                "out": str(out),
                "rows": rows,
                "sliders": sliders,
                "missing": missing,
                "warnings": decoded.warnings,
            }
        )
    else:
        noun = "sliders" if sliders > 1 else "slider"
        print(f"{out}: {rows} rows for {sliders} {noun}; {missing or 'no'} samples are missing.")


@commands.command("listen")
def listen(
    folder: StudyArgument,
    group: Annotated[int, typer.Option(min=1, metavar="G", help="Who is voting.")],
    session: _Session = None,
    start: Annotated[
        str | None, typer.Option(metavar="TC", help="For a tape without Midgrey's mark: its first frame.")
    ] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Vote on a finished session again.")] = False,
    absent: AbsentOption = None,
    only: OnlyOption = None,
    seat: SeatOption = None,
    room: RoomOption = None,
    as_json: JsonOption = False,
) -> None:
    """Take votes while another machine plays, placed by its time code. Ctrl+C stops."""
    from midgrey.study.folder import load_study
    from midgrey.tasks.tapes.listen import listen

    interrupted: list[int] = []
    said: list[str] = []

    def watch(state: "State") -> bool:
        for line in (state.message, *state.alarms):
            if line not in said:
                warn(line) if line in state.alarms else print(line, file=sys.stderr)
        said[:] = (state.message, *state.alarms)
        return not interrupted

    study = load_study(folder)
    for each in (signal.SIGINT, signal.SIGTERM):
        signal.signal(each, lambda number, _: interrupted.append(number))
    _tell(
        listen(study, group, session, room, start, replace, watch, presence_of(absent, only, seat)), as_json
    )


@commands.command("render")
def render(
    folder: StudyArgument,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the files.")],
    session: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="Only this one; 0 is the training.")
    ] = None,
    randomization: Annotated[int | None, typer.Option(min=1, metavar="N", help="Only this one.")] = None,
    leader: Annotated[
        float, typer.Option(min=0, max=600, metavar="SECONDS", help="The leader's length.")
    ] = 30,
) -> None:
    """Write each session as a lossless video file with time code, and its edit decision lists."""
    from midgrey.study.folder import load_study
    from midgrey.tasks.tapes.render import render_study

    with progress_bar() as progress:
        rendered = render_study(load_study(folder), out, session, randomization, leader, progress)
    rows = ((each.video.name, each.start, each.end, ", ".join(map(str, each.groups))) for each in rendered)
    print_table(("File", "First trial", "End", "Groups"), rows)
    for warning in dict.fromkeys(warning for each in rendered for warning in each.warnings):
        warn(warning)


def _tell(outcome: "TapeOutcome", as_json: bool) -> None:
    for warning in outcome.warnings:
        warn(warning)
    print_json(asdict(outcome)) if as_json else print(outcome)


def _refuse(why: str, **options: object) -> None:
    for name, value in options.items():
        if value is not None:
            raise typer.BadParameter(f"--{name} {why}.")


def _describe(path: Path, found: dict[str, Any]) -> None:
    print(f"{path}: {found['seconds']:.1f} s at {found['sample_rate']:,} Hz, {found['encoding']}")
    holds = dict.fromkeys(range(1, found["channels"] + 1), "neither a tone nor time code")
    for tone in found["tones"]:
        holds[tone["input"]] = (
            f"a tone of {tone['carrier']:g} Hz, from {tone['lowest']:.3f} to {tone['highest']:.3f}"
        )
    if code := found["timecode"]:
        holds[code["input"]] = (
            f"time code at {code['rate']}, {code['first']} to {code['last']}, {code['frames']:,} frames"
        )
    print_table(("Input", "Holds"), holds.items())
    if not code:
        print("There is no time code.")
    for warning in found["warnings"]:
        warn(warning)
