"""Going back from a damaged record to a backup."""

import sqlite3
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import Path

from midgrey.errors import DamagedRecord, MidgreyError
from midgrey.files import whole_file
from midgrey.record import backups
from midgrey.record.backups import BACKUPS, RECORD_FILE
from midgrey.record.connections import copy_file, open_database
from midgrey.record.damage import check_file
from midgrey.record.file import private_copy
from midgrey.record.ledger import Ledger, forget_ledger, ledger_of, read_ledger


@dataclass(frozen=True)
class SoundBackup:
    """The backup that a restore would go back to, and what that would cost."""

    path: Path
    made: datetime
    lost: list[str] | None
    """What the record held and the backup lacks. None where that cannot be told."""
    passed_over: list[Path]
    """Newer backups that are damaged too."""


def newest_sound_backup(folder: Path, source: Path | None = None) -> SoundBackup:
    """Find the newest sound backup of a study, or the newest in `source`, which is a folder or one file."""
    passed_over = []
    for path in _candidates(folder, source):
        try:
            with closing(private_copy(path)) as record:
                held = ledger_of(record)
        except (MidgreyError, OSError):
            passed_over.append(path)
            continue
        latest = read_ledger(folder) or _ledger_of_damaged(folder / RECORD_FILE, held)
        made = datetime.fromtimestamp(path.stat().st_mtime)
        return SoundBackup(path, made, latest.beyond(held) if latest else None, passed_over)
    cause = "every backup is damaged too" if passed_over else "there is no backup"
    raise MidgreyError(
        f"{source or folder}: {cause}. Nothing was changed. If you have a copy of {RECORD_FILE} elsewhere, restore "
        "from that. If the study never had a vote, move its record and its backups away, and plan it again."
    )


def put_back(folder: Path, backup: Path) -> Path | None:
    """Replace the record by a backup, and return where the old one is kept. The caller holds the study's lock."""
    path, stamp = folder / RECORD_FILE, f"{datetime.now():%Y%m%d-%H%M%S}"
    names = (folder / f"record.damaged-{stamp}-{number}.sqlite" for number in count(1))
    aside = next(name for name in names if not name.exists())
    with backups.backups_locked(folder), whole_file(path) as scratch:
        copy_file(backup, scratch)
        try:
            check_file(scratch)
        except DamagedRecord:
            raise MidgreyError(f"{path}: the copy does not read back as written. Check the disk.") from None
        # A journal that stayed behind would be played into the restored record.
        for ending in ("", "-journal", "-wal", "-shm"):
            with suppress(FileNotFoundError):
                Path(f"{path}{ending}").rename(f"{aside}{ending}")
        forget_ledger(folder)  # only now, since Windows refuses to move a record that is open
    return aside if aside.exists() else None


def _candidates(folder: Path, source: Path | None) -> list[Path]:
    if source and not source.is_dir():
        return [source] if source.exists() else []
    places = [source, source / BACKUPS] if source else [folder / BACKUPS, backups.second_folder(folder)]
    found = [backup for place in places if place for backup in backups.backups_in(place)]
    before_migration = [] if source else sorted(folder.glob("record.format*.sqlite"), reverse=True)
    return [*(each.path for each in sorted(found, key=lambda each: -each.number)), *before_migration]


def _ledger_of_damaged(path: Path, backup: Ledger) -> Ledger | None:
    """What the damaged record says of itself. It is believed only where it owns up to more than the backup."""
    if path.exists():
        with (
            suppress(sqlite3.Error, ValueError, TypeError, AttributeError),
            closing(open_database(path)) as record,
        ):
            ledger = ledger_of(record)
            return ledger if ledger.beyond(backup) else None
    return None
