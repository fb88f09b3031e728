"""The .xlsx format, as far as plain tables need it.

A continuous test has millions of cells, over which a general library takes minutes. Text goes only into the
table of shared strings, where it cannot be a formula.
"""

import math
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from itertools import islice
from pathlib import Path

Cell = str | int | float | bool | None
Row = Sequence[Cell]

SHEET_ROWS = 1_048_576
_CELL_LETTERS = 32_767
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_STYLES = (
    f"<styleSheet {_MAIN}><fonts>"
    '<font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font>'
    '</fonts><fills><fill><patternFill patternType="none"/></fill>'
    '<fill><patternFill patternType="gray125"/></fill></fills><borders><border/></borders>'
    '<cellStyleXfs><xf/></cellStyleXfs><cellXfs><xf xfId="0"/>'
    '<xf xfId="0" fontId="1" applyFont="1"/></cellXfs>'
    '<cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)
_FROZEN_HEADER = (
    '<sheetViews><sheetView workbookViewId="0">'
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
)


def save(path: Path, sheets: Mapping[str, Iterable[Row]]) -> None:
    titles: list[str] = []
    strings: dict[str, int] = {}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        for name, rows in _within_excels_length(sheets):
            titles.append(_title(name, titles))
            with book.open(f"xl/worksheets/sheet{len(titles)}.xml", "w") as part:
                pieces = _sheet(rows, strings)
                while batch := "".join(islice(pieces, 1000)):
                    part.write(batch.encode())
        for name, content in _other_parts(titles, strings).items():
            book.writestr(name, _XML + content)


def column_letters(column: int) -> str:
    """A spreadsheet's name for a column, counted from 0."""
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def _within_excels_length(sheets: Mapping[str, Iterable[Row]]) -> Iterator[tuple[str, list[Row]]]:
    for name, table in sheets.items():
        headings, *rows = list(table) or [()]
        for first in range(0, len(rows) or 1, SHEET_ROWS - 1):
            yield name, [headings, *rows[first : first + SHEET_ROWS - 1]]


def _sheet(rows: list[Row], strings: dict[str, int]) -> Iterator[str]:
    floats: dict[Cell, str] = {}  # scores recur, and looking one up is quicker than printing it

    def content(value: Cell) -> str:
        if type(value) is float and value and math.isfinite(value):  # as keys, 0.0 and -0.0 would be one
            return floats.setdefault(value, f"><v>{value}")
        if isinstance(value, str) or value in (math.inf, -math.inf):
            return f' t="s"><v>{strings.setdefault(str(value), len(strings))}'
        return f' t="b"><v>{value:d}' if isinstance(value, bool) else f"><v>{value}"

    letters = [column_letters(column) for column in range(max(1, *map(len, rows)))]
    widths = "".join(
        f'<col min="{n}" max="{n}" width="{min(40, max(10, len(str(heading)) + 3))}" customWidth="1"/>'
        for n, heading in enumerate(rows[0], 1)
    )
    yield f'{_XML}<worksheet {_MAIN}><dimension ref="A1:{letters[-1]}{len(rows)}"/>{_FROZEN_HEADER}'
    yield (f"<cols>{widths}</cols>" if widths else "") + "<sheetData>"
    for number, row in enumerate(rows, 1):
        place = f'{number}" s="1"' if number == 1 else f'{number}"'
        cells = [
            f'<c r="{letter}{place}{(type(value) is float and floats.get(value)) or content(value)}</v></c>'
            for letter, value in zip(letters, row, strict=False)
            if (value and value == value) or value == 0
        ]
        yield f'<row r="{number}">{"".join(cells)}</row>'
    yield "</sheetData></worksheet>"


def _other_parts(titles: list[str], strings: Iterable[str]) -> dict[str, str]:
    parts = [("worksheet", f"worksheets/sheet{number}.xml") for number in range(1, len(titles) + 1)]
    parts += [("styles", "styles.xml"), ("sharedStrings", "sharedStrings.xml")]
    types = "".join(
        f'<Override PartName="/xl/{name}" '
        f'ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml"/>'
        for kind, name in [("sheet.main", "workbook.xml"), *parts]
    )
    sheets = "".join(
        f'<sheet name="{escape(title)}" sheetId="{number}" r:id="rId{number}"/>'
        for number, title in enumerate(titles, 1)
    )
    return {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" '
        f'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>{types}</Types>',
        "_rels/.rels": _relationships([("officeDocument", "xl/workbook.xml")]),
        "xl/_rels/workbook.xml.rels": _relationships(parts),
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_RELATIONS}"><bookViews><workbookView/></bookViews>'
        f"<sheets>{sheets}</sheets></workbook>",
        "xl/styles.xml": _STYLES,
        "xl/sharedStrings.xml": f"<sst {_MAIN}>{''.join(map(_shared_string, strings))}</sst>",
    }


def _relationships(targets: list[tuple[str, str]]) -> str:
    entries = "".join(
        f'<Relationship Id="rId{number}" Type="{_RELATIONS}/{kind}" Target="{name}"/>'
        for number, (kind, name) in enumerate(targets, 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{entries}</Relationships>'


def _shared_string(text: str) -> str:
    text = _NOT_IN_XML.sub("\ufffd", text[:_CELL_LETTERS])
    text = re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", text)  # Excel reads _x0041_ as A
    return f'<si><t xml:space="preserve">{escape(text)}</t></si>'


def _title(name: str, taken: Sequence[str]) -> str:
    """Excel allows 31 characters, not all punctuation, and no two titles that differ only in case."""
    base = re.sub(r"[\[\]:*?/\\]", "_", _NOT_IN_XML.sub("_", name))
    endings = ("" if number == 1 else f" ({number})" for number in range(1, len(taken) + 2))
    titles = ((base[: 31 - len(ending)].strip("'") or "Sheet") + ending for ending in endings)
    return next(title for title in titles if title.lower() not in map(str.lower, taken))
