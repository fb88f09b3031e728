"""Which columns of a wide table hold votes, judged by their content as well as their headings."""

import re
from collections import Counter
from itertools import takewhile

import numpy as np

from midgrey.analysis import arrays
from midgrey.analysis.arrays import Array
from midgrey.exchange.vote_files import vocabulary
from midgrey.exchange.vote_files.account import option
from midgrey.exchange.vote_files.headed_table import HeadedTable
from midgrey.tables import values

_TOPS = (1, 5, 10, 100)
_FEWEST_ALIKE = 3  # columns; fewer say too little about what a viewer's column is like
_ROUNDING = 0.051  # of a mean that was saved with one decimal


def set_aside_plain_cases(table: HeadedTable) -> None:
    """Give a role to the columns that are no votes, whichever way round the table is."""
    for column in table.free():
        heading = table.headings[column]
        if vocabulary.is_summary(heading):
            table.roles[column] = "mean" if vocabulary.names_a_mean(heading) else "summary"
        elif vocabulary.is_counter(heading) or vocabulary.is_about_viewers(heading):
            table.roles[column] = "property"
        elif not table.tally(column):
            if not heading or vocabulary.role_of(heading)[0] or _is_remarks(heading):
                table.roles[column] = "ignored"  # else a viewer who has yet to vote
        elif not table.is_numeric(column) and not vocabulary.is_like_a_viewer(heading):
            table.roles[column] = "text"


def _is_remarks(heading: str) -> bool:
    return bool(
        vocabulary.words_in(heading) & {"comment", "comments", "remarks", "notes", "email", "feedback"}
    )


def vote_columns(table: HeadedTable, are_viewers: bool) -> list[int]:
    """The columns of votes. Each that is left out for its look is named in a guess."""
    family = _family(table)
    doubted = [column for column in table.free() if column not in family]
    reasons: dict[int, str] = {}
    if are_viewers:
        for column in doubted:
            heading = table.headings[column]
            if vocabulary.names_a_summary(heading):
                table.roles[column] = "mean" if vocabulary.names_a_mean(heading) else "summary"
            elif vocabulary.names_a_property(heading) or vocabulary.role_of(heading)[0] in (
                "source",
                "stimulus",
            ):
                reasons[column] = "headed like a property of the clips"
            elif _are_viewers(table, family) and column < family[0]:
                reasons[column] = "headed unlike the viewers"
        table.roles |= dict.fromkeys(reasons, "property")
    elif 2 * len(named := [c for c in table.free() if "_" in table.headings[c]]) > len(table.free()):
        doubted = [column for column in doubted if column not in named]  # clips may well differ in range
    reasons |= _unlike_the_rest(table, [column for column in doubted if column not in table.roles])
    for reason in dict.fromkeys(reasons.values()):
        columns = [column for column in reasons if reasons[column] == reason]
        if table.free():
            table.guessed.update(columns)
            table.guess(
                f"{table.titles(columns)} {'was' if len(columns) == 1 else 'were'} not read as votes, being {reason}",
                option("column", f"score={table.title(columns[0])}"),
            )
    odd = [column for column in table.free() if column not in family and table.tally(column)]
    if are_viewers and odd and _are_viewers(table, family):
        table.guess(
            f"{table.titles(odd)} counted among the viewers, though not headed like the others",
            option("ignore", table.title(odd[0])),
        )
    table.roles |= dict.fromkeys(table.free(), "score")
    return table.having("score")


def _family(table: HeadedTable) -> list[int]:
    """The columns whose headings differ only in a number, as viewer1 and viewer2 do, if most are such."""
    shapes = {c: re.sub(r"[0-9]+", "0", values.loose(table.headings[c])) for c in table.free()}
    for shape, count in Counter(shape for shape in shapes.values() if "0" in shape).most_common(1):
        members = [column for column in shapes if shapes[column] == shape]
        heading = table.headings[members[0]]
        is_other = vocabulary.names_a_summary(heading) or vocabulary.names_a_property(heading)
        if count > 1 and not is_other and (2 * count >= len(shapes) or vocabulary.is_like_a_viewer(heading)):
            return members
    return []


def _are_viewers(table: HeadedTable, family: list[int]) -> bool:
    is_most = len(family) >= max(_FEWEST_ALIKE, 0.6 * len(table.free()))
    return is_most and vocabulary.is_like_a_viewer(table.headings[family[0]])


def _unlike_the_rest(table: HeadedTable, doubted: list[int]) -> dict[int, str]:
    """Set aside those of the doubted columns that differ from the others in range or step, or sum them up."""
    columns = [column for column in table.free() if table.tally(column)]
    columns = [column for column in columns if not np.isnan(table.numbers(column)).all()]
    if len(columns) < _FEWEST_ALIKE:
        return {}
    sizes = {column: np.abs(_cast(table.numbers(column))) for column in columns}
    usual_top = np.quantile([size.max() for size in sizes.values()], 0.5, method="lower")
    top = next((top for top in _TOPS if usual_top <= top), np.inf)
    are_whole = 3 * sum(not (size % 0.5).any() for size in sizes.values()) >= 2 * len(columns)
    flags = _leading_flags(table, columns) if top == 5 else []
    reasons = {}
    for column in (column for column in doubted if column in sizes):
        size = sizes[column]
        is_too_large = len(size) > 1 and np.mean(size > max(top, 10)) >= 0.5
        is_a_share = top == 100 and size.max() <= 1 and (size % 1).any()
        if is_too_large or is_a_share:
            reasons[column] = "off the scale of the other columns"
        elif column in flags:
            reasons[column] = "only 0 and 1, where the other columns hold grades from 1 to 5"
        elif are_whole and np.mean(size % 0.5 > 0) >= 0.25:
            reasons[column] = "in finer steps than the other columns"
    table.roles |= dict.fromkeys(reasons, "property")
    rest = [column for column in columns if column not in reasons]
    for column in {rest[0], rest[-1]} & set(doubted) if len(rest) > _FEWEST_ALIKE else ():
        others = np.column_stack([table.numbers(other) for other in rest if other != column])
        if is_mean_of(table.numbers(column), others) and np.nanmax(np.abs(others - others[:, :1])) > 0.2:
            reasons[column], table.roles[column] = "the mean of the other columns", "mean"
    return reasons


def _leading_flags(table: HeadedTable, columns: list[int]) -> list[int]:
    """The first columns, where they hold a yes or no as 1 or 0, and no later column goes below 1."""
    flags = list(takewhile(lambda column: set(_cast(table.numbers(column))) == {0, 1}, columns))
    rest = columns[len(flags) :]
    are_grades = len(rest) >= _FEWEST_ALIKE and all(_cast(table.numbers(each)).min() >= 1 for each in rest)
    return flags if flags and are_grades else []


def is_mean_of(means: Array, votes: Array) -> bool:
    """Whether a column is each row's mean, as far as rounding shows. It takes three rows to tell."""
    gaps = _cast(np.abs(means - arrays.mean(votes, 1)))
    return len(gaps) >= 3 and bool((gaps <= _ROUNDING).all())


def _cast(numbers: Array) -> Array:
    return np.asarray(numbers[~np.isnan(numbers)])
