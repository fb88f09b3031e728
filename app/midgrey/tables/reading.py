"""The one reader of users' tables: finds the header, and gives the columns by name."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from midgrey.errors import MidgreyError
from midgrey.tables import values
from midgrey.tables.grids import Grid, Value, filled_width, read_grids
from midgrey.tables.splitting import WORDS

Columns = Mapping[str, Sequence[str]]
"""The name of each wanted column, and the other headings that it goes by, the likeliest first."""

_TITLE_ROWS = 50
_REMARK = re.compile(r"[(\[（].*[)\]）]")


@dataclass(frozen=True)
class Table:
    """The rows under a header. A wanted column that the file lacks reads as empty cells."""

    body: Grid
    headings: list[str]
    columns: Mapping[str, int]
    """Where each wanted column was found."""

    def __len__(self) -> int:
        return len(self.body)

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def __iter__(self) -> Iterator["Row"]:
        return (Row(self, index) for index in range(len(self)))

    @property
    def others(self) -> list[int]:
        """The columns with a heading that were not asked for, such as the viewers of a wide table."""
        taken = set(self.columns.values())
        return [column for column, heading in enumerate(self.headings) if heading and column not in taken]

    def texts(self, name: str) -> list[str]:
        return self.body.texts(self.columns[name]) if name in self else [""] * len(self)

    def parsed(self, name: str, parser: Callable[[str], Value]) -> list[Value]:
        return self.body.parsed(self.columns[name], parser) if name in self else [parser("")] * len(self)

    def numbers(self, name: str) -> NDArray[np.float64]:
        """NaN where one is missing."""
        return self.body.numbers(self.columns[name]) if name in self else np.full(len(self), np.nan)


@dataclass(frozen=True)
class Row:
    """One row of a table, whose cells are read by column name and whose faults give their place."""

    table: Table
    index: int

    @property
    def line(self) -> int:
        return self.table.body.lines[self.index]

    def text(self, name: str) -> str:
        return self.table.body.rows[self.index][self.table.columns[name]] if name in self.table else ""

    def get(self, name: str, parser: Callable[[str], Value]) -> Value:
        try:
            return parser(self.text(name))
        except MidgreyError as error:
            raise self.fault(str(error), name) from None

    def need(self, name: str, parser: Callable[[str], Value | None]) -> Value:
        """A value that may not be missing."""
        value = self.get(name, parser)
        if value is None or value == "":
            raise self.fault(f"the {name} is missing. Fill it in.", name)
        return value

    def fault(self, message: str, name: str = "") -> MidgreyError:
        """An error that names the file, this row and, if given, the column."""
        place = self.table.body.place(self.index, self.table.columns.get(name))
        return MidgreyError(f"{place}: {message}", name)


def read_table(path: Path, columns: Columns, required: Collection[str] = ()) -> Table:
    """The table in a file. In a workbook, that of the first sheet that has the required headings."""
    first = None
    for grid in read_grids(path):
        if find_header(grid, columns, required) is not None:
            return table_of(grid, columns, required)
        first = first or grid
    assert first is not None
    raise _no_header(first, columns, required)


def table_of(grid: Grid, columns: Columns, required: Collection[str] = ()) -> Table:
    """The table in a grid, under the row that has the required headings."""
    header = find_header(grid, columns, required)
    if header is None:
        raise _no_header(grid, columns, required)
    headings = grid.rows[header]
    found = _matches(headings, columns)
    for name, places in found.items():
        if len(places) > 1:
            raise grid.fault(header, places[1], f"a second column is headed {name}. Rename or delete one.")
    body = _without_asides(grid.below(header), headings)
    check_widths(body, filled_width(headings))
    return Table(body, headings, {name: places[0] for name, places in found.items()})


def find_header(grid: Grid, columns: Columns, required: Collection[str] = ()) -> int | None:
    """The row with the required headings and most of the others. With none required and none found,
    the first row that is about as full as the table."""
    top = grid.rows[:_TITLE_ROWS]
    filled = [sum(map(bool, row)) for row in top]
    usual = Counter(reversed(filled)).most_common(1)[0][0] if top else 0
    full = next((row for row, count in enumerate(filled) if count >= max(usual - 1, min(usual, 2))), None)
    if not required:  # a data cell that happens to spell a heading must not cost the rows above it
        top = top[: (full or 0) + 3]
    found = [_matches(row, columns) for row in top]
    fitting = [row for row, names in enumerate(found) if names and all(name in names for name in required)]
    if required:
        return max(fitting, key=lambda row: (len(found[row]), filled[row] > 1), default=None)
    fitting = [row for row in fitting if row >= (full or 0) and (row == full or len(found[row]) > 1)]
    return max(fitting, key=lambda row: len(found[row]), default=full)


def _matches(headings: list[str], columns: Columns) -> dict[str, list[int]]:
    """The columns under each name's likeliest heading. A remark in brackets, such as a unit, is let by."""
    exact: dict[str, list[int]] = {}
    bare: dict[str, list[int]] = {}
    for column, heading in enumerate(headings):
        if heading and not heading[0].isdigit():
            exact.setdefault(values.loose(heading), []).append(column)
            bare.setdefault(values.loose(_REMARK.sub("", heading[:200])), []).append(column)
    found: dict[str, list[int]] = {}
    for known in (exact, bare):
        for rank in range(1 + max(map(len, columns.values()), default=0)):
            for name, aliases in columns.items():
                if name not in found and rank <= len(aliases):
                    taken = {column for places in found.values() for column in places}
                    places = known.get(values.loose((name, *aliases)[rank]), [])
                    if free := [column for column in places if column not in taken]:
                        found[name] = free
    return found


