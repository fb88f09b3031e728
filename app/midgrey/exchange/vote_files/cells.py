"""One file's votes, each of which remembers its cell."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd

from midgrey.analysis.arrays import Array
from midgrey.analysis.votes import Place, names
from midgrey.errors import MidgreyError
from midgrey.study.scale import Scale
from midgrey.tables import values
from midgrey.tables.grids import Grid

LARGEST = 1e12  # no vote or model value is near this, and sums of squares stay finite below it
_LAST_OFFSET = 1_000_000
_OPENS_AN_ASIDE = "#.…*-=`"
_NO_SUBJECT = re.compile(r"|-+|nan|n/a|#\w+[!?]|#div/0!|#n/a|[0-9][.,][0-9]+e\+[0-9]+", re.IGNORECASE)

Labels = Mapping[str, Sequence[object]]
Parser = Callable[[str], object]


class NoVotes(MidgreyError):
    """Raised for a file that holds no votes: nobody has voted in it yet, or it has only summaries.

    Among other inputs, such a file is passed over.
    """


@dataclass(frozen=True)
class VoteFile:
    """The votes read from one file, each of which can be traced to its cell."""

    votes: pd.DataFrame
    place: Place
    scale: Scale | None = None  # where the file states one
    notes: list[str] = field(default_factory=list)
    path: Path = Path()
    guesses: list[str] = field(default_factory=list)  # those that change a score, each with its override

    @property
    def has_votes(self) -> bool:
        scores = self.votes.score[self.votes.kind == "test"] if "kind" in self.votes else self.votes.score
        return bool(scores.notna().any())


def from_cells(
    body: Grid, columns: Sequence[int], by_row: Labels, by_column: Labels, scores: Array | None = None
) -> VoteFile:
    """The votes in some columns of a grid, given what each row and each of those columns stands for.

    `scores` are the cells' values, row by row, where they have been read already.
    """
    if not len(body) or not columns:
        raise no_votes(body)
    rows, width = len(body), len(columns)
    if scores is None:
        scores = np.column_stack([numbers(body, column) for column in columns])
    table: dict[str, object] = {"score": scores.ravel()}
    for name, texts in by_row.items():
        table[name] = _labels(name, texts).repeat(width)
    for name, texts in by_column.items():
        table[name] = _labels(name, texts)[np.tile(range(width), rows)]
    lines = replace(body, rows=[])  # the text itself can go
    return VoteFile(
        pd.DataFrame(table, copy=False), lambda vote: lines.place(vote // width, columns[vote % width])
    )


def _labels(name: str, texts: Sequence[object]) -> Array | pd.Categorical:
    if name == "offset":
        return np.asarray(texts, int)
    return names(pd.Series(np.fromiter(texts, object, len(texts)), dtype=object, copy=False), len(texts))


def no_votes(body: Grid) -> NoVotes:
    return NoVotes(f"{body.name}: there are no votes under the headings. Check that it is the right file.")


def simulated(file: VoteFile) -> VoteFile:
    return replace(file, votes=file.votes.assign(simulated=True))


def without_codes(scores: Array, codes: Sequence[str]) -> Array:
    """With NaN for those of the user's codes for "not rated" that are numbers."""
    given = [number(code) for code in codes if is_number(code)]
    return np.where(np.isin(scores, given), np.nan, scores) if given else scores


def numbers(body: Grid, column: int) -> Array:
    found = body.numbers(column)
    for row in np.flatnonzero(np.abs(found) > LARGEST)[:1]:
        raise body.fault(int(row), column, f"{found[row]:g} is too large to be a score. Correct it.")
    return found


def required(what: str) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if not text:
            raise MidgreyError(
                f"the {what} is missing. Fill it in, or say with --column which column has it."
            )
        return text

    return parse


def subject(text: str) -> str:
    """From a number that a spreadsheet wrote as 101.0 or 5,001, or RRNR-TV's "Subject Number 101's opinion"."""
    worded = re.fullmatch(r"subject\s*(?:number|no\.?)\s*(\S+?)(?:\W?s\s+opinion)?", text, re.IGNORECASE)
    name = unicodedata.normalize("NFKC", worded[1] if worded else text)
    if _NO_SUBJECT.fullmatch(name):
        raise MidgreyError(
            f"{values.quoted(name)} is not a subject number. Write it out in plain digits."
            if name
            else "the subject number is missing. Fill it in, or say with --column which column has it."
        )
    if re.fullmatch(r"[1-9][0-9]{0,2}([., '][0-9]{3})+", name):
        return re.sub(r"\D", "", name)
    return re.sub(r"^([0-9]+)[.,]0+$", r"\1", name)


