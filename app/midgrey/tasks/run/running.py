"""Running a sitting, in this process or in one of its own."""

import os
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from midgrey.display.outputs import kind_of
from midgrey.presenter import live
from midgrey.presenter.present import present
from midgrey.presenter.rig import open_rig
from midgrey.presenter.sitting import Outcome
from midgrey.presenter.watch import StatePublisher
from midgrey.progress import Cancelled, Progress, silent
from midgrey.record.file import exclusive
from midgrey.room.seating import room_with
from midgrey.study.folder import Study
from midgrey.tasks.plan.planning import current_plan, make_plan
from midgrey.tasks.run.preparing import Request, prepare_sitting
from midgrey.tasks.run.sameness import changed_conditions


def run_sitting(
    study: Study,
    request: Request,
    accept: Callable[[Sequence[str]], None] = lambda warnings: None,
    tell: Callable[[str], None] = lambda notice: None,
    progress: Progress = silent,
    show_seats: Callable[[Mapping[int, int]], None] = lambda seats: None,
) -> Outcome:
    """Prepare a sitting and play it in this process.

    `accept` gets the warnings, and raises to call the sitting off. `tell` gets notices and alarms.
    `show_seats` gets the subject in each seat, before either.
    """
    if current_plan(study) is None:
        make_plan(study)
    state = live.State("preparing", request.group, request.session or 0, os.getpid())
    with exclusive(study.folder), StatePublisher(study.folder, state, tell) as publisher:

        def preparing(label: str, done: float) -> None:
            if any(command == "stop" for command, _ in list(publisher.commands)):
                raise Cancelled
            publisher.update("preparing", label, done)
            progress(label, done)

        try:
            sitting = prepare_sitting(study, request, preparing, decode=request.output != "none")
        except Cancelled:
            publisher.update("stopped")
            return Outcome("stopped", request.session or 0, 0, 0, ())
        show_seats(sitting.seats)
        for notice in sitting.notices:
            tell(notice)
        accept(sitting.warnings)
        with open_rig(sitting) as rig:
            # The refresh and the mode are known only now. The operator is told while the opening page waits.
            rig.warnings += changed_conditions(study, {"display": rig.display.describe()})
            return present(sitting, rig, publisher)


def unattended(request: Request) -> Request:
    """Adapt a request for simulated viewers, who go without a picture where there is no screen."""
    from midgrey.display.desktop import has_desktop

    if (
        request.simulate
        and not has_desktop()
        and kind_of(room_with(request.room, output=request.output).display) == "screen"
    ):
        return replace(request, output="none")
    return request


def midgrey_command(*arguments: object) -> list[str]:
    """The command line that starts Midgrey again, from a bundle too."""
    start = [sys.executable] if getattr(sys, "frozen", False) else [sys.executable, "-m", "midgrey"]
    return [*start, *map(str, arguments)]


def start_presenter(study: Study, request: Request) -> subprocess.Popen[bytes]:
    """Start a presenter that outlives its caller, who has accepted `prepare_sitting`'s warnings.

    Follow it with `live.read_state`. If it exits before there is a state, `live.log_tail` says why.
    """
    arguments: list[object] = ["run", study.folder.resolve(), "--group", request.group]
    arguments += ["--accept-warnings" if request.pages else "--yes"]
    arguments += request.presence.arguments
    if request.simulate:
        arguments.append("--simulate")
    if request.accept_changes:
        arguments.append("--accept-changes")
    if request.session is not None:
        arguments += ["--session", request.session] if request.session else ["--training"]
    options = [("--room", request.room and request.room.resolve()), ("--output", request.output)]
    for option, value in (*options, *(("--replay", trial) for trial in request.replay)):
        arguments += [option, value] if value else []
    with exclusive(study.folder):
        live.forget(study.folder)
    return start_detached(midgrey_command(*arguments), live.log_path(study.folder))


def start_detached(command: list[str], log: Path) -> subprocess.Popen[bytes]:
    log.parent.mkdir(exist_ok=True)
    flags = getattr(subprocess, "CREATE_NO_WINDOW", 0) | getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)
    with log.open("wb") as output:
        return subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            env=os.environ | {"PYTHONIOENCODING": "utf-8", "PYINSTALLER_RESET_ENVIRONMENT": "1"},
            start_new_session=True,
            creationflags=flags,
        )
