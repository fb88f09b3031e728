"""Playing sessions, and steering one from another terminal."""

import sys
import threading
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from midgrey.cli.options import JsonOption, OutputOption, RoomOption, StudyArgument
from midgrey.cli.presence import AbsentOption, OnlyOption, SeatOption, presence_of
from midgrey.cli.runs import warn_of_still_seats
from midgrey.cli.terminal import agreed, print_json, print_table, progress_bar, warn
from midgrey.errors import MidgreyError

if TYPE_CHECKING:
    from midgrey.study.folder import Study
    from midgrey.tasks.run.preparing import Request

commands = typer.Typer()


class Action(StrEnum):
    """What `midgrey control` can tell a running session to do."""

    begin = "begin"
    pause = "pause"
    resume = "resume"
    replay = "replay"
    stop = "stop"


@commands.command("run")
def run(
    study: StudyArgument,
    group: Annotated[
        int | None,
        typer.Option(metavar="G", help="The group that is seated. With --only, it is that viewer's."),
    ] = None,
    session: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="This session, not the next.")
    ] = None,
    training: Annotated[bool, typer.Option("--training", help="The training alone.")] = False,
    replay: Annotated[
        list[int] | None, typer.Option(metavar="TRIAL", help="Show a trial of --session again.")
    ] = None,
    absent: AbsentOption = None,
    only: OnlyOption = None,
    seat: SeatOption = None,
    room: RoomOption = None,
    output: OutputOption = None,
    yes: Annotated[
        bool, typer.Option("--yes", help="Ask nothing: no opening pages, and warnings are logged.")
    ] = False,
    accept_warnings: Annotated[
        bool, typer.Option("--accept-warnings", help="Log warnings, but keep the pages.")
    ] = False,
    accept_changes: Annotated[
        bool,
        typer.Option("--accept-changes", help="Go on although a clip or a viewing condition has changed."),
    ] = False,
    simulate: Annotated[bool, typer.Option("--simulate", help="Let modelled viewers vote.")] = False,
) -> None:
    """Play a group's next session, or resume an unfinished one."""
    from midgrey.study.folder import load_study
    from midgrey.tasks.run.preparing import Request
    from midgrey.tasks.run.status import study_status

    if training and session:
        raise typer.BadParameter("Give --session or --training, not both.")
    if group is None:
        if not only:
            raise typer.BadParameter("Say which group is seated, with --group.")
        group = study_status(load_study(study)).viewer(only[0]).viewer.group
    request = Request(group, 0 if training else session, tuple(replay or ()), room, output, simulate, not yes)
    request = replace(request, presence=presence_of(absent, only, seat), accept_changes=accept_changes)
    sit(load_study(study), request, ask=not (yes or accept_warnings or simulate))


@commands.command("check")
def check(study: StudyArgument, room: RoomOption = None, json: JsonOption = False) -> None:
    """Find, before the viewers arrive, all that would spoil a session."""
    from midgrey.study.folder import load_study
    from midgrey.tasks.run.check import check_study

    with progress_bar() as progress:
        findings = check_study(load_study(study), room, progress)
    if json:
        print_json([vars(finding) for finding in findings])
    else:
        print_table(("Check", "Result", ""), (list(vars(finding).values()) for finding in findings))
    if failed := [finding for finding in findings if finding.result == "failed"]:
        more = f" Checks failed: {len(failed)}." if failed[1:] else ""
        raise MidgreyError(f"{study} is not ready. {failed[0].detail}{more}")


@commands.command("control")
def control(
    study: StudyArgument,
    action: Action,
    trial: Annotated[
        int | None, typer.Argument(min=1, help="For replay: an earlier trial to show next.")
    ] = None,
) -> None:
    """Steer the session that is running in a study."""
    from midgrey.presenter import live

    live.send(study, action.value, trial)


def sit(study: "Study", request: "Request", ask: bool) -> bool:
    """Run a sitting with this terminal as its console. Returns whether it came to its end."""
    from midgrey.study.plan import session_name
    from midgrey.tasks.run.running import run_sitting, unattended
    from midgrey.tasks.run.status import study_status

    if (changed := unattended(request)) != request:
        print("There is no screen, so the simulated viewers vote without a picture.")
    with ExitStack() as preparation:

        def show_seats(seats: Mapping[int, int]) -> None:
            preparation.close()
            print(
                ". ".join(f"Seat {seat}: subject {subject}" for seat, subject in seats.items()) + ".",
                flush=True,
            )

        def accept(warnings: Sequence[str]) -> None:
            for warning in warnings:
                warn(warning)
            if warnings and ask and not agreed("Start all the same?"):
                raise MidgreyError(
                    "The session was not started. Pass --accept-warnings to start it all the same."
                )
            if ask:
                print(
                    "Ctrl+Shift+P pauses, Ctrl+Shift+G goes on, Ctrl+Shift+R replays the trial, Ctrl+Shift+Q stops."
                )
                threading.Thread(target=_begin_on_enter, args=(study.folder,), daemon=True).start()

        outcome = run_sitting(
            study, changed, accept, _tell, preparation.enter_context(progress_bar()), show_seats
        )
    what = f"Group {request.group}, {session_name(outcome.session)}"
    ending = "finished" if outcome.stage == "finished" else "stopped; the same command resumes it"
    print(f"{what}: {ending}. Frames late: {outcome.late}, dropped: {outcome.dropped}.")
    if outcome.stage == "finished" and outcome.flagged and outcome.session:
        replays = " ".join(f"--replay {number}" for number in outcome.flagged)
        print(f"To show the flagged trials again, run it with --session {outcome.session} {replays}.")
    status = study_status(study)
    warn_of_still_seats(each for each in status.still_seats if each.run.id == status.runs[-1].id)
    return outcome.stage == "finished"


def _tell(notice: str) -> None:
    with suppress(OSError):  # the terminal may have gone, and the session must not
        warn(notice)


def _begin_on_enter(folder: Path) -> None:
    """Send "begin" when Enter is pressed in this terminal.

    An SDI monitor has no window to press Enter in.
    """
    import os

    from midgrey import clock
    from midgrey.presenter import live

    deaf_until = 0.0
    with suppress(OSError, MidgreyError):
        while sys.stdin.isatty() and os.read(sys.stdin.fileno(), 256):  # unbuffered: holds no lock at exit
            if clock.now() >= deaf_until:
                live.send(folder, "begin")
                deaf_until = clock.now() + live.DOUBLE_PRESS_SECONDS
