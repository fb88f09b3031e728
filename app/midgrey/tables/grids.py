"""A user's table as bare rows of text that know where they came from."""

import gc
import math
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import chain, compress
from pathlib import Path
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from midgrey import limits
from midgrey.errors import MidgreyError, from_os_error
from midgrey.tables import other_workbooks, sheets, values
from midgrey.tables.decoding import decode
from midgrey.tables.packed import PackedRows
from midgrey.tables.splitting import Rows, check_cells, split
from midgrey.tables.workbooks import column_letters
from midgrey.tables.writing import unguard

Value = TypeVar("Value")

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SURE_DECIMAL = r"^[-+−]?(?:0?{0}[0-9]+|[0-9]+{0}(?:[0-9]{{1,2}}|[0-9]{{4,}}))$"


@dataclass(frozen=True)
class Grid:
    """Rows of trimmed cells, all of one length. Empty rows, and empty columns at either side, are gone."""

    name: str
    rows: Sequence[list[str]]
    lines: Sequence[int]
    """The line of the file, or row of the sheet, on which each row begins."""
    delimiter: str = ""
    """Empty for a workbook."""
    first_column: int = 0
    guessed_encoding: str = ""
    """The code page taken for a file that is not Unicode. Only accents and other scripts depend on it."""
    sheet: str = ""

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    def below(self, row: int) -> "Grid":
        """The rows after this one."""
        return replace(self, rows=self.rows[row + 1 :], lines=self.lines[row + 1 :])

    def place(self, row: int, column: int | None = None) -> str:
        """Such as "votes.csv, line 12, column D". Rows and columns are counted from 0."""
        line = f"{self.name}, {'line' if self.delimiter else 'row'} {self.lines[row]}"
        return line if column is None else f"{line}, column {column_letters(self.first_column + column)}"

    def fault(self, row: int, column: int | None, message: str) -> MidgreyError:
        return MidgreyError(f"{self.place(row, column)}: {message}")

    def texts(self, column: int) -> list[str]:
        if isinstance(self.rows, PackedRows):
            return self.rows.column(column)
        return [row[column] for row in self.rows]

    def distinct(self, column: int) -> list[str]:
        """Each text of a column once, in the order of their first rows."""
        if isinstance(self.rows, PackedRows):
            return self.rows.coded(column)[0]
        return list(dict.fromkeys(self.texts(column)))

    def parsed(self, column: int, parser: Callable[[str], Value]) -> list[Value]:
        """A whole column through a parser, which sees each distinct text once."""
        meanings = {}
        for text in self.distinct(column):
            try:
                meanings[text] = parser(text)
            except MidgreyError as error:
                raise self.fault(self.texts(column).index(text), column, str(error)) from None
        if isinstance(self.rows, PackedRows):
            return self.rows.translated(column, meanings)
        return list(map(meanings.__getitem__, self.texts(column)))

    def numbers(self, column: int) -> NDArray[np.float64]:
        """A whole column as numbers, with NaN where one is missing."""
        texts, positions = (
            self.rows.coded(column)
            if isinstance(self.rows, PackedRows)
            else (self.texts(column), slice(None))
        )
        joined = "".join(texts)
        if "_" not in joined and not ("." in joined and self.delimiter != "," and self.decimal == ","):
            try:
                quick = np.array([float(text) if text else math.nan for text in texts])
                if not np.isinf(quick).any():
                    return quick[positions]
            except ValueError:
                pass
        return np.array(self.parsed(column, partial(values.number, decimal=self.decimal)), np.float64)

    @cached_property
    def decimal(self) -> str:
        """The decimal mark that the table's own numbers prove, else that which goes with its delimiter."""
        parts = map(self.distinct, range(self.width)) if isinstance(self.rows, PackedRows) else self.rows
        cells = "\n".join(set(chain.from_iterable(parts)))
        if "," not in cells:
            return "."
        marks = [mark for mark in ",." if re.search(_SURE_DECIMAL.format(re.escape(mark)), cells, re.M)]
        if len(marks) == 1:
            return marks[0]
        return "," if self.delimiter == ";" and not marks else ""


