"""Tables written whole or not at all, in which a user's text stays text."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from functools import lru_cache
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from midgrey.files import whole_file

_FORMULA = re.compile(r"'*\s*[-=+@＝＋－＠]")
_NUMBER = re.compile(r"[-+]([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n ]')
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SHEET_ROWS = 1_048_576


def guard(text: str) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe before it."""
    return "'" + text if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def unguard(text: str) -> str:
    return text[1:] if text[:1] == "'" and _FORMULA.match(text) else text


def write_csv(
    path: Path, headings: Sequence[str], rows: Iterable[Sequence[object]], decimals: int | None = None
) -> None:
    """UTF-8 with commas. Floats are written in full, or with `decimals` places."""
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
    """An .xlsx file. Each sheet's first row is its header; rows beyond Excel's last go on a further sheet."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    book = Workbook(write_only=True)

    def cell(sheet: Any, value: object, heading: bool = False) -> object:
        value = _plain(value)
        if isinstance(value, float) and math.isinf(value):
            value = str(value)
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", value))
        text.data_type = "s"  # not a formula and not an error code, whatever it begins with
        if heading:
            text.font = Font(bold=True)
        return text

    def new_sheet(name: str, headings: Sequence[object]) -> Any:
        sheet = book.create_sheet(_sheet_title(name, book.sheetnames))
        sheet.freeze_panes = "A2"
        sheet.append([cell(sheet, heading, heading=True) for heading in headings])
        return sheet

    with whole_file(path) as scratch:
        for name, rows in sheets.items():
            remaining = iter(rows)
            headings = next(remaining, ())
            sheet = new_sheet(name, headings)
            for index, row in enumerate(remaining):
                if index and index % (_SHEET_ROWS - 1) == 0:
                    sheet = new_sheet(name, headings)
                sheet.append([cell(sheet, value) for value in row])
        book.save(scratch)


def _sheet_title(name: str, taken: Sequence[str]) -> str:
    """Excel allows 31 characters, not all punctuation, and no two titles that differ only in case."""
    base = re.sub(r"[\[\]:*?/\\]", "_", _NOT_IN_XML.sub("_", name))
    endings = ("" if number == 1 else f" ({number})" for number in range(1, len(taken) + 2))
    titles = ((base[: 31 - len(ending)].strip("'") or "Sheet") + ending for ending in endings)
    return next(title for title in titles if title.lower() not in map(str.lower, taken))


@lru_cache(maxsize=8192)
def _csv_text(text: str) -> str:
    text = guard(text).replace("\0", "\ufffd")
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _plain(value: Any) -> str | int | float | bool | date | None:
    """Python's own type for a value that may be numpy's or pandas'."""
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return None
    if type(value).__name__ in ("bool", "bool_"):
        return bool(value)
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return None if math.isnan(value) else float(value)
    return value if isinstance(value, date) else str(value)
