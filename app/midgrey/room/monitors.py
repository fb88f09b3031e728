"""The verifications of a room's monitors: one file each beside room.toml, and none is ever changed."""

import hashlib
import json
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from filelock import FileLock

from midgrey.errors import MidgreyError, from_os_error
from midgrey.files import write_text
from midgrey.room import monitor_checks
from midgrey.room.monitor_form import ENTRIES, Entry, Readings
from midgrey.room.settings import default_room_path

_LONGEST_TEXT = 600


@dataclass(frozen=True)
class Verification:
    """The readings that were taken of one monitor at one time."""

    number: int
    """From 1 in each room. It orders them, whatever the computer's clock did."""
    monitor: str
    at: datetime
    readings: Readings
    retired: bool = False
    """The monitor has left the room."""

    @property
    def id(self) -> str:
        """What a report and a session's record both quote."""
        content = json.dumps([self.monitor, self.at.isoformat(), self.readings], sort_keys=True)
        return f"{self.number}-{hashlib.sha256(content.encode()).hexdigest()[:6]}"

    def summary(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "monitor": self.monitor,
            "at": self.at.isoformat(),
            "verdict": monitor_checks.verdict(self.readings),
            "failed": [check.name for check in monitor_checks.checks(self.readings) if not check.passed],
            "missing": monitor_checks.missing(self.readings),
            "readings": dict(self.readings),
        }


def current_verifications(room_path: Path | None = None) -> list[dict[str, Any]]:
    """The latest verification of each monitor in a room, as a session stores it."""
    return [verification.summary() for verification in current(room_path).values()]


def current(room_path: Path | None = None) -> dict[str, Verification]:
    """The latest verification of each monitor that is still in the room, by the monitor's name."""
    latest = {verification.monitor: verification for verification in history(room_path)}
    return {monitor: each for monitor, each in latest.items() if not each.retired}


def history(room_path: Path | None = None) -> list[Verification]:
    """Every verification of a room's monitors, oldest first."""
    paths = (path for path in folder(room_path).glob("*.json") if path.stem.isdecimal())
    return sorted(map(_load, paths), key=lambda verification: verification.number)


def add(
    monitor: str, readings: Readings, room_path: Path | None = None, retired: bool = False
) -> Verification:
    """Check a monitor's readings, and store them as a new verification."""
    monitor = " ".join(monitor.split())
    if not 0 < len(monitor) <= 60:
        raise MidgreyError("Give the monitor a name of up to 60 letters, such as Left.", "monitor")
    for key, value in readings.items():
        check_reading(ENTRIES[key], value)
    place = folder(room_path)
    try:
        place.mkdir(parents=True, exist_ok=True)
        with FileLock(place / ".lock"):
            number = 1 + max((each.number for each in history(room_path)), default=0)
            at = datetime.now().astimezone().replace(microsecond=0)
            content = {"monitor": monitor, "at": at.isoformat(), "readings": readings, "retired": retired}
            write_text(place / f"{number:04}.json", json.dumps(content, indent=2, ensure_ascii=False) + "\n")
    except OSError as error:
        raise from_os_error(error, place) from error
    return Verification(number, monitor, at, dict(readings), retired)


def check_reading(entry: Entry, value: float | str | bool) -> None:
    """Raise for a value that no instrument would have read."""
    if isinstance(value, str) != (entry.kind is str):
        cause = f"{value!r} is the wrong kind of value"
    elif isinstance(value, str):
        cause = f"keep it to {_LONGEST_TEXT} letters" if len(value) > _LONGEST_TEXT else ""
    elif entry.choices and value not in entry.choices:
        cause = f"{value:g} is not one of {', '.join(map(str, entry.choices))}"
    elif not entry.least <= value <= entry.most:
        cause = f"{value:g} cannot be right. Give from {entry.least:g} to {entry.most:g} {entry.unit}".strip()
    else:
        cause = ""
    if cause:
        raise MidgreyError(f"{entry.label}: {cause}.", entry.key)


def folder(room_path: Path | None = None) -> Path:
    return (room_path or default_room_path()).with_suffix(".monitors")


def _load(path: Path) -> Verification:
    try:
        content = json.loads(path.read_bytes())
        readings = {key: value for key, value in content["readings"].items() if key in ENTRIES}
        for key, value in readings.items():
            check_reading(ENTRIES[key], value)
        at = datetime.fromisoformat(content["at"])
        return Verification(int(path.stem), str(content["monitor"]), at, readings, bool(content["retired"]))
    except OSError as error:
        raise from_os_error(error, path) from error
    except (MidgreyError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise MidgreyError(
            f"{path}: this verification is damaged. Restore it from a backup, or move it out of the folder."
        ) from error
