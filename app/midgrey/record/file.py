"""Opening the record: its lock, its version and its faults."""

import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from midgrey.errors import MidgreyError, from_os_error
from midgrey.files import whole_file
from midgrey.record.schema import APPLICATION_ID, MIGRATIONS

RECORD_FILE = "record.sqlite"
_LOCK_FILE = ".record.lock"

Record = sqlite3.Connection


@contextmanager
def reading(folder: Path) -> Iterator[Record]:
    """Open a study's record for one consistent view, which is empty if there is no record yet.

    A presenter's next vote waits until the block ends, so read and leave.
    """
    path = folder / RECORD_FILE
    with explained(path), closing(_connect_to_read(path)) as record:
        record.execute("BEGIN")
        yield record


@contextmanager
def writing(folder: Path) -> Iterator[Record]:
    """Open a study's record for one transaction.

    It is on disk when the block ends, and undone whole if the block raises.
    """
    path = folder / RECORD_FILE
    with explained(path), closing(connect(path)) as record, transaction(record):
        yield record


@contextmanager
def transaction(record: Record) -> Iterator[None]:
    """Run a block as one write transaction on an open record."""
    record.execute("BEGIN IMMEDIATE")
    with record:
        yield


@contextmanager
def exclusive(folder: Path) -> Iterator[None]:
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


def connect(path: Path | None) -> Record:
    """Open a record and bring its format up to date. With no path, it is an empty one in memory."""
    # The rollback journal, not WAL: the record stays one file, and works on a share or a read-only disk.
    record = sqlite3.connect(path or ":memory:", timeout=60, isolation_level=None)
    try:
        record.execute("PRAGMA synchronous = EXTRA")
        record.execute("PRAGMA fullfsync = ON")  # macOS otherwise stops at the drive's cache
        record.execute("PRAGMA foreign_keys = ON")
        _bring_up_to_date(record, path)
    except BaseException:
        record.close()
        raise
    return record


def _connect_to_read(path: Path) -> Record:
    """A record of an older format that cannot be written to is brought up to date in memory."""
    try:
        return connect(path if path.exists() else None)
    except (sqlite3.OperationalError, MidgreyError) as error:
        is_unwritable = isinstance(error.__cause__, OSError) or getattr(
            error, "sqlite_errorname", ""
        ).startswith(("SQLITE_READONLY", "SQLITE_CANTOPEN", "SQLITE_FULL"))
        if not is_unwritable:
            raise
    copy = sqlite3.connect(":memory:", isolation_level=None)
    with closing(sqlite3.connect(path, timeout=60)) as stored:
        stored.backup(copy)
    _bring_up_to_date(copy, None)
    return copy


def _bring_up_to_date(record: Record, path: Path | None) -> None:
    application, version, tables = record.execute(
        "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if tables and application != APPLICATION_ID:
        raise MidgreyError(f"{path}: this is not a Midgrey record. Move it out of the study's folder.")
    if version > len(MIGRATIONS):
        raise MidgreyError(
            f"{path}: a newer Midgrey wrote this record (format {version}; this one reads up to "
            f"{len(MIGRATIONS)}). It has not been touched. Upgrade Midgrey to open it."
        )
    if version == len(MIGRATIONS):
        return
    with transaction(record):
        (version,) = record.execute("PRAGMA user_version").fetchone()  # another process may have been first
        if path and 0 < version < len(MIGRATIONS):
            with whole_file(path.with_name(f"record.format{version}.sqlite")) as backup:
                shutil.copyfile(path, backup)
        for statement in "".join(MIGRATIONS[version:]).split(";"):
            record.execute(statement)
        record.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        record.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turn SQLite's faults into advice."""
    try:
        yield
    except sqlite3.DatabaseError as error:
        advice = {
            "FULL": "the disk is full. Free some space and go on: every stored vote is safe.",
            "IOERR": "the disk is full or failing. Free some space or check it: every stored vote is safe.",
            "READONLY": "it is read-only. Copy the study to a folder that you can write to.",
            "CANTOPEN": "it cannot be opened. Check that the folder is there, writable and not full.",
            "BUSY": "another program holds it. Close that program and try again.",
            "CORRUPT": "it is damaged. Keep this file, and restore the study from a backup.",
            "NOTADB": "it is damaged, or no record. Keep this file, and restore the study from a backup.",
        }.get(getattr(error, "sqlite_errorname", "_").split("_")[1])
        if advice is None:
            raise
        raise MidgreyError(f"{path}: {advice}") from error
