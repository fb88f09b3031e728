"""From text to rows of cells: finding the delimiter, and splitting by it."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from midgrey import limits
from midgrey.errors import MidgreyError
from midgrey.tables.packed import packed_rows

Rows = list[list[str]]

WORDS, ALIGNED = " ", "  "
"""The two ways in which spaces divide a line: between any two words, or by position under the headings."""

_SAMPLE_CHARACTERS = 300_000
_QUOTED = re.compile(r'"[^"]*"')
_PHRASE = re.compile(r"\S+(?: \S+)*")
_SEPARATING_COMMA = re.compile(r"(?<![0-9]),|,(?![0-9])|,[^\s,;|]*,")
_PADDING = " \t\u00a0\u2009\u202f\u3000\ufeff\u200b\x1a\n"


def split(text: str, name: str) -> tuple[Sequence[list[str]], Sequence[int], str]:
    """The rows with their cells trimmed, the line on which each begins, and the delimiter."""
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if declared := re.match(r'\ufeff?"?sep=(.)"?[^\w\n]*(?=\n)', text):  # Excel's own hint
        text, delimiter = text[declared.end() :], declared[1]
    else:
        delimiter = _delimiter(text)
    unpadded = re.sub(" +", " ", text) if delimiter == WORDS else text
    check_cells(unpadded.count(delimiter) + text.count("\n"), name)
    if delimiter == WORDS:
        rows, delimiter = _split_spaced(text.split("\n"))
        return rows, range(1, len(rows) + 1), delimiter
    is_padded = '"' in text or any(space in text for space in _PADDING if space not in (delimiter, "\n"))
    if not is_padded and (packed := packed_rows(text, delimiter)):
        return packed, range(1, len(packed) + 1), delimiter
    rows, lines = _split_delimited(text, delimiter, name)
    if is_padded:
        rows = [[cell.strip(_PADDING) for cell in row] for row in rows]
    return rows, lines, delimiter


def trim(cell: str) -> str:
    return cell.strip(_PADDING)


def check_cells(count: int, name: str) -> None:
    """Refuse a table that has more cells than the limit."""
    if count > limits.TABLE_CELLS:
        raise MidgreyError(
            f"{name}: the table is over the limit of {limits.TABLE_CELLS:,} cells. "
            "Split it into several files, or delete what is not needed."
        )


def _delimiter(text: str) -> str:
    """The mark that divides most lines. A title or a remark may hold any of the others."""
    sample = _QUOTED.sub("x", text[:_SAMPLE_CHARACTERS]).split("\n")
    lines = [line for line in sample if line.strip() and not line.startswith("# ")][:200]
    # A comma may also be a decimal mark, or prose: it counts where it recurs evenly, and cannot be decimal.
    tally = Counter(line.count(",") for line in lines if "," in line)
    even = max(tally, key=lambda count: (tally[count], count), default=-1)
    by_commas = sum(line.count(",") == even and bool(_SEPARATING_COMMA.search(line)) for line in lines)
    divided = {mark: sum(mark in line for line in lines) for mark in "\t;|"}
    best = max(divided, key=divided.__getitem__)
    if divided[best] >= max(by_commas, len(lines) / 4, 1 if len(lines) <= 2 else 2):
        return best
    by_spaces = sum(" " in line.strip() for line in lines)
    commas_alone = sum("," in line and " " not in line.strip() for line in lines)
    return WORDS if by_spaces > max(len(lines) / 2, 2 * by_commas) and not commas_alone else ","


def _split_delimited(text: str, delimiter: str, name: str) -> tuple[Rows, Sequence[int]]:
    if '"' not in text:
        rows = list(_shared(line.split(delimiter) for line in text.split("\n")))
        return rows, range(1, len(rows) + 1)
    try:
        return _split_quoted(text, delimiter, name)
    except MidgreyError:
        unpadded = re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', text, flags=re.MULTILINE)
        return _split_quoted(unpadded, delimiter, name)


def _split_quoted(text: str, delimiter: str, name: str) -> tuple[Rows, Sequence[int]]:
    # Strict, since a stray quotation mark would otherwise swallow the rows after it.
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: Rows = []
    lines = [1]
    try:
        for row in _shared(reader):
            rows.append(row)
            lines.append(reader.line_num + 1)
    except csv.Error as error:
        raise MidgreyError(
            f"{name}, line {lines[-1]}: a quotation mark opens a cell and none closes it. "
            "Remove it, or put the whole cell between two."
        ) from error
    return rows, lines[:-1]


def _shared(rows: Iterable[list[str]]) -> Iterator[list[str]]:
    """Equal cells as one object, which more than halves the memory of a long table of votes."""
    first_seen = dict[str, str]().setdefault
    return (list(map(first_seen, row, row)) for row in rows)


def _split_spaced(lines: list[str]) -> tuple[Rows, str]:
    """By position where columns line up, which keeps empty cells and cells of several words."""
    words = [line.split() for line in lines]
    widths = [len(_PHRASE.findall(line)) for line in lines[:200]]
    first = widths.index(max(widths))
    if max(widths) < 2 or len({len(row) for row in words[first:] if row}) == 1:
        return words, WORDS
    columns = [match.span() for match in _PHRASE.finditer(lines[first])]
    placed = [_place(line, columns) for line in lines[first:]]
    if any(row is None for row in placed):
        return words, WORDS
    above = [_place(line, columns) or _PHRASE.findall(line) for line in lines[:first]]
    return above + [row for row in placed if row is not None], ALIGNED


def _place(line: str, columns: list[tuple[int, int]]) -> list[str] | None:
    phrases = list(_PHRASE.finditer(line))
    if len(phrases) == len(columns):
        return [phrase[0] for phrase in phrases]
    row = [""] * len(columns)
    for phrase in phrases:
        under = [
            at for at, (left, right) in enumerate(columns) if left < phrase.end() and phrase.start() < right
        ]
        if len(under) != 1 or row[under[0]]:
            return None
        row[under[0]] = phrase[0]
    return row
