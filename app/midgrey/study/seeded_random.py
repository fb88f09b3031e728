"""Random choices that are the same on every platform and in every Python."""

from collections.abc import Iterable, Sequence
from random import Random
from typing import TypeVar

T = TypeVar("T")


class SeededRandom:
    """Random choices that a seed repeats on every version of Python.

    It is built on `random()` alone, the only method whose sequence Python promises to keep.
    """

    def __init__(self, seed: int) -> None:
        self.fraction = Random(seed).random

    def below(self, count: int) -> int:
        return int(self.fraction() * count)

    def choice(self, items: Sequence[T]) -> T:
        return items[self.below(len(items))]

    def shuffled(self, items: Iterable[T]) -> list[T]:
        return sorted(items, key=lambda _: self.fraction())
