"""A table of votes under its headings, whose columns are given their roles one by one."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd

from midgrey.analysis.arrays import Array
from midgrey.errors import MidgreyError
from midgrey.exchange.vote_files import cells, vocabulary
from midgrey.exchange.vote_files.account import SAMPLE_ROWS, Account, Column
from midgrey.exchange.vote_files.cells import Labels, VoteFile
from midgrey.tables import values
from midgrey.tables.grids import Grid
from midgrey.tables.workbooks import column_letters
from midgrey.words import listed

_ENOUGH_TO_JUDGE = 400  # distinct cells of a column


class HeadedTable:
    """The rows under a table's headings, less those that the user has filtered out.

    `roles` holds what each column is, as far as that has been decided. The user's choices come first.
    """

    def __init__(self, head: Grid, headings: list[str], body: Grid, account: Account) -> None:
        self.head, self.headings, self.body, self.account = head, headings, body, account
        self.above: list[str] = []  # a second heading for each column, such as a source over its HRCs
        self.roles: dict[int, str] = {}
        self.guessed: set[int] = set()  # the columns that a guess has named
        self._numbers: dict[int, Array] = {}
        self._tallies: dict[int, Counter[str]] = {}
        self._worded: list[int] = []
        choices = account.choices
        for role, heading in (*choices.columns, *(("ignored", heading) for heading in choices.ignore)):
            self.roles |= dict.fromkeys(self.named(heading), role)
        self.chosen = dict(self.roles)
        self._filter(choices.where)

    def __len__(self) -> int:
        return len(self.body)

    def letter(self, column: int) -> str:
        return column_letters(self.body.first_column + column)

    def title(self, column: int) -> str:
        """The column as a message or an option names it: by its heading, or else by its letter."""
        heading = self.headings[column]
        return heading if heading and self.headings.count(heading) == 1 else self.letter(column)

    def titles(self, columns: Iterable[int]) -> str:
        return listed(self.headings[column] or f"column {self.letter(column)}" for column in columns)

    def named(self, heading: str) -> list[int]:
        """The columns that the user means by a heading or a letter."""
        everything = range(len(self.headings))
        loose = values.loose(heading)
        found = (
            [column for column in everything if self.headings[column] == heading]
            or [column for column in everything if self.letter(column) == heading]
            or [column for column in everything if loose and values.loose(self.headings[column]) == loose]
        )
        if found:
            self.account.found.add(heading)
        return found

    def having(self, role: str) -> list[int]:
        return sorted(column for column, its_role in self.roles.items() if its_role == role)

    def column(self, *roles: str) -> int | None:
        """The first column of the first of these roles that has one."""
        return next((column for role in roles for column in self.having(role)), None)

    def free(self) -> list[int]:
        """The columns that have no role yet."""
        return [column for column in range(len(self.headings)) if column not in self.roles]

    def headed_as(self, role: str) -> list[int]:
        """The free columns whose headings name a role, the likeliest first."""
        ranked = ((vocabulary.role_of(self.headings[column]), column) for column in self.free())
        return [column for (its_role, _), column in sorted(ranked) if its_role == role]

    def tally(self, column: int) -> Counter[str]:
        """How often each text stands in a column. Missing values are left out."""
        if column not in self._tallies:
            tally = Counter(self.body.texts(column))
            for text in [text for text in tally if self._is_missing(text)]:
                del tally[text]
            self._tallies[column] = tally
        return self._tallies[column]

    def is_numeric(self, column: int) -> bool:
        """Whether at least half of its cells could be votes. A slip among them is then a fault."""
        texts = self.tally(column).most_common(_ENOUGH_TO_JUDGE)
        return 2 * sum(count for text, count in texts if is_vote(text)) >= sum(n for _, n in texts) > 0

    def numbers(self, column: int) -> Array:
        """A column as votes, with NaN for a missing one. Words of the five-grade scales become their numbers."""
        if column not in self._numbers:
            try:
                found = cells.numbers(self.body, column)
            except MidgreyError:
                found = self._numbers_from_words(column)
            self._numbers[column] = cells.without_codes(found, self.account.choices.missing)
        return self._numbers[column]

    def groups(self, columns: Sequence[int]) -> Array:
        """A number for each row, the same where these columns are the same."""
        found = np.zeros(len(self), np.int64)
        for column in columns:
            codes, distinct = pd.factorize(np.array(self.body.texts(column), object))
            found = pd.factorize(found * len(distinct) + codes)[0]
        return found

    def distinct(self, columns: Sequence[int]) -> int:
        """How many different rows these columns have."""
        return int(self.groups(columns).max(initial=-1)) + 1

    def keep(self, is_wanted: Sequence[bool]) -> None:
        """Drop the other rows."""
        if not all(is_wanted):
            self.body = cells.rows_of(self.body, [row for row, wanted in enumerate(is_wanted) if wanted])
            self._numbers, self._tallies = {}, {}

    def votes(self, columns: Sequence[int], by_row: Labels, by_column: Labels) -> VoteFile:
        """The votes in some columns, given what each row and each of those columns stands for."""
        scores = np.column_stack([self.numbers(column) for column in columns])
        if self._worded:
            self.account.notes.append(
                f"{self.body.name}: words were read as the five grades, with 5 for Excellent or Imperceptible."
            )
        return cells.from_cells(self.body, columns, by_row, by_column, scores)

    def guess(self, what: str, override: str) -> None:
        self.account.guess(self.body.name, what, override)

    def fault(self, column: int | None, message: str) -> MidgreyError:
        """An error at a heading."""
        return (self.head or self.body).fault(0, column, message)

    def describe(self) -> None:
        """Put the columns' roles, and the first rows, into the account."""
        self.account.sample = list(self.body.rows[:SAMPLE_ROWS])
        self.account.columns = [
            Column(self.letter(column), heading, self.roles.get(column, "ignored"))
            for column, heading in enumerate(self.headings)
        ]

    def _is_missing(self, text: str) -> bool:
        return values.is_missing(text) or (text in self.account.choices.missing and not cells.is_number(text))

    def _numbers_from_words(self, column: int) -> Array:
        texts = self.body.texts(column)
        meanings = {text: "" if self._is_missing(text) else _digits(text) for text in set(texts)}
        if any(values.loose(text) in vocabulary.GRADES for text in meanings):
            self._worded.append(column)
        rows = [[meanings[text]] for text in texts]
        alone = replace(self.body, rows=rows, first_column=self.body.first_column + column)
        try:
            return cells.numbers(alone, 0)
        except MidgreyError as error:
            if " is not a number" not in str(error):
                raise
            raise MidgreyError(f"{error} If it stands for not rated, name it with --missing.") from None

    def _filter(self, where: Sequence[tuple[str, str]]) -> None:
        wanted: dict[int, list[str]] = {}
        for heading, value in where:
            for column in self.named(heading)[:1]:
                wanted.setdefault(column, []).append(value)
        for column, allowed in wanted.items():
            plain = set(map(_comparable, allowed))
            is_wanted = self.body.parsed(column, lambda text: _comparable(text) in plain)  # noqa: B023
            if not any(is_wanted):
                raise cells.NoVotes(
                    f"{self.body.name}: no row has {listed(allowed)} under {self.title(column)}, which holds "
                    f"{listed(self.tally(column)) or 'nothing'}. Give one of those with --where."
                )
            self.keep(is_wanted)
            self.account.notes.append(
                f"{self.body.name}: only the rows with {listed(allowed)} under {self.title(column)} were read."
            )


@lru_cache(4096)
def is_vote(text: str) -> bool:
    """Whether a cell holds a number, or a grade in words."""
    return cells.is_number(text) or _digits(text) != text


def _digits(text: str) -> str:
    return vocabulary.stated_number(text) or str(vocabulary.GRADES.get(values.loose(text[:50]), text))


def _comparable(text: str) -> str:
    return text.casefold().removesuffix(".0")
