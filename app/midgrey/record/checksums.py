"""A checksum of each table, which shows damage that leaves SQLite's own structure whole.

It is the sum of the CRC-32 of each row. Triggers keep it up to date within each transaction, at a cost that does
not grow with the table. They are temporary, so the file itself needs nothing but SQLite to be read.
"""

import zlib

from midgrey.record.connections import Record


def tables(record: Record) -> list[str]:
    """The names of the tables that hold the study."""
    rows = record.execute("SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%'")
    return [name for (name,) in rows if name != "checksums"]


def columns(record: Record, table: str) -> list[str]:
    """The names of a table's columns, in order."""
    return [name for (name,) in record.execute("SELECT name FROM pragma_table_info(?)", (table,))]


def start_checksums(record: Record) -> None:
    """Take the record as it now stands to be right."""
    record.execute("DELETE FROM checksums")
    for table in tables(record):
        record.execute("INSERT INTO checksums VALUES (?, ?, ?)", (table, *_measure(record, table)))


def keep_checksums(record: Record) -> None:
    """Make every change through this connection update the checksums."""
    _define_row_checksum(record)
    record.execute("PRAGMA recursive_triggers = ON")  # or the row that a REPLACE deletes would be missed
    for (table,) in record.execute("SELECT name FROM checksums").fetchall():
        keys = record.execute("SELECT name FROM pragma_table_info(?) WHERE pk", (table,)).fetchall()
        for number, (moment, row, sign) in enumerate(
            [
                ("AFTER INSERT", "NEW", "+"),
                ("BEFORE UPDATE", "OLD", "-"),
                ("AFTER UPDATE", "NEW", "+"),
                ("BEFORE DELETE", "OLD", "-"),
            ]
        ):
            # The row is read back, since SQLite may store a value otherwise than it was given: -0.0 as 0.
            same_row = " AND ".join(f'"{key}" = {row}."{key}"' for (key,) in keys or [("rowid",)])
            stored = f'SELECT {_row_checksum(record, table)} FROM "{table}" WHERE {same_row}'
            record.execute(
                f'CREATE TEMP TRIGGER "{table}_{number}" {moment} ON main."{table}" BEGIN UPDATE checksums'
                f" SET count = count {sign} 1, sum = sum {sign} ({stored}) WHERE name = '{table}'; END"
            )


def is_intact(record: Record, table: str) -> bool:
    """Whether a table holds exactly the rows that Midgrey stored in it."""
    stored = record.execute("SELECT count, sum FROM checksums WHERE name = ?", (table,)).fetchall()
    return stored == [_measure(record, table)]


def _measure(record: Record, table: str) -> tuple[int, int]:
    _define_row_checksum(record)
    count, total = record.execute(
        f'SELECT count(*), sum({_row_checksum(record, table)}) FROM "{table}"'
    ).fetchone()
    return count, total or 0


def _row_checksum(record: Record, table: str) -> str:
    return "row_checksum({})".format(", ".join(f'"{name}"' for name in columns(record, table)))


def _define_row_checksum(record: Record) -> None:
    # Stored records depend on this very text. Unlike repr, ascii does not change with Unicode's version.
    record.create_function("row_checksum", -1, lambda *values: zlib.crc32(ascii(values).encode()))
