"""Connections to SQLite files, and reading such a file's bytes without harm to its locks.

On POSIX, closing any handle of a file drops every lock that the process has on it, those of SQLite included. So
a handle that was opened for the bytes stays open until the file's last connection has closed.
"""

import sqlite3
import threading
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator
from io import BufferedReader
from pathlib import Path

_guard = threading.Lock()
_connections: Counter[Path] = Counter()
_handles: dict[Path, list[BufferedReader]] = defaultdict(list)


class Record(sqlite3.Connection):
    """An open record."""

    path: Path | None = None
    """None for one in memory."""

    def close(self) -> None:
        super().close()
        path, self.path = self.path, None
        if path:
            _count(path, -1)


def open_database(path: Path | None) -> Record:
    """Connect to an SQLite file as it is, or to an empty one in memory."""
    record = sqlite3.connect(path or ":memory:", timeout=60, isolation_level=None, factory=Record)
    if path:
        record.path = path.resolve()
        _count(record.path, +1)
    return record


def copy_in_memory(record: Record) -> Record:
    """A private copy, page for page, on which slow work keeps no presenter waiting."""
    copy = open_database(None)
    try:
        record.backup(copy)
    except BaseException:
        copy.close()
        raise
    return copy


def hold_still(record: Record) -> None:
    """Begin a read, which undoes a write that a crash cut short and keeps others from writing."""
    record.execute("BEGIN")
    record.execute("SELECT count(*) FROM sqlite_master").fetchone()


def blocks(path: Path, size: int = 1 << 20) -> Iterator[bytes]:
    """The bytes of a file to which this process may be connected."""
    path = path.resolve()
    file = path.open("rb")
    try:
        while block := file.read(size):
            yield block
    finally:
        with _guard:
            _handles[path].append(file)
        _count(path, 0)


def file_digest(path: Path) -> str:
    """The CRC-32 of a file, in hexadecimal."""
    digest = 0
    for block in blocks(path):
        digest = zlib.crc32(block, digest)
    return f"{digest:08x}"


def copy_file(path: Path, target: Path) -> None:
    """Copy a record, byte for byte. The caller holds it still."""
    with target.open("wb") as file:
        file.writelines(blocks(path))


def _count(path: Path, change: int) -> None:
    with _guard:
        _connections[path] += change
        if not _connections[path]:
            del _connections[path]
            for file in _handles.pop(path, ()):
                file.close()
