"""What a group can sit next, and starting a presenter for it that outlives the caller."""

import signal
import subprocess
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from midgrey.errors import MidgreyError
from midgrey.presenter import live
from midgrey.progress import Cancelled, Progress
from midgrey.study.folder import Study
from midgrey.study.plan import TRAINING, session_name
from midgrey.tasks.run.preparing import Request
from midgrey.tasks.run.presence import Presence, subjects_named
from midgrey.tasks.run.running import start_presenter
from midgrey.tasks.run.status import GroupStatus, Status, ViewerStatus
from midgrey.words import counted

_POLL_SECONDS = 0.05


def offers(status: Status, group: GroupStatus) -> dict[Request, str]:
    """The sittings that a group, or some of its viewers, can take next, with the one that is due first."""
    found, members = {}, [status.viewer(subject) for subject in group.seats.values()]
    if group.next_session and any(each.course.needs_training for each in members):
        found[Request(group.group)] = f"Training, then {session_name(group.next_session)}"
    for each in (group[session] for session in group.sessions_left):
        trials = f"{len(each.done)} of {each.trials} seen" if each.done else counted(each.trials, "trial")
        found[Request(group.group, each.session)] = f"Session {each.session}: {trials}"
    for session in (each.session for each in group.sessions if each.complete):
        found |= _make_ups(group, members, session) | _replays(group, members, session)
    if group.training and any(each.course.next_session for each in members):
        found[Request(group.group, TRAINING)] = "Training alone"
    for session in (each.session for each in group.sessions if each.complete):
        if blank := [
            v.viewer.subject for v in members if session in v.unanswered and session not in v.missed
        ]:
            words = f"Session {session}: votes missed by {subjects_named(blank)}"
            found[Request(group.group, session, presence=Presence(only=tuple(blank)))] = words
    return found


def _make_ups(group: GroupStatus, members: list[ViewerStatus], session: int) -> dict[Request, str]:
    """The make-up of a session for those who missed it, after the training for those who have seen nothing."""
    if not (behind := [each for each in members if session in each.missed]):
        return {}
    presence = Presence(only=tuple(each.viewer.subject for each in behind))
    words = f"{session}: make-up for {subjects_named(presence.only)}"
    courses = [each.course for each in behind]
    if any(each.needs_training for each in courses) and all(each.next_session == session for each in courses):
        return {Request(group.group, presence=presence): f"Training, then session {words}"}
    return {Request(group.group, session, presence=presence): f"Session {words}"}


def _replays(group: GroupStatus, members: list[ViewerStatus], session: int) -> dict[Request, str]:
    """A replay for each set of flagged trials, for the viewers who saw them go wrong."""
    found = {}
    for flagged in dict.fromkeys(each.course[session].flagged for each in members):
        subjects = tuple(each.viewer.subject for each in members if each.course[session].flagged == flagged)
        only = subjects if len(subjects) < len(members) else ()
        if flagged:
            whom = f" for {subjects_named(only)}" if only else ""
            words = f"Session {session}: replay {counted(len(flagged), 'trial')}{whom}"
            found[Request(group.group, session, flagged, presence=Presence(only=only))] = words
    return found


def launch(study: Study, request: Request, progress: Progress) -> live.State:
    """Start a presenter, and return its first state.

    From then on it is steered with `live.send`.
    """
    return first_state(start_presenter(study, request), study.folder, "Starting the session", progress)


def first_state(
    process: subprocess.Popen[bytes],
    folder: Path,
    label: str,
    progress: Progress,
    is_ready: Callable[[live.State], bool] = lambda state: True,
) -> live.State:
    """Wait until a presenter or listener that has just been started is ready. Cancelling ends it."""
    threading.Thread(target=_see_off, args=(process, folder), daemon=True).start()
    while True:
        has_ended = process.returncode is not None
        if (state := live.read_state(folder)) and is_ready(state):
            return state
        if has_ended:
            raise MidgreyError(f"The session did not start. {live.log_tail(folder)}".strip())
        try:
            progress(label, 0)
        except Cancelled:
            process.terminate()
            raise
        time.sleep(_POLL_SECONDS)


def _see_off(presenter: subprocess.Popen[bytes], folder: Path) -> None:
    """Wait for a process to end, and record why if it was killed, since it cannot do so itself."""
    status = presenter.wait()
    if status not in (0, 1, 2):
        cause = f"signal {-status} ({signal.strsignal(-status)})" if status < 0 else f"status {status:#x}"
        with suppress(OSError), live.log_path(folder).open("a", encoding="utf-8") as log:
            log.write(f"The system ended it with {cause}.\n")
