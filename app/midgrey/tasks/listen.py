"""Taking votes while another machine, or a tape deck, plays the session."""

import os
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from midgrey.errors import MidgreyError
from midgrey.presenter import live
from midgrey.presenter.live import State
from midgrey.record.file import exclusive
from midgrey.study.folder import Study
from midgrey.study.plan import session_name
from midgrey.study.room import load_room
from midgrey.tasks.ear import Ear
from midgrey.tasks.tape_votes import Outcome
from midgrey.tasks.tapes import group_status, session_status, sitting_of

_STEP = 0.1


def listen(
    study: Study,
    group: int,
    session: int | None = None,
    room_path: Path | None = None,
    start: str | None = None,
    supersede: bool = False,
    watch: Callable[[State], bool] = lambda state: True,
) -> Outcome:
    """Until each trial has been heard, `watch` returns False, or a console says stop.

    A trial's votes are on disk a moment after it ends.
    """
    room = load_room(room_path)
    with exclusive(study.folder), ExitStack() as devices:
        live.take_commands(study.folder)  # meant for an earlier listener
        status = group_status(study, group)
        sitting = sitting_of(study, status, session, start)
        before = session_status(status, sitting.session[1])
        if before.complete and not supersede:
            raise MidgreyError(
                f"Group {group} has seen all of {session_name(before.session)}. Add --replace if it is to be "
                "voted on again."
            )
        state = State("preparing", group, before.session, os.getpid(), "Opening the sliders")
        try:
            live.publish(study.folder, state)
            ear = Ear(sitting, room, frozenset() if supersede else before.done)
            ear.start(devices, room_path)
            while (
                ear.outcome.left and watch(state) and ("stop", None) not in live.take_commands(study.folder)
            ):
                time.sleep(_STEP)
                ear.hear()
                live.publish(study.folder, state := ear.state(state))
            time.sleep(ear.lag * bool(ear.outcome.left))  # for a trial that has only just ended
            devices.close()
            ear.finish()
        except MidgreyError as error:
            live.publish(study.folder, replace(state, stage="failed", message=str(error)))
            raise
        stage: live.Stage = "stopped" if ear.outcome.left else "finished"
        live.publish(study.folder, replace(state, stage=stage, message=str(ear.outcome), alarms=[]))
    return ear.outcome
