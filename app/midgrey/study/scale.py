"""The scale on which a viewer answers."""

import math
from dataclasses import dataclass, field

from midgrey.errors import MidgreyError

TRAVEL = 100.0
"""Every device reports a position from 0, at the bottom of its travel, to this at the top."""


@dataclass(frozen=True)
class Scale:
    """A range of scores, continuous or in categories. Two scales are equal where their ranges are."""

    bottom: float = 0
    top: float = 100
    inferred: bool = False
    """It was guessed from the votes of a file that does not state it."""
    step: float = field(default=0, compare=False)
    """The distance between two categories. 0 is a continuous scale."""
    labels: str = field(default="quality", compare=False)
    """Which of the translations' lists of labels it bears."""
    labelled: tuple[float, ...] = field(default=(), compare=False)
    """The categories that bear the labels, best first, where not every one does."""
    sides: bool = field(default=False, compare=False)
    """Its words speak of the left and the right clip, and not of the first and the second."""

    def __post_init__(self) -> None:
        if not (math.isfinite(self.span) and self.span > 0):
            raise MidgreyError(f"A scale cannot run from {self}. Give the bottom first, as in 1:5.")

    def __str__(self) -> str:
        return f"{self.bottom:g} to {self.top:g}"

    @property
    def span(self) -> float:
        return self.top - self.bottom

    @property
    def categories(self) -> tuple[float, ...]:
        """The score of each category, best first. A continuous scale has none."""
        count = round(self.span / self.step) + 1 if self.step else 0
        return tuple(float(self.top - index * self.step) for index in range(count))

    @property
    def is_choice(self) -> bool:
        """Whether the viewer picks one of two clips, and gives no grade."""
        return len(self.categories) == 2

    @property
    def numbers(self) -> tuple[float, ...]:
        """What a viewer sees and types for each category, best first. A choice counts its clips: 1 and 2."""
        return (1, 2) if self.is_choice else self.categories

    def number_of(self, category: float) -> float:
        """The number that a category bears on the screen and on paper."""
        return self.numbers[self.categories.index(category)]

    def category_numbered(self, number: float) -> float:
        """The category that bears a number."""
        return self.categories[self.numbers.index(number)]

    def score_at(self, position: float) -> float:
        """The score that a device's position stands for. Categories share the travel equally."""
        if not (categories := self.categories):
            return self.bottom + position * (self.span / TRAVEL)
        share = int(position * len(categories) / TRAVEL)
        return categories[::-1][min(max(share, 0), len(categories) - 1)]

    def position_of(self, score: float) -> float:
        """The position that stands for a score: for a category, the middle of its share of the travel."""
        if not self.step:
            return (score - self.bottom) * (TRAVEL / self.span)
        return ((score - self.bottom) / self.step + 0.5) * TRAVEL / len(self.categories)
