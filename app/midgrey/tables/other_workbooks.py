"""The sheets of Excel's old .xls and of OpenDocument's .ods, as rows of text."""

import zipfile
from pathlib import Path

from midgrey import limits
from midgrey.errors import MidgreyError
from midgrey.tables.sheets import cell_text
from midgrey.tables.splitting import Rows, check_cells


def is_ods(path: Path) -> bool:
    """Whether a ZIP file is an OpenDocument one. Its suffix may be anything."""
    try:
        with zipfile.ZipFile(path) as parts:
            names, size = parts.namelist(), sum(part.file_size for part in parts.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return False
    return "content.xml" in names and size <= limits.TABLE_BYTES


def read_sheets(path: Path) -> dict[str, Rows]:
    """Each sheet that the user can see, with every row from the first."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    found = {}
    with path.open("rb") as file:
        try:
            book = CalamineWorkbook.from_filelike(file)
            for about in book.sheets_metadata:
                if about.visible == SheetVisibleEnum.Visible:
                    sheet = book.get_sheet_by_name(about.name)
                    last_row, last_column = sheet.end or (0, 0)
                    check_cells((last_row + 1) * (last_column + 1), str(path))
                    rows = sheet.to_python(skip_empty_area=False)
                    found[about.name] = [list(map(cell_text, row)) for row in rows]
        except (MidgreyError, KeyboardInterrupt):
            raise
        except BaseException as error:  # a panic of the reader's Rust is no Exception
            raise MidgreyError(
                f"{path}: this workbook is damaged, or has a password. Save it again as plain .xlsx or CSV."
            ) from error
    return found
