"""Tables written whole or not at all, in which a user's text stays text."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import chain
from numbers import Integral, Real
from pathlib import Path
from typing import Any, cast

from midgrey.files import whole_file
from midgrey.tables import workbooks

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

    with (
        whole_file(path) as scratch,
        scratch.open("w", encoding="utf-8", errors="replace", newline="") as file,
    ):
        file.write(",".join(map(cell, headings)) + "\n")
        file.writelines(",".join(map(cell, row)) + "\n" for row in rows)


def write_workbook(path: Path, sheets: Mapping[str, Iterable[Sequence[object]]]) -> None:
    """Write sheets of rows as an .xlsx file.

    Each sheet's first row is its header; rows beyond Excel's last go on a further sheet.
    """
    tables = {name: (list(map(_plain, row)) for row in rows) for name, rows in sheets.items()}
    with whole_file(path) as scratch:
        workbooks.save(scratch, tables)


@lru_cache(maxsize=8192)
def _csv_text(text: str) -> str:
    text = guard(text).replace("\0", "\ufffd")
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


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
