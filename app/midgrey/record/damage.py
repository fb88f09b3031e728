"""Telling a damaged record from a sound one."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path

from midgrey.errors import DamagedRecord
from midgrey.record import checksums, schema
from midgrey.record.connections import Record, blocks, hold_still, open_database

_FAULTS_OF_THE_PLACE = ("FULL", "IOERR", "READONLY", "CANTOPEN", "BUSY", "LOCKED", "PERM")
_BROKEN = "SQLite cannot read all of it"
_JSON_COLUMNS = {("plans", "settings"), ("viewers", "details"), ("runs", "seats"), ("runs", "details")}


def damaged(path: Path, cause: str) -> DamagedRecord:
    """The error for a damaged record."""
    return DamagedRecord(
        f"{path}: the record is damaged: {cause}. Midgrey will not use it.",
        f'Go back to the newest sound backup with `midgrey restore "{path.parent}"`, which first says what '
        "would be lost.",
    )


def fault_name(error: Exception) -> str:
    """SQLite's name for the kind of a fault, such as FULL. It is empty for an error of Python's."""
    return str(getattr(error, "sqlite_errorname", "_")).split("_")[1]


@contextmanager
def faults_as_damage(path: Path) -> Iterator[None]:
    """Around statements that any sound record can answer. Damage makes them fail in all sorts of ways."""
    try:
        yield
    except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
        if fault_name(error) in _FAULTS_OF_THE_PLACE:
            raise
        raise damaged(path, _BROKEN) from error


def check_file(path: Path) -> None:
    """Raise `DamagedRecord` unless a file, such as a backup, is a sound record."""
    with faults_as_damage(path), closing(open_database(path)) as record:
        hold_still(record)
        check_record(record, path)


def check_record(record: Record, path: Path) -> None:
    """Read all of an open record, and raise `DamagedRecord` unless it is sound."""
    with faults_as_damage(path):
        if cause := _damage(record, check_header(record, path)):
            raise damaged(path, cause)


def check_header(record: Record, path: Path) -> int:
    """The record's format. Raises for a file that is no record, or one too new to read."""
    application, version = record.execute(
        "SELECT * FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if application != schema.APPLICATION_ID or version < 1:
        raise damaged(path, "it is empty, or not a Midgrey record")
    if record.path and max(next(blocks(record.path, 20))[18:]) > 2:  # SQLite would call the file read-only
        raise damaged(path, "its header is garbled")
    if version > len(schema.MIGRATIONS):
        raise DamagedRecord(
            f"{path}: a newer Midgrey wrote this record (format {version}; this one reads up to "
            f"{len(schema.MIGRATIONS)}). It has not been touched. Upgrade Midgrey to open it.",
            "If no newer Midgrey has had it, it is damaged: use `midgrey restore`.",
        )
    return int(version)


def _damage(record: Record, version: int) -> str:
    if record.execute("PRAGMA integrity_check(1)").fetchone() != ("ok",):
        return _BROKEN
    for table, layout in _layouts("".join(schema.MIGRATIONS[:version])).items():
        if _layout(record, table) != layout:
            return f"its table of {table} is missing or misshapen"
        if not (checksums.is_intact if version > 1 else _is_plausible)(record, table):
            return f"its {table} are no longer as they were stored"
    if version == 1 and record.execute("PRAGMA foreign_key_check").fetchone():
        return "some of its rows belong to others that are gone"
    return ""


@cache
def _layouts(script: str) -> dict[str, list[object]]:
    with closing(open_database(None)) as model:
        model.executescript(script)
        return {table: _layout(model, table) for table in checksums.tables(model)}


def _layout(record: Record, table: str) -> list[object]:
    return record.execute("SELECT name, type, pk FROM pragma_table_info(?)", (table,)).fetchall()


def _is_plausible(record: Record, table: str) -> bool:
    """Whether each value is of its column's kind. Format 1 has no checksums, so no more can be asked."""
    faults = []
    for name, kind in record.execute("SELECT name, lower(type) FROM pragma_table_info(?)", (table,)):
        faults.append(f"typeof(\"{name}\") NOT IN ('null', '{kind}')")
        if kind == "text" and table != "events":  # an event may quote whatever a device sent
            faults.append(f"instr(CAST(\"{name}\" AS BLOB), x'00')")
        if name == "at":
            faults.append("julianday(at) IS NULL")
        if (table, name) in _JSON_COLUMNS:  # Python writes these two words, which JSON lacks
            strict = f"replace(replace(coalesce({name}, '0'), 'NaN', '0'), 'Infinity', '0')"
            faults.append(f"NOT json_valid({strict})")
    return not record.execute(f"SELECT 1 FROM {table} WHERE {' OR '.join(faults)}").fetchone()
