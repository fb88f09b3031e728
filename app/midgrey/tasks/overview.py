"""Everything that is known of a study at one moment, read in one go."""

import os
from dataclasses import dataclass, replace
from pathlib import Path

from midgrey.errors import DamagedRecord, MidgreyError
from midgrey.presenter.live import State, read_state
from midgrey.record.file import RECORD_FILE
from midgrey.room.monitors import current_verifications
from midgrey.room.settings import Room, default_room_path, load_room
from midgrey.study.folder import SETTINGS_FILE, Study, load_study
from midgrey.study.plan import Plan
from midgrey.study.viewers import Viewer
from midgrey.tasks.plan.planning import as_voted, current_plan
from midgrey.tasks.run.status import Status, study_status

_EXPORTED = Path("export", "votes.csv")


@dataclass(frozen=True)
class Overview:
    """A study's settings, plan, status and room at one moment."""

    study: Study
    plan: Plan | None
    """None too where study.toml has outgrown the stored one."""
    status: Status
    room: Room
    """The default one where room.toml has a fault."""
    room_fault: str
    monitors: dict[str, str]
    """The verdict of each monitor's latest verification."""
    live: State | None
    is_writable: bool
    stamps: dict[str, int]
    """When each file last changed, or 0."""
    fault: str = ""
    """Why the study can no longer be read. The rest is then as it last was."""
    is_damaged: bool = False
    """The fault is a damaged record, which a restore can mend."""

    @property
    def viewers(self) -> list[Viewer]:
        return [each.viewer for each in self.status.viewers]

    @property
    def is_frozen(self) -> bool:
        return self.status.frozen

    @property
    def is_exported(self) -> bool:
        return self.stamps["export"] >= self.stamps["record"] > 0

    @property
    def trouble(self) -> str:
        """What is wrong with the study as a whole."""
        read_only = (
            f"{self.study.folder}: the folder is read-only. You can look, but not change, run or export. "
            "Copy the study to a folder that you can write to."
        )
        return self.fault or "\n".join((*self.status.warnings, *([] if self.is_writable else [read_only])))


def read_overview(path: Path) -> Overview:
    """Read the overview of a study, given its folder or its study.toml."""
    folder = (path.parent if path.name == SETTINGS_FILE else path).absolute()
    stamps, study = _stamps(folder), load_study(folder)
    stamps |= _table_stamp(study)
    plan, status = current_plan(as_voted(study)[0]), study_status(study)
    try:
        room, room_fault = load_room(), ""
    except MidgreyError as error:
        room, room_fault = Room(), str(error)
    return Overview(
        study, plan, status, room, room_fault, _monitors(), read_state(folder), _is_writable(folder), stamps
    )


def read_again(last: Overview) -> Overview:
    """Read an overview afresh. If that fails, return the last one with the fault."""
    stamps = _stamps(last.study.folder) | _table_stamp(last.study)
    try:
        return read_overview(last.study.folder)
    except DamagedRecord as error:
        return replace(last, fault=error.cause, is_damaged=True, stamps=stamps)
    except MidgreyError as error:
        return replace(last, fault=str(error), is_damaged=False, stamps=stamps)


def is_stale(overview: Overview) -> bool:
    """Whether the study or the room has changed on disk since the overview was read."""
    return overview.stamps != _stamps(overview.study.folder) | _table_stamp(overview.study)


def _monitors() -> dict[str, str]:
    try:
        return {each["monitor"]: each["verdict"] for each in current_verifications()}
    except MidgreyError:
        return {}  # the Calibration page says why


def _is_writable(folder: Path) -> bool:
    """Whether the folder can be written to, found by trying.

    os.access knows nothing of Windows' access lists, or of a share's.
    """
    probe = folder / f".probe.{os.getpid()}"
    try:
        probe.touch()
        probe.unlink()
    except OSError:
        return False
    return True


def _stamps(folder: Path) -> dict[str, int]:
    names: dict[str, str | Path] = {
        "settings": SETTINGS_FILE,
        "record": RECORD_FILE,
        "export": _EXPORTED,
        "room": default_room_path(),
    }
    return {key: _changed_at(Path(folder, name)) for key, name in names.items()}


def _table_stamp(study: Study) -> dict[str, int]:
    return {"clips": _changed_at(study.clip_table.path)} if study.clip_table else {}


def _changed_at(path: Path) -> int:
    try:
        return path.stat().st_mtime_ns
    except OSError:
        return 0
