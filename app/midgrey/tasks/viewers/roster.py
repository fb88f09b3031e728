"""The list of viewers as rows of text, as an operator types it."""

import csv
import io
from collections import Counter
from collections.abc import Sequence
from datetime import date

from midgrey.errors import MidgreyError
from midgrey.exchange.viewer_files import parse_viewers
from midgrey.study.viewers import Viewer

COLUMNS = (
    "subject", "group", "seat", "age", "gender",
    "acuity", "colour_vision", "contrast", "language", "expert", "last_test",
)  # fmt: skip
Cells = tuple[str, ...]


def as_cells(viewer: Viewer) -> Cells:
    """A viewer as a row of text."""
    tests = (viewer.acuity, viewer.colour_vision, viewer.contrast, viewer.language)
    return (
        *(_text(each) for each in (viewer.subject, viewer.group, viewer.seat, viewer.age)),
        ("", "male", "female")[viewer.gender],
        *(_text(each, "pass", "fail") for each in tests),
        *(_text(each) for each in (viewer.expert, viewer.last_test)),
    )


def as_viewer(cells: Cells) -> Viewer:
    """Read a viewer from a row of text, by the same rules as from a file.

    An error's `field` is the column at fault.
    """
    for name, cell in zip(COLUMNS[:3], cells, strict=False):
        if not cell:
            raise MidgreyError(f"The {name} is missing. Type a number.", name)
    text = io.StringIO()
    csv.writer(text, "excel-tab", quoting=csv.QUOTE_ALL).writerows((COLUMNS, cells))
    try:
        return parse_viewers(text.getvalue())[0]
    except MidgreyError as error:
        raise MidgreyError(str(error).partition(": ")[2], error.field) from error


def next_row(rows: Sequence[Cells], seats: int) -> Cells:
    """A row for a new viewer: the next subject, in the last group's next seat.

    A group is as large as the largest, or else `seats`.
    """
    places = [(int(row[1]), int(row[2])) for row in rows if _are_numbers(row[1:3])]
    subject = max((int(row[0]) for row in rows if _are_numbers(row[:1])), default=0) + 1
    group, seat = max(places, default=(1, 0))
    size = max(seats, *Counter(group for group, _ in places).values(), 0)
    group, seat = (group, seat + 1) if seat < size else (group + 1, 1)
    return (str(subject), str(group), str(seat), *[""] * (len(COLUMNS) - 3))


def _are_numbers(cells: Cells) -> bool:
    return all(cell.isdecimal() and len(cell) < 10 for cell in cells)


def _text(value: float | date | None, yes: str = "yes", no: str = "no") -> str:
    if isinstance(value, bool):
        return yes if value else no
    return "" if value is None else str(round(value, 4) if isinstance(value, float) else value)
