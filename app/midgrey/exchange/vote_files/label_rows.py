"""The transpose of a table with the columns source and hrc: they are now its first rows."""

from collections.abc import Sequence
from itertools import pairwise

from midgrey.exchange.vote_files import cells, vocabulary
from midgrey.exchange.vote_files.cells import VoteFile
from midgrey.tables.grids import Grid, filled_width


def source_row(grid: Grid) -> int | None:
    """The row that names the sources, where the next names the HRCs."""
    roles = [_role(row) for row in grid.rows[:11]]
    pairs = enumerate(pairwise(roles))
    return next((row for row, pair in pairs if pair in (("source", "hrc"), ("stimulus", "hrc"))), None)


def read_label_rows(grid: Grid, top: int) -> VoteFile:
    columns = range(1, filled_width(grid.rows[top + 1]))
    named = grid.rows[top][1 : columns.stop]
    sources = cells.filled_on(named)
    by_column: dict[str, Sequence[object]] = {"source": sources, "hrc": grid.rows[top + 1][1 : columns.stop]}
    cells.parsed_row(grid, top, columns[:1], cells.required("source"))
    last = top + 1
    if last + 1 < len(grid) and _role(grid.rows[last + 1]) == "offset":
        last += 1
        by_column["offset"] = cells.parsed_row(grid, last, columns, cells.offset)
    if last + 1 < len(grid) and _role(grid.rows[last + 1]) == "subject":
        last += 1
    body = cells.data_below(grid, last)
    body = cells.rows_of(body, [n for n, row in enumerate(body.rows) if not _is_summary(row[0])])
    return cells.from_cells(
        body, columns, {"subject": cells.subjects_once(body, 0, [""] * len(body))}, by_column
    )


def _role(row: list[str]) -> str:
    return vocabulary.role_of(row[0])[0]


def _is_summary(label: str) -> bool:
    return len(label) > 2 and vocabulary.is_summary(label)
