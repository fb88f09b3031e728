"""The account of how one file was read, which is kept even where the reading fails."""

import shlex
from dataclasses import dataclass, field

from midgrey.exchange.vote_files.choices import Choices

SAMPLE_ROWS = 40


@dataclass(frozen=True)
class Column:
    """One column of a table, and what it was taken to be."""

    letter: str
    heading: str
    role: str  # one of `choices.ROLES` or `choices.UNREAD`


@dataclass
class Account:
    """What the readers make of a file. They fill it in as they go."""

    choices: Choices = field(default_factory=Choices)
    rows_are: str | None = None  # viewers or stimuli, where the user has said
    takes_means: bool = False  # whether a table of means will do
    layout: str = ""
    sheet: str = ""
    sheets: list[str] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)
    sample: list[list[str]] = field(default_factory=list)  # the first rows under the headings
    guesses: list[str] = field(default_factory=list)  # those that change a score, each with its override
    notes: list[str] = field(default_factory=list)
    found: set[str] = field(default_factory=set)  # those of the user's headings that the file has

    def guess(self, place: str, what: str, override: str) -> None:
        self.guesses.append(guess(place, what, override))


def guess(place: str, what: str, override: str) -> str:
    """The sentences that state a guess, and the option that overrides it."""
    return f"{place}: {what}. If that is wrong, use {override}."


def option(name: str, value: str) -> str:
    """An option as it would be typed. Double quotes serve in every shell, Windows' too."""
    return f"--{name} {value}" if shlex.quote(value) == value else f'--{name} "{value}"'
