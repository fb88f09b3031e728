"""Test patterns, and the verification of monitors."""

from pathlib import Path
from typing import Annotated

import typer

from midgrey.cli.options import (
    FormatOption,
    OutputOption,
    PixelsOption,
    RateOption,
    RoomOption,
    ScanOption,
    SizeOption,
)
from midgrey.cli.paper import PaperOption, PaperSize
from midgrey.cli.terminal import print_table, progress_bar, warn
from midgrey.errors import MidgreyError

commands = typer.Typer()


@commands.command("pattern")
def pattern(
    name: Annotated[str | None, typer.Argument(metavar="NAME", help="Leave it out for the list.")] = None,
    format: FormatOption = None,
    size: SizeOption = None,
    rate: RateOption = None,
    pixels: PixelsOption = None,
    scan: ScanOption = None,
    transfer: Annotated[
        str | None, typer.Option(help="pq or hlg. On a monitor, the room's range where absent.")
    ] = None,
    output: OutputOption = None,
    write: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write it (.y4m, .yuv, .mkv, .avi, .png) instead.")
    ] = None,
    seconds: Annotated[
        float | None, typer.Option(min=0, max=3600, help="Its length. Otherwise it shows until Escape.")
    ] = None,
    room: RoomOption = None,
) -> None:
    """Show or write a test pattern."""
    from midgrey.room.seating import room_with
    from midgrey.tasks.calibration import patterns
    from midgrey.tasks.calibration.sound_patterns import SOUND_PATTERNS
    from midgrey.video.formats import FormatHint
    from midgrey.video.patterns import PATTERNS

    hint = FormatHint(format, size, rate, pixels, scan, transfer=transfer)
    if name is None:
        purposes = [
            (key, each.purpose) for known in (PATTERNS, SOUND_PATTERNS) for key, each in known.items()
        ]
        print_table(("Pattern", "Shows"), purposes)
    elif write:
        with progress_bar() as progress:
            clip = patterns.write_pattern(name, hint, write, seconds, progress)
        print(f"Wrote {write}: {clip.name}, {clip.format}.")
    else:
        patterns.show_pattern(name, hint, room_with(room, output=output), seconds, warn)


@commands.command("monitor")
def monitor(
    name: Annotated[str | None, typer.Argument(metavar="NAME", help="Leave it out for the list.")] = None,
    readings: Annotated[Path | None, typer.Option(metavar="FILE", help="Store these readings.")] = None,
    report: Annotated[Path | None, typer.Option(metavar="PDF", help="Write the monitor's report.")] = None,
    form: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a table to fill in.")] = None,
    retire: Annotated[bool, typer.Option("--retire", help="The monitor has left the room.")] = False,
    paper: PaperOption = PaperSize.a4,
    room: RoomOption = None,
) -> None:
    """Verify a monitor against the test plan's viewing conditions."""
    from midgrey.exchange import monitor_files
    from midgrey.report.monitor import write_report
    from midgrey.room import monitor_checks, monitors
    from midgrey.tasks.calibration import verification

    if form:
        if form.exists():
            raise MidgreyError(f"{form}: it is there already, and may hold readings. Choose another name.")
        monitor_files.write_form(form)
        print(f"Fill in {form}, and give it to `midgrey monitor NAME --readings`.")
    elif name is None:
        if readings or report or retire:
            raise typer.BadParameter("name the monitor.", param_hint="NAME")
        print_table(verification.HISTORY_HEADINGS, verification.history_rows(monitors.history(room)))
    elif retire:
        verification.retire(name, room)
        print(f"{name} has left the room. Its verifications are kept.")
    else:
        if readings:
            found = monitors.add(name, monitor_files.read_readings(readings), room)
        else:
            found = verification.find(name, room)
        checks = monitor_checks.checks(found.readings)
        rows = ((each.name, each.found, each.aim, "pass" if each.passed else "FAIL") for each in checks)
        print_table(("Check", "Found", "Aim", ""), rows)
        print(*verification.figures(found.readings, verification.PLAN_DISTANCES), sep="\n")
        if report:
            write_report(report, found, verification.PLAN_DISTANCES, paper.value)
        verification.refuse_unless_passed(found)
        print(f"Verification {found.id} of {found.monitor} passes.")
