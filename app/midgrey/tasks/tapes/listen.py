"""Taking votes while another machine, or a tape deck, plays the session."""

import os
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from math import inf
from pathlib import Path

from midgrey import clock
from midgrey.errors import MidgreyError
from midgrey.presenter import live
from midgrey.presenter.live import State
from midgrey.progress import Progress
from midgrey.record.file import exclusive, reading
from midgrey.room.settings import load_room
from midgrey.study.folder import Study
from midgrey.study.plan import TRAINING, session_name
from midgrey.tasks.run.launching import first_state
from midgrey.tasks.run.presence import AS_ENROLLED, Presence, subjects_named
from midgrey.tasks.run.running import midgrey_command, start_detached
from midgrey.tasks.run.status import GroupStatus, SessionStatus
from midgrey.tasks.tapes.tape_listener import TapeListener
from midgrey.tasks.tapes.tape_sitting import (
    group_status,
    replacing,
    session_status,
    sitting_of,
    votes_at_stake,
)
from midgrey.tasks.tapes.tape_votes import TapeOutcome, trials_left

_STEP = 0.1
_NO_PLAYER = "Midgrey is only listening. Pause or wind back on the machine that plays."


def listen(
    study: Study,
    group: int,
    session: int | None = None,
    room_path: Path | None = None,
    start: str | None = None,
    supersede: bool = False,
    watch: Callable[[State], bool] = lambda state: True,
    presence: Presence = AS_ENROLLED,
) -> TapeOutcome:
    """Take votes while another machine plays the session.

    It goes on until each trial has been heard, `watch` returns False, or a console says stop. A trial's votes
    are on disk a moment after it ends.
    """
    room = load_room(room_path)
    with exclusive(study.folder), ExitStack() as devices:
        live.take_commands(study.folder)  # meant for an earlier listener
        status = group_status(study, group)
        sitting = sitting_of(study, status, session, start, presence=presence)
        before = session_status(status, sitting.session[1])
        if not (supersede or trials_left((each.trial for each in sitting.timeline), sitting.done)):
            with reading(study.folder) as record:
                votes = votes_at_stake(record, sitting, sitting.done)
            who = subjects_named(presence.only).capitalize() if presence.only else f"Group {group}"
            raise MidgreyError(
                f"{who} {'have' if presence.only[1:] else 'has'} seen all of {session_name(before.session)}. "
                f"Add --replace if it is to be voted on again.{replacing(votes)}"
            )
        state = State("preparing", group, before.session, os.getpid(), "Opening the sliders")
        try:
            live.publish(study.folder, state)
            cautions = [*_cautions(status, before), *sitting.clip_warnings()]
            listener = TapeListener(sitting, room, frozenset() if supersede else sitting.done, cautions)
            listener.start(devices, room_path)
            steered = -inf
            while listener.outcome.left and watch(state):
                commands = {command for command, _ in live.take_commands(study.folder)}
                if "stop" in commands:
                    break
                steered = clock.now() if commands else steered
                time.sleep(_STEP)
                listener.hear()
                state = listener.state(state)
                if clock.now() - steered < 5:
                    state = replace(state, alarms=[*state.alarms, _NO_PLAYER])
                live.publish(study.folder, state)
            time.sleep(listener.lag if listener.outcome.left else 0)  # for a trial that has only just ended
            devices.close()
            listener.finish()
        except MidgreyError as error:
            live.publish(study.folder, replace(state, stage="failed", message=str(error)))
            raise
        stage: live.Stage = "stopped" if listener.outcome.left else "finished"
        live.publish(study.folder, replace(state, stage=stage, message=str(listener.outcome), alarms=[]))
    return listener.outcome


def launch_listener(
    study: Study, group: int, session: int, progress: Progress, presence: Presence = AS_ENROLLED
) -> State:
    """Start a listener that outlives its caller, and return once it hears. Stop it with `live.send`."""
    with exclusive(study.folder):
        live.forget(study.folder)
    command = midgrey_command("listen", study.folder.resolve(), "--group", group, "--session", session)
    listener = start_detached([*command, *presence.arguments], live.log_path(study.folder))
    return first_state(
        listener, study.folder, "Starting to listen", progress, lambda state: bool(state.seats)
    )


def _cautions(group: GroupStatus, session: SessionStatus) -> list[str]:
    """What the operator should weigh before pressing Play."""
    found = {
        "This group has not had its training. Listen to that first, as session 0.": group.needs_training,
        f"The break has {group.break_left / 60:.0f} minutes still to go.": group.break_left > 30,
        f"Session {group.next_session} is this group's next.": group.next_session
        not in (session.session, None),
    }
    return [caution for caution, holds in found.items() if holds and session.session != TRAINING]
