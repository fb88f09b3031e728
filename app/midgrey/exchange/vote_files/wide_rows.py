"""The rows of a wide table: which hold votes, what names them, and whether they are viewers or stimuli."""

import re
from collections.abc import Sequence

import numpy as np

from midgrey.analysis import arrays
from midgrey.errors import MidgreyError
from midgrey.exchange.vote_files import vocabulary
from midgrey.exchange.vote_files.headed_table import HeadedTable
from midgrey.exchange.vote_files.labels import NUMBERED
from midgrey.tables import values

_CLIP = re.compile(r"src|hrc|clip|pvs|stim|video|seq|scene|\.(yuv|y4m|mp4|avi|mkv|mov)$", re.IGNORECASE)
_OF_VIEWERS = {"age", "gender", "sex", "tape", "tapenumber", "timestamp", "startdate", "starttime"}


def drop_rows_without_votes(table: HeadedTable) -> None:
    """Rows of means and the like, wherever they stand, and rows that describe the viewers."""
    labels = [next(filter(None, row), "") for row in table.body.rows]
    distinct = set(labels)
    sums = {label for label in distinct if vocabulary.is_summary(label)}
    if sums == {"N"} or sums == {"n"} or (sums == {"SD"} and labels[-1] != "SD"):
        sums = set()  # somebody's initials, or a definition of television
    about = {label for label in distinct if values.loose(label) in ("age", "gender", "sex", "lab", "seat")}
    if len(sums | about) < len(set(labels)):
        table.keep([label not in sums and label not in about for label in labels])
        if about:
            table.account.notes.append(
                f"{table.body.name}: rows such as {min(about)} were not read as votes."
            )


def take_labels(table: HeadedTable) -> int | None:
    """Give the labelling columns their roles, and return the one that names the rows, if any does."""
    for role in ("subject", "source", "stimulus", "hrc", "offset", "lab", "context"):
        is_named = (
            role in ("source", "stimulus") and table.column("subject", "source", "stimulus") is not None
        )
        if not table.having(role) and not is_named:
            found = [column for column in table.headed_as(role) if table.tally(column) or not len(table)]
            table.roles |= dict.fromkeys(found[:1], role)
    if (names := table.column("subject", "source", "stimulus")) is not None or not table.free():
        return names
    texts = [c for c in table.free() if table.tally(c) and not table.is_numeric(c)]
    texts = [c for c in texts if not vocabulary.is_about_viewers(table.headings[c])]
    first = table.free()[0]
    if is_about_viewers(table) and vocabulary.is_about_viewers(table.headings[first]):
        # A form's export opens with a time stamp. Its viewers may have a name each, or none.
        names = next((column for column in texts if len(table.tally(column)) == len(table)), None)
    elif first in texts or (not texts and _names_rows(table, first)):
        names = first
    elif texts and texts[0] <= first + 2:
        names = texts[0]
        table.roles |= dict.fromkeys(set(range(first, names)) & set(table.free()), "property")
    elif _names_rows(table, first):
        names = first
    if names is None and table.having("hrc"):
        names = table.having("hrc")[0]
    if names is not None:
        table.roles[names] = "stimulus"
    return names


def _names_rows(table: HeadedTable, column: int) -> bool:
    """Whether a first column of numbers names the rows, and is not the first viewer's votes."""
    heading, beside = table.headings[column], table.headings[column + 1 : column + 2]
    if table.head:
        shapes = {re.sub(r"[0-9]+", "0", each) for each in (heading, *beside)}
        if not heading or vocabulary.is_counter(heading):
            return True
        if len(shapes) == 1 and "0" in shapes.pop():
            return False
    texts = table.body.texts(column)
    if len(set(texts)) < len(texts) or not all(text.removesuffix(".0").isdecimal() for text in texts):
        return table.column("hrc", "offset") is not None
    numbers = [float(text) for text in texts]
    is_count = len(numbers) > 2 and set(np.diff(numbers)) == {1}
    return (
        is_count
        or min(numbers, default=0) > 100
        or (bool(table.head) and not _CLIP.search(heading) and "_" not in heading)
    )


def is_about_viewers(table: HeadedTable) -> bool:
    return any(values.loose(re.sub(r"\(.*", "", heading)) in _OF_VIEWERS for heading in table.headings)


def what_rows_are(table: HeadedTable, names: int | None, columns: list[int]) -> str:
    """Whether the rows are viewers or stimuli: as the user says, else by the labels, else by the votes."""
    if table.account.rows_are or not columns:
        return table.account.rows_are or "stimuli"
    if names in table.chosen:
        return "viewers" if table.roles[names] == "subject" else "stimuli"
    if found := _rows_by_labels(table, names, columns):
        return found
    # Stimuli differ more than viewers do.
    votes = np.column_stack([table.numbers(column) for column in columns])
    down, across = (arrays.moments(arrays.mean(votes, axis)[None])[2][0] for axis in (1, 0))
    is_said = not table.head or (names is not None and vocabulary.role_of(table.headings[names])[0])
    if not (down > 1.5 * across or across > 1.5 * down or is_said or len(columns) < 2):
        raise MidgreyError(
            f"{table.body.name}: nothing tells whether its rows are viewers or stimuli. Say which with --rows."
        )
    found, other = ("viewers", "stimuli") if across > 1.5 * down else ("stimuli", "viewers")
    table.guess(
        f"{'' if table.head else 'it has no headings, and '}its rows were taken to be {found}",
        f"--rows {other}",
    )
    return found


def _rows_by_labels(table: HeadedTable, names: int | None, columns: list[int]) -> str | None:
    if table.column("hrc", "offset") is not None:
        return "stimuli"
    if is_about_viewers(table):
        return "viewers"
    if not table.head:
        return None
    role = "" if names is None else vocabulary.role_of(table.headings[names])[0]
    down = 0 if names is None else _likeness(table.body.texts(names))
    across = _likeness([table.headings[column] for column in columns])
    if role == "subject" and not (across > 0 and down < 0):
        return "viewers"
    if role in ("source", "stimulus") and not (down > 0 and across <= 0):
        return "stimuli"
    if role in ("source", "stimulus") and across == 0:
        return None  # numbered stimuli and named viewers, or a table that was turned with its corner
    return None if down == across else "viewers" if down > across else "stimuli"


def _likeness(labels: Sequence[str]) -> int:
    """1 for labels like viewers', −1 for labels like clips', 0 where they do not tell."""
    if all(map(vocabulary.is_like_a_viewer, labels)):
        return 1
    return -all(_CLIP.search(label) or NUMBERED.fullmatch(label) or "_" in label for label in labels)
