"""How a console follows and steers a running presenter.

They talk through files in the study, not a pipe, so that either may die and a new console can pick up.
"""

import json
import os
import time
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Literal, get_args

from midgrey.errors import MidgreyError
from midgrey.files import when_free, write_text
from midgrey.record.file import is_locked

Stage = Literal["preparing", "waiting", "playing", "paused", "finished", "stopped", "failed"]
SeatStatus = Literal["voted", "not yet", "no signal", "paper"]
Command = Literal["begin", "pause", "resume", "replay", "stop"]
DOUBLE_PRESS_SECONDS = 0.6
"""A second Enter or click within this time is taken for a slip, and turns no page."""
ENDED: tuple[Stage, ...] = ("finished", "stopped", "failed")


@dataclass(frozen=True)
class SeatState:
    """What the operator sees of one seat during a session."""

    seat: int
    subject: int
    state: SeatStatus
    """On an opening page, "voted" means that each of the seat's sliders has been moved."""
    a: float | None = None
    b: float | None = None
    still_seconds: float = 0.0
    """Since the seat last moved a slider."""
    phone: Literal["", "absent", "connected", "lost"] = ""
    """Empty for a seat that has none. This and the next two are those of `PhoneStatus`."""
    delay_ms: int | None = None
    has_second_phone: bool = False


@dataclass(frozen=True)
class State:
    """What a running presenter publishes: its stage, its trial and its seats."""

    stage: Stage
    """While "waiting", a page is up until the command "begin"."""
    group: int
    session: int
    pid: int = 0
    message: str = ""
    """What is being prepared, which page is up, or why the presenter failed."""
    progress: float = 0.0
    """Of the preparation, or of the session, from 0 to 1."""
    trial: int = 0
    trials: int = 0
    phase: str = ""
    """The label of the segment on the screen."""
    is_voting: bool = False
    seconds_left: float = 0.0
    on_screen: str = ""
    """The kind of trial, its source and its HRC: not for a viewer's eyes."""
    late: int = 0
    dropped: int = 0
    seats: list[SeatState] = field(default_factory=list)
    flagged: list[int] = field(default_factory=list)
    """The trials whose last showing dropped a frame or had the wrong length. Send "replay" with one of them."""
    alarms: list[str] = field(default_factory=list)
    """Lost devices, still sliders, too many failed votes, and trials that should be replayed."""
    answering: list[int] = field(default_factory=list)
    """While "waiting", the seats that have a prompt to answer. "begin" goes on without them."""


_last_read: dict[Path, str] = {}
"""Each study's state as last read, which stands in while its file is busy."""


def folder_of(study: Path) -> Path:
    """The folder of a presenter's state, log and commands."""
    return study / ".live"


def publish(study: Path, state: State) -> None:
    """Write the presenter's state for consoles to read.

    A full disk costs this update and nothing more.
    """
    with suppress(OSError):
        folder_of(study).mkdir(exist_ok=True)
        scratch = folder_of(study) / "state.part"
        scratch.write_text(json.dumps(asdict(state)), encoding="utf-8")
        when_free(lambda: scratch.replace(folder_of(study) / "state.json"))


def read_state(study: Path) -> State | None:
    """The last presenter's state, which is "failed" if it died without a word."""
    state = _published(study)
    if state is None or state.stage in ENDED or is_locked(study):
        return state
    state = _published(study) or state  # it may have ended well since the first look
    if state.stage in ENDED:
        return state
    return replace(
        state, stage="failed", message=f"The presenter ended without warning. {log_tail(study)}".strip()
    )


def forget(study: Path) -> None:
    """Clear the last presenter's state, so that it is not taken for the next one's."""
    _last_read.pop(study, None)
    when_free(lambda: (folder_of(study) / "state.json").unlink(missing_ok=True))


def log_path(study: Path) -> Path:
    """Where the output of a presenter that a console started goes."""
    return folder_of(study) / "presenter.log"


def log_tail(study: Path) -> str:
    """The last lines of the presenter's log, or "" where there is none."""
    try:
        return "\n".join(log_path(study).read_text(encoding="utf-8", errors="replace").splitlines()[-8:])
    except OSError:
        return ""


def send(study: Path, command: Command, trial: int | None = None) -> None:
    """Send a command to the study's running presenter.

    "replay" starts the trial on screen again or, given an earlier trial, shows that one next.
    """
    if not is_locked(study):
        raise MidgreyError(f"{study}: no session is running. Start one with `midgrey run`.")
    write_text(folder_of(study) / f"{time.time_ns()}-{os.getpid()}.{command}", str(trial or ""))


def take_commands(study: Path) -> list[tuple[Command, int | None]]:
    """The commands sent since the last call, oldest first."""
    commands: list[tuple[Command, int | None]] = []
    for path in sorted(folder_of(study).glob("[0-9]*")):
        with suppress(OSError):
            text = path.read_text(encoding="ascii", errors="replace")
            path.unlink()
            trial = int(text) if text.isdigit() else None
            commands += [(command, trial) for command in get_args(Command) if path.suffix == f".{command}"]
    return commands


def _published(study: Path) -> State | None:
    try:
        with suppress(PermissionError):
            _last_read[study] = when_free(lambda: (folder_of(study) / "state.json").read_text("utf-8"))
        fields = json.loads(_last_read[study])
        return State(**fields | {"seats": [SeatState(**seat) for seat in fields["seats"]]})
    except (OSError, ValueError, TypeError, KeyError):
        return None