def _without_asides(body: Grid, headings: list[str]) -> Grid:
    """Without comments, ruled lines, and the header again where files were joined."""
    wanted = [row != headings and not (row[0][:1] in "#-=" and _is_aside(row)) for row in body.rows]
    if all(wanted):
        return body
    return replace(body, rows=list(compress(body.rows, wanted)), lines=list(compress(body.lines, wanted)))


def _is_aside(row: list[str]) -> bool:
    comment = row[0].startswith("#") and len(row) > 1 and not any(row[1:])
    return comment or all(len(cell) >= 3 and not cell.strip("-=") for cell in row if cell)


def check_widths(body: Grid, width: int) -> None:
    """Refuse a row that a stray or missing delimiter has shifted, and whose cells stand under wrong headings."""
    # Spreadsheets shift nothing, so a note beside their table may stay. R writes one heading too few.
    if body.width <= width and body.delimiter != WORDS:
        return
    from_spreadsheet = body.delimiter in ("", "\t") and not all(any(row[width:]) for row in body.rows)
    if body.width > width and not from_spreadsheet:
        for index, row in enumerate(body.rows):
            if any(row[width:]):
                raise body.fault(
                    index,
                    None,
                    f"there are {filled_width(row)} cells under {width} headings. Head every column, "
                    "and put quotation marks around a cell with the delimiter in it, such as 3,5.",
                )
    short = (index for index, row in enumerate(body.rows) if not all(row[:width]))
    if body.delimiter == WORDS and (first := next(short, None)) is not None:
        raise body.fault(
            first,
            None,
            f"there are fewer than {width} cells, and spaces do not tell which is empty. "
            "Write NaN in an empty cell, or save the table as CSV.",
        )


def _no_header(grid: Grid, columns: Columns, required: Collection[str]) -> MidgreyError:
    top = grid.rows[:_TITLE_ROWS]
    row = max(range(len(top)), key=lambda row: (len(_matches(top[row], columns)), sum(map(bool, top[row]))))
    absent = [name for name in required if name not in _matches(top[row], columns)]
    seen = ", ".join(values.quoted(cell) for cell in top[row][:12] if cell)
    return grid.fault(
        row,
        None,
        f"no column is headed {' or '.join(absent)}; this row has {seen}. "
        f"Put a row of headings above the table, with at least: {', '.join(required)}.",
    )
