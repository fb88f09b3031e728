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
from midgrey.tasks.run.running import start_presenter
from midgrey.tasks.run.status import GroupStatus
from midgrey.words import counted

_POLL_SECONDS = 0.05


def offers(group: GroupStatus) -> dict[Request, str]:
    """The sittings that a group can take next, with the one that is due first."""
    found = {}
    if group.needs_training and group.next_session:
        found[Request(group.group)] = f"Training, then {session_name(group.next_session)}"
    for each in sorted(group.sessions, key=lambda each: each.session != group.next_session):
        if not each.complete:
            trials = f"{len(each.done)} of {each.trials} seen" if each.done else counted(each.trials, "trial")
            found[Request(group.group, each.session)] = f"Session {each.session}: {trials}"
    for each in group.sessions:
        if each.complete and each.flagged:
            words = f"Session {each.session}: replay {counted(len(each.flagged), 'trial')}"
            found[Request(group.group, each.session, each.flagged)] = words
    if group.training and group.next_session:
        found[Request(group.group, TRAINING)] = "Training alone"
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
