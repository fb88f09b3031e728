"""From text to rows of cells: finding the delimiter, and splitting by it."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence

from midgrey import limits
from midgrey.errors import MidgreyError

Rows = list[list[str]]

WORDS, ALIGNED = " ", "  "
"""The two ways in which spaces divide a line: between any two words, or by position under the headings."""

_SAMPLE_CHARACTERS = 300_000
_QUOTED = re.compile(r'"[^"]*"')
_PHRASE = re.compile(r"\S+(?: \S+)*")
_SEPARATING_COMMA = re.compile(r"(?<![0-9]),|,(?![0-9])|,[^\s,]*,")
_PADDING = " \t\u00a0\u2009\u202f\u3000\ufeff\u200b\x1a\n"


def split(text: str, name: str) -> tuple[Rows, Sequence[int], str]:
    """The rows with their cells trimmed, the line on which each begins, and the delimiter."""
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if declared := re.match(r'\ufeff?"?sep=(.)"?[^\w\n]*(?=\n)', text):  # Excel's own hint
        text, delimiter = text[declared.end() :], declared[1]
    else:
        delimiter = _delimiter(text)
    words = text.count(delimiter) if delimiter != WORDS else len(text) // 8
    check_cells(words + text.count("\n"), name)
    if delimiter == WORDS:
        rows, delimiter = _split_spaced(text.split("\n"))
        return rows, range(1, len(rows) + 1), delimiter
    rows, lines = _split_delimited(text, delimiter, name)
    if '"' in text or any(space in text for space in _PADDING if space not in (delimiter, "\n")):
        rows = [[cell.strip(_PADDING) for cell in row] for row in rows]
    return rows, lines, delimiter


def trim(cell: str) -> str:
    return cell.strip(_PADDING)


def check_cells(count: int, name: str) -> None:
    if count > limits.TABLE_CELLS:
        raise MidgreyError(
            f"{name}: the table is over the limit of {limits.TABLE_CELLS:,} cells. "
            "Split it into several files, or delete what is not needed."
        )


def _delimiter(text: str) -> str:
    sample = _QUOTED.sub("x", text[:_SAMPLE_CHARACTERS]).split("\n")
    lines = [line for line in sample if line.strip() and not line.startswith("# ")][:200]
    # A comma may also be a decimal mark or prose, so it counts only where it recurs evenly.
    commas, even_lines = _commonest(line.count(",") for line in lines if "," in line)
    with_commas = [line for line in lines if commas and line.count(",") == commas]
    separating = sum(bool(_SEPARATING_COMMA.search(_last_apart(line))) for line in with_commas)
    found = {mark: sum(mark in line for line in lines) for mark in "\t;|"}
    best = max(found, key=found.__getitem__)
    if found[best] and (
        found[best] >= even_lines or (found[best] >= 2 and 2 * found[best] > even_lines + separating)
    ):
        return best
    spaced = [line for line in lines if " " in line.strip()]
    if 2 * len(spaced) > len(lines) and 2 * separating <= len(spaced) - 1:
        return WORDS if 2 * sum(" " not in line.strip() for line in with_commas) <= even_lines else ","
    return ","


def _last_apart(line: str) -> str:
    """The line with other delimiters turned to spaces, so that 1,5;2,5 is two decimal numbers."""
    return re.sub(r"[;|]", " ", line)


def _commonest(counts: Iterable[int]) -> tuple[int, int]:
    tally = Counter(counts)
    return max(tally.items(), key=lambda item: item[::-1], default=(0, 0))


def _split_delimited(text: str, delimiter: str, name: str) -> tuple[Rows, Sequence[int]]:
    if '"' not in text:
        rows = [line.split(delimiter) for line in text.split("\n")]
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
        for row in reader:
            rows.append(row)
            lines.append(reader.line_num + 1)
    except csv.Error as error:
        raise MidgreyError(
            f"{name}, line {lines[-1]}: a quotation mark opens a cell and none closes it. "
            "Remove it, or put the whole cell between two."
        ) from error
    return rows, lines[:-1]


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
