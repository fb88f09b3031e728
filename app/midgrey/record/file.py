"""Opening the record: its lock, its check for damage, its version and its faults."""

import logging
import math
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from midgrey.errors import DamagedRecord, MidgreyError, from_os_error
from midgrey.files import whole_file
from midgrey.record import schema
from midgrey.record.backups import BACKUPS, back_up, backups_in, backups_locked
from midgrey.record.backups import RECORD_FILE as RECORD_FILE
from midgrey.record.checksums import keep_checksums, start_checksums
from midgrey.record.connections import Record as Record
from midgrey.record.connections import copy_file, copy_in_memory, file_digest, hold_still, open_database
from midgrey.record.damage import check_header, check_record, damaged, fault_name, faults_as_damage
from midgrey.record.ledger import lacking_runs, ledger_of, ledger_path, read_ledger, write_ledger
from midgrey.words import counted

_LOCK_FILE = ".record.lock"
_held: set[Path] = set()
"""The studies that this process holds `exclusive`, which checks them first and backs them up last."""
_last_sound: dict[Path, str] = {}
"""The digest that each record had when this process last found it sound."""
_last_checked: dict[Path, float] = {}
_TRUSTED_SECONDS = 30
"""During a session the record changes between any two readings, and one command may make several."""


@contextmanager
def reading(folder: Path) -> Iterator[Record]:
    """Open a study's record for one consistent view, which is empty if there is no record yet.

    A presenter's next vote waits until the block ends, so read and leave.
    """
    path = folder / RECORD_FILE
    require_sound(folder)
    with explained(path), closing(_connect_to_read(path)) as record:
        record.execute("BEGIN")
        yield record


@contextmanager
def writing(folder: Path) -> Iterator[Record]:
    """Open a study's record for one transaction.

    It is on disk when the block ends, and undone whole if the block raises. Then it is backed up: at once, or
    at the end of `exclusive`.
    """
    path = folder / RECORD_FILE
    require_sound(folder)
    with explained(path), closing(connect(path)) as record, transaction(record):
        yield record
    if folder.resolve() not in _held:
        _back_up_or_warn(folder)


@contextmanager
def transaction(record: Record) -> Iterator[None]:
    """Run a block as one write transaction on an open record."""
    record.execute("BEGIN IMMEDIATE")
    with record:
        yield
        ledger = ledger_of(record)
    if record.path:
        write_ledger(record.path.parent, ledger)


@contextmanager
def exclusive(folder: Path) -> Iterator[None]:
    """Hold the study's lock over a sound record, and back the record up afterwards."""
    try:
        with locked(folder):
            _last_checked.pop(folder / RECORD_FILE, None)  # the lock is this one, and no session's
            require_sound(folder)
            back_up(folder)  # a presenter that was killed made none
            _held.add(folder.resolve())
            try:
                yield
            finally:
                _held.discard(folder.resolve())
    except BaseException as error:
        if not isinstance(error, DamagedRecord) and not is_locked(folder):
            with suppress(MidgreyError):  # the first fault is the one to report
                back_up(folder)
        raise
    _back_up_or_warn(folder)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold the study's lock, which keeps out a second presenter or a change of plan.

    The system frees the lock when its holder dies.
    """
    lock = FileLock(folder / _LOCK_FILE)
    try:
        lock.acquire(timeout=1)  # long enough to outlast a console that is only looking
    except Timeout:
        raise MidgreyError(
            f"{folder}: a session is running in this study. Let it end, or stop it, and try again."
        ) from None
    except OSError as error:
        raise from_os_error(error, folder) from error
    try:
        yield
    finally:
        lock.release()


def is_locked(folder: Path) -> bool:
    """Whether a presenter or a change of plan holds the study's lock."""
    if not (folder / _LOCK_FILE).exists():
        return False
    try:
        with FileLock(folder / _LOCK_FILE, timeout=0):
            return False
    except OSError as error:
        return isinstance(error, Timeout)


