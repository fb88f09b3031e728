"""Tables written whole or not at all, in which a user's text stays text."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import chain
from numbers import Integral, Real
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from midgrey.files import whole_file
from midgrey.tables import workbooks

if TYPE_CHECKING:
    import pandas as pd

_BATCH = 20_000
_PLAIN_TYPES = {str, float, int, bool, type(None)}
_FORMULA = re.compile(r"'*\s*[-=+@＝＋－＠]")
_NUMBER = re.compile(r"[-+]([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n ]')


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return "'" + text if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def unguard(text: str) -> str:
    return text[1:] if text[:1] == "'" and _FORMULA.match(text) else text


def write_rows(path: Path, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A workbook if the name ends in .xlsx, and else a CSV file."""
    if path.suffix.lower() == ".xlsx":
        write_workbook(path, {path.stem: chain([headings], rows)})
    else:
        write_csv(path, headings, rows)


def write_csv(
    path: Path, headings: Sequence[str], rows: Iterable[Sequence[object]], decimals: int | None = None
) -> None:
    """Write rows as a CSV file, in UTF-8 with commas.

    Floats are written in full, or with `decimals` places.
    """
    cell = _csv_cell(decimals)
    _write_lines(path, (",".join(map(cell, row)) + "\n" for row in chain([headings], rows)))


def write_frame(path: Path, table: "pd.DataFrame", on_batch: Callable[[float], None]) -> None:
    """Write a long table as `write_csv` would, putting each distinct value into text only once a batch.

    `on_batch` is told the fraction that is done.
    """
    import numpy as np
    import pandas as pd

    cell = _csv_cell(None)

    def texts(column: pd.Series) -> list[str]:
        if column.dtype == "float64":  # by their bits, which keep -0.0 apart from 0.0
            codes, bits = pd.factorize(column.to_numpy().view("int64"))
            distinct = bits.view("float64").tolist()
        else:
            codes, found = pd.factorize(np.asarray(column) if column.dtype == "str" else column)
            distinct = found.tolist()
        return list(np.array([*map(cell, distinct), ""], object)[codes].tolist())

    def batches() -> Iterator[str]:
        yield ",".join(map(cell, table)) + "\n"
        for first in range(0, len(table), _BATCH):
            on_batch(first / len(table))
            batch = table.iloc[first : first + _BATCH]
            yield "\n".join(map(",".join, zip(*(texts(batch[name]) for name in batch), strict=True))) + "\n"

    _write_lines(path, batches())


def _write_lines(path: Path, lines: Iterable[str]) -> None:
    with (
        whole_file(path) as scratch,
        scratch.open("w", encoding="utf-8", errors="replace", newline="") as file,
    ):
        file.writelines(lines)


def _csv_cell(decimals: int | None) -> Callable[[object], str]:
    style = "" if decimals is None else f"z.{decimals}f"

    def cell(value: object) -> str:
        if type(value) is str:
            return _csv_text(value)
        if type(value) is not float and type(value) is not int:
            value = _plain(value)
        if isinstance(value, float):
            return "" if value != value else format(value, style)
        if isinstance(value, bool):
            return "true" if value else "false"
        return "" if value is None else str(value) if isinstance(value, int) else _csv_text(str(value))

    return cell


def write_workbook(path: Path, sheets: Mapping[str, Iterable[Sequence[object]]]) -> None:
    """Write sheets of rows as an .xlsx file.

    Each sheet's first row is its header; rows beyond Excel's last go on a further sheet.
    """
    tables = {name: map(_plain_row, rows) for name, rows in sheets.items()}
    with whole_file(path) as scratch:
        workbooks.save(scratch, tables)


@lru_cache(maxsize=8192)
def _csv_text(text: str) -> str:
    text = guard(text).replace("\0", "\ufffd")
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _plain_row(row: Sequence[object]) -> workbooks.Row:
    return cast(workbooks.Row, row) if set(map(type, row)) <= _PLAIN_TYPES else list(map(_plain, row))


def _plain(value: Any) -> workbooks.Cell:
    """Python's own type for a value that may be numpy's or pandas'."""
    if value is None or type(value) in (str, float, int, bool):
        return cast(workbooks.Cell, value)
    if type(value).__name__ in ("NAType", "NaTType"):
        return None
    if type(value).__name__ == "bool":
        return bool(value)
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(value)
    return str(value)