def read_grid(path: Path) -> Grid:
    """A text file, or the first sheet of a workbook that has anything on it."""
    return next(read_grids(path))


def read_grids(path: Path) -> Iterator[Grid]:
    """A text file's one grid, or each sheet of a workbook, read as it is asked for. There is at least one."""
    try:
        _check_bytes(path.stat().st_size, str(path))
        with path.open("rb") as file:
            opening = file.read(4)
            data = b"" if opening in (_ZIP, _OLD_EXCEL) else opening + file.read(limits.TABLE_BYTES)
        if opening == _OLD_EXCEL or (opening == _ZIP and other_workbooks.is_ods(path)):
            with _collector_paused():
                book = other_workbooks.read_sheets(path)
            yield from _sheet_grids(path, book, book.__getitem__)
            return
        if opening == _ZIP:
            yield from _sheet_grids(path, sheets.sheet_names(path), partial(sheets.read_sheet, path))
            return
    except OSError as error:
        raise from_os_error(error, path) from error
    text, guessed = decode(data, str(path))
    del data
    yield replace(parse_grid(text, str(path)), guessed_encoding=guessed)


def parse_grid(text: str, name: str = "Pasted text") -> Grid:
    """The grid in a text, such as one pasted from a spreadsheet."""
    _check_bytes(len(text), name)
    with _collector_paused():
        rows, lines, delimiter = split(text.removeprefix("\ufeff"), name)
        if "'" in text:
            rows = [[unguard(cell) for cell in row] for row in rows]
        grid = squared(name, rows, lines, delimiter)
    if not grid.rows:
        raise MidgreyError(f"{name}: there is nothing in it. Fill in the table and try again.")
    return grid


def _sheet_grids(path: Path, names: Collection[str], read: Callable[[str], Rows]) -> Iterator[Grid]:
    found = False
    for sheet in names:
        with _collector_paused():
            rows = read(sheet)
        name = f"{path}, sheet {sheet}" if len(names) > 1 else str(path)
        if grid := squared(name, rows, range(1, len(rows) + 1), ""):
            found = True
            yield replace(grid, sheet=sheet)
    if not found:
        raise MidgreyError(f"{path}: there is nothing in it. Fill in the table and try again.")


def squared(name: str, rows: Sequence[list[str]], lines: Sequence[int], delimiter: str) -> Grid:
    """The grid of these rows, which may be ragged or empty."""
    if isinstance(rows, PackedRows) and rows.is_filled():
        return Grid(name, rows, lines, delimiter)
    filled = list(map(any, rows))
    rows, lines = list(compress(rows, filled)), list(compress(lines, filled))
    lengths = set(map(len, rows))
    width = max(lengths, default=0)
    if len(lengths) > 1 or not any(row[-1] for row in rows):
        width = max(map(filled_width, rows), default=0)
        check_cells(width * len(rows), name)
        rows = [row if len(row) == width else row[:width] + [""] * (width - len(row)) for row in rows]
    first = next((column for column in range(width) if any(row[column] for row in rows)), 0)
    return Grid(name, [row[first:] for row in rows] if first else rows, lines, delimiter, first)


def filled_width(row: list[str]) -> int:
    """The length of a row without the empty cells at its end."""
    width = len(row)
    while width and not row[width - 1]:
        width -= 1
    return width


def _check_bytes(size: int, name: str) -> None:
    if size > limits.TABLE_BYTES:
        raise MidgreyError(
            f"{name}: {size:,} bytes is over the limit of {limits.TABLE_BYTES:,} for a table. "
            "Check that it is the right file, or split it."
        )


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Rows hold no cycles, and searching them for some would double the time of a large read."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