def require_sound(folder: Path) -> None:
    """Raise `DamagedRecord` unless a study's record is sound, or has yet to be made.

    A record with the very bytes of a backup was checked when that was made, which saves reading its rows.
    """
    path = folder / RECORD_FILE
    if folder.resolve() in _held:
        return
    if time.monotonic() < _last_checked.get(path, -math.inf) + _TRUSTED_SECONDS and is_locked(folder):
        return
    known = {each.digest for each in backups_in(folder / BACKUPS)}
    if not path.exists():
        if known:
            error = damaged(path, "the file is missing")
            raise DamagedRecord(error.cause, f"{error.fix} To start afresh, move {folder / BACKUPS} away.")
        return
    ledger = read_ledger(folder)  # first, so that a run which begins meanwhile is not missed
    with explained(path), faults_as_damage(path), closing(open_database(path)) as record:
        hold_still(record)
        digest = file_digest(path)
        if digest not in known and digest != _last_sound.get(path):
            check_header(record, path)
            with closing(copy_in_memory(record)) as copy:
                record.execute("ROLLBACK")
                check_record(copy, path)
            _last_sound[path], _last_checked[path] = digest, time.monotonic()
        if ledger and (lacking := lacking_runs(record, ledger)):
            error = damaged(
                path, f"it lacks {counted(lacking, 'run')} that it had, as if another copy replaced it"
            )
            raise DamagedRecord(error.cause, f"{error.fix} If that was meant, delete {ledger_path(folder)}.")


def connect(path: Path) -> Record:
    """Open a record to write to it, making it if need be. The caller has checked it for damage."""
    if not path.exists():
        _create(path)
    record = _open_up_to_date(path)
    try:
        keep_checksums(record)
    except BaseException:
        record.close()
        raise
    return record


def private_copy(path: Path) -> Record:
    """A checked copy of a record in memory, in today's format. The file stays as it is."""
    with explained(path), faults_as_damage(path), closing(open_database(path)) as stored:
        hold_still(stored)
        check_header(stored, path)
        copy = copy_in_memory(stored)
    try:
        check_record(copy, path)
        _migrate(copy)
    except BaseException:
        copy.close()
        raise
    return copy


def _back_up_or_warn(folder: Path) -> None:
    if trouble := back_up(folder):
        logging.getLogger(__name__).warning("Warning: %s", trouble)


def _create(path: Path) -> None:
    """A record appears whole, so that an empty file always means damage."""
    try:
        with backups_locked(path.parent):
            if not path.exists():
                with whole_file(path) as scratch, closing(open_database(scratch)) as record:
                    _migrate(record)
    except OSError as error:
        raise from_os_error(error, path) from error


def _open_up_to_date(path: Path) -> Record:
    # The rollback journal, not WAL: the record stays one file, and works on a share or a read-only disk.
    record = open_database(path)
    try:
        record.execute("PRAGMA synchronous = EXTRA")
        record.execute("PRAGMA fullfsync = ON")  # macOS otherwise stops at the drive's cache
        record.execute("PRAGMA foreign_keys = ON")
        record.execute("PRAGMA secure_delete = ON")
        if check_header(record, path) < len(schema.MIGRATIONS):
            _migrate(record)
            write_ledger(path.parent, ledger_of(record))
            _back_up_or_warn(path.parent)
    except BaseException:
        record.close()
        raise
    return record


def _connect_to_read(path: Path) -> Record:
    """A record of an older format that cannot be written to is brought up to date in memory."""
    if not path.exists():
        _migrate(empty := open_database(None))
        return empty
    try:
        return _open_up_to_date(path)
    except (sqlite3.OperationalError, MidgreyError) as error:
        if not isinstance(error.__cause__, OSError) and fault_name(error) not in (
            "READONLY",
            "CANTOPEN",
            "FULL",
        ):
            raise
    with closing(open_database(path)) as stored:
        _migrate(copy := copy_in_memory(stored))
    return copy


def _migrate(record: Record) -> None:
    record.execute("BEGIN IMMEDIATE")
    with record:
        (version,) = record.execute("PRAGMA user_version").fetchone()
        if version == len(schema.MIGRATIONS):  # another process was first
            return
        if record.path and version:
            with whole_file(record.path.with_name(f"record.format{version}.sqlite")) as original:
                copy_file(record.path, original)
        for statement in "".join(schema.MIGRATIONS[version:]).split(";"):
            record.execute(statement)
        start_checksums(record)
        record.execute(f"PRAGMA application_id = {schema.APPLICATION_ID}")
        record.execute(f"PRAGMA user_version = {len(schema.MIGRATIONS)}")


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turn SQLite's faults into advice."""
    try:
        yield
    except sqlite3.DatabaseError as error:
        if fault_name(error) in ("CORRUPT", "NOTADB"):
            raise damaged(path, "SQLite cannot read all of it") from error
        advice = {
            "FULL": "the disk is full. Free some space and go on: every stored vote is safe.",
            "IOERR": "the disk is full or failing. Free some space or check it: every stored vote is safe.",
            "READONLY": "it is read-only. Copy the study to a folder that you can write to.",
            "CANTOPEN": "it cannot be opened. Check that the folder is there, writable and not full.",
            "BUSY": "another program holds it. Close that program and try again.",
        }.get(fault_name(error))
        if advice is None:
            raise
        raise MidgreyError(f"{path}: {advice}") from error