def offset(text: str) -> int:
    """0 where there is none."""
    count = values.whole(text) or 0
    if not 0 <= count <= _LAST_OFFSET:
        raise MidgreyError(f"{count} is not an offset. Count half seconds into the clip, from 1.")
    return count


def one_of(what: str, words: Mapping[str, str], default: str) -> Callable[[str], str]:
    """A parser for a few meanings, each with its spellings."""
    meanings = {
        word: meaning for meaning, spellings in words.items() for word in (meaning, *spellings.split())
    }

    def parse(text: str) -> str:
        if values.is_missing(text):
            return default
        if values.loose(text) not in meanings:
            raise MidgreyError(f"{values.quoted(text)} is not a {what}. Write one of: {', '.join(words)}.")
        return meanings[values.loose(text)]

    return parse


KINDS = {
    "test": "",
    "repeat": "rep repeated",
    "stabilization": "stab stabilisation warmup warm reset dummy",
    "training": "train demo practice",
}
SHOWN = {
    "source": "src ref reference original s",
    "processed": "process proc pvs p",
    "difference": "diff dmos",
    "score": "",
}
kind = one_of("kind of trial", KINDS, "test")
shown = one_of("kind of vote", SHOWN, "score")
quality_range = one_of("quality range", {"low": "lq 0", "high": "hq 1"}, "")


def parsed_row(grid: Grid, row: int, columns: Sequence[int], parser: Parser) -> list[object]:
    return parsed_cells(grid, columns, [grid.rows[row][column] for column in columns], parser, row)


def parsed_cells(
    grid: Grid, columns: Sequence[int], texts: Sequence[str], parser: Parser, row: int = 0
) -> list[object]:
    """Texts through a parser. A fault is placed at that text's column in a row."""
    found = []
    for column, text in zip(columns, texts, strict=True):
        try:
            found.append(parser(text))
        except MidgreyError as error:
            raise grid.fault(row, column, str(error)) from None
    return found


def filled_on(texts: Sequence[str]) -> list[str]:
    """Each empty text takes the one before it, as a merged cell is named only once."""
    found: list[str] = []
    for text in texts:
        found.append(text or (found[-1] if found else ""))
    return found


def rows_of(grid: Grid, wanted: Sequence[int]) -> Grid:
    return replace(grid, rows=[grid.rows[row] for row in wanted], lines=[grid.lines[row] for row in wanted])


def data_below(grid: Grid, header: int, headings: list[str] | None = None) -> Grid:
    """Without the dots that continue a test plan's sketch, comments, and the header again."""

    again = headings or grid.rows[header]

    def is_data(row: list[str]) -> bool:
        if row[0][:1] not in _OPENS_AN_ASIDE:
            return row != again
        is_aside = not any(row[1:]) and (row[0][:1] == "#" or not row[0].strip(".…*-=` "))
        is_ruled = all(len(cell) >= 3 and not cell.strip("-=:") for cell in row if cell)
        return not is_aside and not is_ruled and row != again

    below = grid.below(header)
    if not any(first == again[0] or first[:1] in _OPENS_AN_ASIDE for first in below.distinct(0)):
        return below
    return rows_of(grid, [row for row in range(header + 1, len(grid)) if is_data(grid.rows[row])])


def subjects_once(body: Grid, column: int, labs: list[str]) -> list[str]:
    """A column of subjects in a table that has a row for each."""
    subjects = body.parsed(column, subject)
    first: dict[tuple[str, str], int] = {}
    for row, viewer in enumerate(zip(labs, subjects, strict=True)):
        if first.setdefault(viewer, row) != row:
            raise body.fault(
                row,
                column,
                f"subject {viewer[1]} has a second row, though the table was read as having a row a viewer. If it is "
                "not so, say what its columns are with --column. If they are two people, give each "
                "a lab, or a name of their own.",
            )
    return subjects


def number(text: str) -> float:
    """The value of a text that `is_number`."""
    return values.number(text, "," if "," in text else "") or 0.0


def is_number(text: str) -> bool:
    try:
        return values.number(text, "," if "," in text else "") is not None
    except MidgreyError:
        return False


def encoding_notes(grid: Grid) -> list[str]:
    note = (
        f"{grid.name} is not Unicode, and was read as {grid.guessed_encoding}. If a name looks wrong, save the "
        "file as CSV UTF-8."
    )
    return [note] if grid.guessed_encoding else []
