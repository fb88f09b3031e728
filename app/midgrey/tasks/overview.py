"""Everything that is known of a study at one moment, read in one go."""

from dataclasses import dataclass, replace
from pathlib import Path

from midgrey.errors import MidgreyError
from midgrey.presenter.live import State, read_state
from midgrey.record import read
from midgrey.record.file import RECORD_FILE, reading
from midgrey.study.folder import SETTINGS_FILE, Study, load_study
from midgrey.study.plan import Plan
from midgrey.study.room import Room, default_room_path, load_room
from midgrey.study.viewers import Viewer


@dataclass(frozen=True)
class Overview:
    study: Study
    plan: Plan | None
    viewers: list[Viewer]
    is_frozen: bool
    room: Room
    """The default one where room.toml has a fault."""
    room_fault: str
    live: State | None
    stamps: tuple[int, ...]
    fault: str = ""
    """Why the study can no longer be read. The rest is then as it last was."""


def read_overview(path: Path) -> Overview:
    folder = (path.parent if path.name == SETTINGS_FILE else path).absolute()
    stamps, study = _stamps(folder), load_study(folder)
    with reading(folder) as record:
        plan, viewers, is_frozen = read.plan(record), read.viewers(record), read.is_frozen(record)
    try:
        room, room_fault = load_room(), ""
    except MidgreyError as error:
        room, room_fault = Room(), str(error)
    return Overview(study, plan, viewers, is_frozen, room, room_fault, read_state(folder), stamps)


def read_again(last: Overview) -> Overview:
    stamps = _stamps(last.study.folder)
    try:
        return read_overview(last.study.folder)
    except MidgreyError as error:
        return replace(last, fault=str(error), stamps=stamps)


def is_stale(overview: Overview) -> bool:
    """Whether an editor, or a command, has changed the study or the room since."""
    return overview.stamps != _stamps(overview.study.folder)


def _stamps(folder: Path) -> tuple[int, ...]:
    return tuple(map(_changed_at, (folder / SETTINGS_FILE, folder / RECORD_FILE, default_room_path())))


def _changed_at(path: Path) -> int:
    try:
        return path.stat().st_mtime_ns
    except OSError:
        return 0
