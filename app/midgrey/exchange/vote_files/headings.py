"""Finding a vote table's headings, which may be absent, or fill several rows under a title."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from midgrey.exchange.vote_files import cells, vocabulary
from midgrey.exchange.vote_files.account import Account
from midgrey.exchange.vote_files.headed_table import HeadedTable, is_vote
from midgrey.tables import values
from midgrey.tables.grids import Grid, filled_width
from midgrey.tables.reading import check_widths

_TITLE_ROWS = 50
_MOST_ROWS = 4  # of headings, above or below the main one
_SAMPLE = 200  # rows
_MAIN_ROLES = {"subject", "source", "stimulus", "hrc", "score", "offset"}


def headed(grid: Grid, account: Account) -> HeadedTable:
    """Part a grid into its headings and its body. With no headings, each column has an empty one."""
    main = _main_row(grid, account)
    named = any(cell in account.choices.headings for cell in grid.rows[main])
    if not named and _is_data(grid.rows[main], grid.rows[main + 1 : main + _SAMPLE]):
        body = grid.below(main - 1)
        check_widths(body, grid.width)
        return HeadedTable(cells.rows_of(grid, []), [""] * grid.width, body, account)
    last = main
    while last < main + _MOST_ROWS and _continues_headings(grid, main, last + 1):
        last += 1
    body = cells.data_below(grid, last, grid.rows[main])
    others = [*range(last, main, -1), *range(main - 1, max(main - _MOST_ROWS, 0) - 1, -1)]
    headings, above = _merged(grid.rows[main], [grid.rows[row] for row in others], last - main, body)
    headings = _with_row_names(headings, body)
    if not _runs_on(headings, body):
        check_widths(body, filled_width(headings))
    table = HeadedTable(cells.rows_of(grid, [main]), headings, body, account)
    table.above = above
    return table


def _main_row(grid: Grid, account: Account) -> int:
    """The row with most known headings. With none, the first row that is about as full as the table."""
    top = grid.rows[:_TITLE_ROWS]
    filled = [sum(map(bool, row)) for row in top]
    usual = Counter(reversed(filled)).most_common(1)[0][0]
    full = next(row for row, count in enumerate(filled) if count >= max(usual - 1, min(usual, 2)))
    if [vocabulary.role_of(row[0])[0] for row in top[full : full + 2]] == ["lab", "subject"]:
        return full + 1
    named = {values.loose(heading) for heading in account.choices.headings if len(heading) > 1}

    def known(row: int) -> int:
        roles = {vocabulary.role_of(cell)[0] for cell in top[row][:60]} & _MAIN_ROLES
        count = len(roles) + len(named & set(map(values.loose, top[row][:60])))
        # A title, or a data cell that happens to spell a heading, must not be taken for the headings.
        is_near = full <= row < full + 3 or (row == full - 1 and _heads_a_span(top[row]))
        return count if row == full or count >= (2 if is_near else 3) else 0

    best = max(range(len(top)), key=lambda row: (known(row), row == full))
    if not known(best) and full and _is_data(top[full], top[full + 1 :]):
        # Headings may be fewer than the columns: one may span all the viewers.
        roles = {vocabulary.role_of(cell)[0] for cell in top[full - 1]}
        return full - 1 if roles & _MAIN_ROLES or _heads_a_span(top[full - 1]) else full
    return best


def _heads_a_span(row: list[str]) -> bool:
    return sum(map(bool, row)) > 1 and not any(cell.endswith(":") or is_vote(cell) for cell in row)


def _is_data(row: list[str], below: Sequence[list[str]]) -> bool:
    """Whether a row holds votes, rather than the numbers of viewers or stimuli."""
    first = next((column for column, cell in enumerate(row) if is_vote(cell)), None)
    if first is None or not row[0] or any(vocabulary.role_of(cell)[0] for cell in row[:first]):
        return False
    marks = [cell for cell in row[first:] if not values.is_missing(cell)]
    if all(values.loose(cell) in vocabulary.GRADES for cell in marks):
        return any(is_vote(cell) and not cells.is_number(cell) for each in below for cell in each[first:])
    if not all(map(cells.is_number, marks)):  # a long table without headings has names between its numbers
        return bool(below) and all(any(each[c] == row[c] for each in below) for c in range(len(row) - 1))
    numbers = [cells.number(cell) for cell in marks]
    if len(set(numbers)) < len(numbers) or any(number % 1 for number in numbers):
        return True
    if len(numbers) > 1 and all(later == earlier + 1 for earlier, later in pairwise(numbers)):
        return False
    is_named_alike = first > 0 and any(_shape(row[0]) == _shape(each[0]) != "a" for each in below)
    votes = [cells.number(cell) for each in below for cell in each[max(first, 1) :] if cells.is_number(cell)]
    top = next((top for top in (5, 10, 100) if max(votes, default=0) <= top), max(votes, default=0))
    is_in_range = bool(votes) and max(numbers[not first :], default=0) <= top
    return is_in_range and (is_named_alike or numbers != sorted(numbers))


def _shape(name: str) -> str:
    """A name with a for each word and 0 for each number, so that two clips' names are alike."""
    return re.sub(r"[0-9]+", "0", re.sub(r"[^\W\d_]+(?: [^\W\d_]+)*", "a", name[:200]))


