"""The sheets of an .xlsx workbook, as rows of text."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time
from pathlib import Path
from typing import Any

from midgrey import limits
from midgrey.errors import MidgreyError
from midgrey.tables.splitting import Rows, check_cells, trim

_FORMULA_WITHOUT_VALUE = re.compile(
    rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)


def sheet_names(path: Path) -> list[str]:
    """The sheets that the user can see, in order."""
    with _workbook(path) as book:
        _refuse_unworked_formulas(path)
        return [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible"]


def read_sheet(path: Path, name: str) -> Rows:
    """Every row from the first, so that row n is at index n − 1."""
    rows: Rows = []
    cells = 0
    with _workbook(path) as book:
        sheet = book[name]
        sheet.reset_dimensions()  # some programs state a wrong size, which would cut the table short
        for values in sheet.iter_rows(values_only=True):
            cells += len(values) + 1
            check_cells(cells, str(path))
            rows.append([cell_text(value) for value in values])
    return rows


@contextmanager
def _workbook(path: Path) -> Iterator[Any]:
    import openpyxl

    # Given a file rather than a name, openpyxl does not mind the suffix.
    with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
        try:
            if sum(part.file_size for part in zipfile.ZipFile(file).infolist()) > limits.TABLE_BYTES:
                raise MidgreyError(
                    f"{path}: unpacked, the workbook is over the limit of {limits.TABLE_BYTES:,} bytes. "
                    "Save the one sheet that is needed as CSV."
                )
            yield openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        except MidgreyError:
            raise
        except Exception as error:  # a damaged workbook raises whatever its ZIP or XML reader does
            raise MidgreyError(
                f"{path}: this is not an .xlsx workbook, or it is damaged. Save it again as .xlsx or CSV."
            ) from error


def _refuse_unworked_formulas(path: Path) -> None:
    """A script leaves the working out to Excel. Until then such a cell would read as empty."""
    with zipfile.ZipFile(path) as parts:
        for name in parts.namelist():
            content = parts.read(name) if name.startswith("xl/worksheets/") else b""
            if b"</f>" in content and (cell := _FORMULA_WITHOUT_VALUE.search(content)):
                raise MidgreyError(
                    f"{path}: the formula in {cell[1].decode()} has no value yet. Open the workbook in a "
                    "spreadsheet program, and save it."
                )


def cell_text(value: object) -> str:
    """A cell's value as the text that a spreadsheet would save it as."""
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:.15g}"  # what Excel itself shows
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return trim(str(value))
