"""Verified copies of the record, in the study and in an optional second folder."""

import hashlib
import platform
import re
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from filelock import FileLock

from midgrey.errors import DamagedRecord, MidgreyError, from_os_error
from midgrey.files import whole_file, write_text
from midgrey.record.connections import copy_file, file_digest, hold_still, open_database
from midgrey.record.damage import check_file, faults_as_damage
from midgrey.study.folder import SETTINGS_FILE, load_study
from midgrey.study.settings import Backups

RECORD_FILE = "record.sqlite"
BACKUPS = "backups"
_TROUBLE_FILE, _FOLDERS_FILE, _ERASED_FILE = "trouble.txt", "second-folders.txt", "erased.txt"
_NAME = re.compile(r"record-(\d+)-\d{8}-\d{6}-([0-9a-f]{8})\.sqlite")
_SPARE_BYTES = 50_000_000  # a backup never takes the room that the next session's votes need


@dataclass(frozen=True, order=True)
class Backup:
    """A copy of the record. Its name holds its number, which counts up, and the digest that it was made with."""

    number: int
    digest: str
    path: Path

    @property
    def is_unchanged(self) -> bool:
        try:
            return file_digest(self.path) == self.digest
        except OSError:
            return False


def backups_in(place: Path) -> list[Backup]:
    """The backups in a folder, newest first."""
    matches = ((_NAME.fullmatch(path.name), path) for path in place.glob("record-*.sqlite"))
    return sorted((Backup(int(match[1]), match[2], path) for match, path in matches if match), reverse=True)


def second_folder(folder: Path) -> Path | None:
    """This copy of the study's own place in the second folder, so that two rooms can share one."""
    if not (named := _settings(folder).folder):
        return None
    place = Path(named)
    with suppress(RuntimeError):  # an unknown user's home is reported like any folder that is not there
        place = place.expanduser()
    return (folder / place).resolve() / own_name(folder)


def own_name(folder: Path) -> str:
    """A name for this copy of a study, from its computer and its path."""
    home = folder.resolve()
    return f"{home.name}-{hashlib.sha256(ascii((platform.node(), str(home))).encode()).hexdigest()[:8]}"


def second_folders_used(folder: Path) -> list[Path]:
    """Every place outside the study that it has been backed up to, whatever the settings say now."""
    return [Path(line) for line in _read_note(folder, _FOLDERS_FILE).splitlines()]


def backup_trouble(folder: Path) -> str:
    """Why the last backup failed, or nothing."""
    return _read_note(folder, _TROUBLE_FILE)


def erasures(folder: Path) -> dict[int, set[str]]:
    """Each erased subject, with the numbers that files knew them by. No restore may bring one back."""
    lines = map(str.split, _read_note(folder, _ERASED_FILE).splitlines())
    return {int(words[0]): set(words) for words in lines if words and words[0].isdecimal()}


def note_erasure(folder: Path, subject: int, numbers: set[str]) -> None:
    """Add to `erasures`."""
    known = erasures(folder)
    known[subject] = known.get(subject, set()) | numbers
    lines = (" ".join([str(each), *sorted(names - {str(each)})]) for each, names in known.items())
    write_text(folder / BACKUPS / _ERASED_FILE, "".join(f"{line}\n" for line in lines))


@contextmanager
def backups_locked(folder: Path) -> Iterator[None]:
    """Wait until no other process is making a backup of this study, and keep them from starting one."""
    (folder / BACKUPS).mkdir(exist_ok=True)
    with FileLock(folder / BACKUPS / ".lock"):
        yield


def back_up(folder: Path) -> str:
    """Make a verified backup, unless the newest is the same as the record. Returns any trouble, in words.

    A backup that fails stops nothing. Only a damaged record raises, and it displaces no backup.
    """
    if not (folder / RECORD_FILE).exists():
        return ""
    trouble, failure = "", "The record was not backed up"
    try:
        with backups_locked(folder):
            keep = _settings(folder).keep
            newest = _copy_record(folder)
            _prune(folder / BACKUPS, keep)
            if second := second_folder(folder):
                failure = "The record was backed up in the study, but not to the second folder"
                _copy_to_second(folder, newest, second)
                _prune(second, keep)
    except DamagedRecord:
        raise
    except (OSError, MidgreyError, sqlite3.OperationalError) as error:
        trouble = f"{failure}. {from_os_error(error) if isinstance(error, OSError) else error}"
    with suppress(OSError):
        if trouble:
            (folder / BACKUPS / _TROUBLE_FILE).write_text(trouble, encoding="utf-8", errors="replace")
        else:
            (folder / BACKUPS / _TROUBLE_FILE).unlink()
    return trouble


def _copy_record(folder: Path) -> Backup:
    path, place = folder / RECORD_FILE, folder / BACKUPS
    newest = next(iter(backups_in(place)), None)
    with faults_as_damage(path), closing(open_database(path)) as record:
        hold_still(record)
        digest = file_digest(path)
        if newest and newest.digest == digest and newest.is_unchanged:
            return newest
        if shutil.disk_usage(place).free < path.stat().st_size + _SPARE_BYTES:
            raise MidgreyError(f"{place}: the disk is nearly full. Free some space.")
        number = newest.number + 1 if newest else 1
        made = Backup(
            number, digest, place / f"record-{number:04}-{datetime.now():%Y%m%d-%H%M%S}-{digest}.sqlite"
        )
        with whole_file(made.path) as scratch:
            copy_file(path, scratch)
            record.execute("ROLLBACK")  # the slow check keeps no presenter waiting
            _compare(scratch, made)
            try:
                check_file(scratch)
            except DamagedRecord as error:
                raise error.about(scratch, path) from error
    return made


def _copy_to_second(folder: Path, backup: Backup, second: Path) -> None:
    if not second.parent.is_dir():  # making it could hide a share that is not mounted
        raise MidgreyError(f"{second.parent}: there is no such folder. Connect its drive, or make it.")
    there = next(iter(backups_in(second)), None)
    if there and there.number >= backup.number and there.path.name != backup.path.name:
        # The study's own backups were lost, and their numbers began again. This one must not pass for the oldest.
        name = f"record-{there.number + 1:04}-{backup.path.name.split('-', 2)[2]}"
        backup = Backup(there.number + 1, backup.digest, backup.path.rename(backup.path.with_name(name)))
    copy = Backup(backup.number, backup.digest, second / backup.path.name)
    if second not in (used := second_folders_used(folder)):
        write_text(folder / BACKUPS / _FOLDERS_FILE, "".join(f"{each}\n" for each in (*used, second)))
    if copy.is_unchanged:
        return
    with whole_file(copy.path) as scratch:
        shutil.copyfile(backup.path, scratch)
        _compare(scratch, copy)
    with whole_file(second / SETTINGS_FILE) as scratch:
        shutil.copyfile(folder / SETTINGS_FILE, scratch)


def _compare(scratch: Path, backup: Backup) -> None:
    if file_digest(scratch) != backup.digest:
        raise MidgreyError(f"{backup.path.parent}: the copy does not read back as written. Check the disk.")


def _prune(place: Path, keep: int) -> None:
    """Delete the oldest backups, and the half-made ones that a crash left."""
    for path in (*(each.path for each in backups_in(place)[keep:]), *place.glob(".record-*")):
        path.unlink(missing_ok=True)


def _settings(folder: Path) -> Backups:
    try:
        return load_study(folder).settings.backups
    except (MidgreyError, OSError):
        return Backups()  # a slip in study.toml is reported elsewhere, and is no reason to have no backup


def _read_note(folder: Path, name: str) -> str:
    try:
        return (folder / BACKUPS / name).read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""