def _continues_headings(grid: Grid, main: int, index: int) -> bool:
    """Whether a row has words where the rows below have votes, or numbers the columns under a spanning heading."""
    below = grid.rows[index + 1 : index + 12]
    if not below:
        return False
    row, last = grid.rows[index], below[-1]
    over_votes = [cell for cell, vote in zip(row, last, strict=True) if is_vote(vote)]
    words = [cell for cell in over_votes if not values.is_missing(cell) and not is_vote(cell)]
    if 2 * len(words) > len(over_votes) and len(words) > 1 and not row[0].startswith("#"):
        return True
    if values.is_missing(row[0]) and not any(map(is_vote, row)) and (words or not any(row[:1])):
        return True  # a row of units
    spans = 2 * sum(not cell for cell in grid.rows[main][1:]) >= len(over_votes) > 1
    return spans and not row[0] and all(each[0] for each in below) and len(set(over_votes)) == len(over_votes)


def _merged(main: list[str], others: list[list[str]], lower: int, body: Grid) -> tuple[list[str], list[str]]:
    """One heading for each column, and where two rows share the naming of the votes, the upper row.

    The first `lower` of the other rows lie under the main one.
    """
    if not others:
        return main, []
    headings = list(main)
    for column, heading in enumerate(main):
        known = [row[column] for row in others[:lower] if vocabulary.role_of(row[column])[0]]
        if known and not (vocabulary.role_of(heading)[0] and any(main[:column])):
            headings[column] = known[0]
        elif not heading:
            headings[column] = next((row[column] for row in others if _is_known(row[column])), "")
    sample = body.rows[:_SAMPLE]
    voted = [
        column
        for column, heading in enumerate(headings)
        if not _is_known(heading) and any(is_vote(row[column]) for row in sample)
    ]
    for row in (main, *others):
        names = {row[column] for column in voted}
        if len(names - {""}) == len(voted) and (row is main or len(voted) > 1):
            for column in voted:
                headings[column] = row[column]
            return headings, []
    upper, under = (main, others[0]) if lower else (others[0], main)
    above = cells.filled_on(upper)
    if len({(above[c], under[c]) for c in voted if above[c] and under[c]}) < len(voted):
        return headings, []
    for column in voted:
        headings[column] = under[column]
    return headings, above


def _is_known(heading: str) -> bool:
    return (
        vocabulary.role_of(heading)[0] not in ("", "score")
        or vocabulary.is_summary(heading)
        or vocabulary.is_about_viewers(heading)
    )


def _with_row_names(headings: list[str], body: Grid) -> list[str]:
    """R writes no heading over its row names, so every other heading stands one column too far left."""
    if not len(body) or filled_width(headings) != body.width - 1 or not body.delimiter:
        return headings
    names = body.texts(0)
    are_counted = names == [str(number) for number in range(1, len(names) + 1)] and len(names) > 3
    are_clips = vocabulary.is_like_a_viewer(headings[0]) and not any(map(cells.is_number, names))
    return ["", *headings[:-1]] if (are_counted or are_clips) and all(body.texts(-1)) else headings


def _runs_on(headings: list[str], body: Grid) -> bool:
    """Whether the votes run on beyond the last heading by design, and not through a stray delimiter."""
    width = filled_width(headings)
    if body.width < width + 2 or not len(body):
        return False
    is_even = 2 * sum(bool(row[-1]) for row in body.rows) > len(body)
    return is_even and not vocabulary.is_like_a_viewer(headings[width - 1])


def with_plain_header(grid: Grid) -> Grid:
    """Mends Subject Number where spaces split it, and numbers the viewers of traces that have no header."""
    top = list(grid.rows[:10])
    split = [i for i, row in enumerate(top) if [cell.casefold() for cell in row[:2]] == ["subject", "number"]]
    if not split and not _are_bare_traces(top):
        return grid
    rows, lines = list(grid.rows), list(grid.lines)
    for index in split:
        rows[index] = ["Subject Number", *rows[index][2:], ""]
    if _are_bare_traces(rows):
        rows.insert(0, ["clip", "offset", *map(str, range(1, grid.width - 1))])
        lines.insert(0, lines[0])
    width = max(map(filled_width, rows[:12])) if rows[:10] != top else grid.width
    if width < grid.width and not any(row[-1] for row in rows):
        rows = [row[:-1] for row in rows]
    return replace(grid, rows=rows, lines=lines)


def _are_bare_traces(rows: list[list[str]]) -> bool:
    if len(rows) < 2 or len(rows[0]) < 3 or rows[0][0] != rows[1][0] or cells.is_number(rows[0][0]):
        return False
    return rows[0][1] in ("0", "1") and rows[1][1] != rows[0][1]
