"""Raw data (Phase I 7.1): a row a viewer, and two columns a trial, or one where only the processed clip is rated."""

import re

from midgrey.exchange.vote_files import cells
from midgrey.exchange.vote_files.cells import VoteFile
from midgrey.exchange.vote_files.labels import NUMBERED, Key, trials_of
from midgrey.tables import values
from midgrey.tables.grids import Grid, filled_width

_SIDES = {"source", "process", "processed", "src", "proc"}
_NOT_LABELS = {"", "subject", "number", "subjectnumber", "subjectnumber2", "subjectno", "viewer"}
_PREFIX = re.compile(r"([A-Za-z-]+)\s*([:_ ])\s*(.+)")


def sides_row(grid: Grid) -> int | None:
    """The row that says which vote is on the source and which on the processed clip."""
    for index, row in enumerate(grid.rows[:50]):
        words = [values.loose(cell) for cell in row if cell]
        sides = [word for word in words if word in _SIDES]
        has_single_votes = len(sides) > 1 and set(words) == {"process"}
        if index and (has_single_votes or (3 * len(sides) >= 2 * len(words) and len(set(sides)) > 1)):
            return index
    return None


def read_raw(grid: Grid, header: int, key: Key) -> VoteFile:
    """A label may stand over both of its columns or, as in the plan's sketch, over the first alone."""
    sides = [cells.shown(cell) for cell in grid.rows[header] if values.loose(cell) in _SIDES]
    for column, cell in enumerate(grid.rows[header - 1][2:], 2):
        if values.loose(cell) == "subjectnumber":
            raise grid.fault(header - 1, column, "the subject number must come first. Move this column.")
    labels = [cell for cell in grid.rows[header - 1] if values.loose(cell) not in _NOT_LABELS]
    is_paired = len(set(sides)) > 1
    if is_paired and 2 * len(labels) == len(sides):
        labels = [label for label in labels for _ in range(2)]
    if len(labels) != len(sides) or (is_paired and len(sides) % 2) or len(sides) >= grid.width:
        raise grid.fault(
            header - 1,
            None,
            f"there are {len(labels)} labels over {len(sides)} columns of votes. After the subject number, "
            "give each trial two columns, source and process, with its label above them.",
        )
    for first in range(0, len(sides), 2) if is_paired else ():
        if labels[first] != labels[first + 1] or sides[first] == sides[first + 1]:
            raise grid.fault(
                header,
                first + 2,
                f"the trial {values.quoted(labels[first])} needs one source and one process column, side by "
                "side under the same label. Correct the headings.",
            )
    body = cells.data_below(grid, header)
    for index, row in enumerate(body.rows):
        width = filled_width(row)
        if width > len(sides) + 1 or (grid.delimiter == " " and width <= len(sides)):
            raise body.fault(
                index,
                None,
                f"there are {width - 1} votes under {len(sides)} headings. Write NaN for a missing one.",
            )
    kinds, names = zip(*map(_kind_and_name, labels), strict=True)
    sources, hrcs = zip(*map(trials_of(names, key, is_dat=True).get, names), strict=True)
    by_column = {"source": sources, "hrc": hrcs, "kind": kinds, "shown": sides, "session": _sessions(kinds)}
    subjects = cells.subjects_once(body, 0, [""] * len(body))
    return cells.from_cells(body, range(1, len(sides) + 1), {"subject": subjects}, by_column)


def _kind_and_name(label: str) -> tuple[str, str]:
    match = _PREFIX.fullmatch(label)
    if match and (match[2] == ":" or NUMBERED.fullmatch(match[3])):
        for kind, spellings in cells.KINDS.items():
            if values.loose(match[1]) in (kind, *spellings.split()):
                return kind, match[3]
    return "test", label


def _sessions(kinds: tuple[str, ...]) -> list[str]:
    """A session opens with its stabilization trials. Where there are none, the sessions are unknown."""
    number, found = 0, []
    for before, kind in zip(("", *kinds), kinds, strict=False):
        number += kind == "stabilization" and before != kind
        found.append(str(number or ""))
    return found
