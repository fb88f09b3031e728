"""The acuity test's sizes and its staircase. Acuity is decimal: 1.0 is a gap of one minute of arc."""

import math
import random
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from midgrey.errors import MidgreyError

DIRECTIONS = ("right", "up", "left", "down")
"""Where a ring's gap can be, by quarter turns."""
GAPS_ACROSS = 5
"""A Landolt ring's diameter, in gaps. Its stroke is one gap wide."""
_LEAST_GAP_PIXELS = 2
_POOREST, _BEST = 0.099, 2.01
_STEPS_A_DECADE = 10
_RIGHT_TO_PASS, _WRONG_TO_FAIL = 4, 2
_FIRST_ACUITY = 0.25


@dataclass(frozen=True)
class Viewing:
    """How far the viewer's eyes are from the screen, and how wide one of its pixels is."""

    distance_cm: float
    pixel_cm: float

    def gap_pixels(self, acuity: float) -> float:
        """The width of the smallest gap that a viewer of this acuity sees."""
        return self.distance_cm * math.tan(math.radians(1 / 60 / acuity)) / self.pixel_cm

    def ladder(self, needed: float, largest_ring: float) -> list[float]:
        """The acuities that can be tested, poorest first, with rings of up to so many pixels across.

        They are 0.1 logMAR apart, and `needed` is one of them. Raises where the screen cannot test that.
        """
        gap, largest_gap = self.gap_pixels(needed), largest_ring / GAPS_ACROSS
        if gap < _LEAST_GAP_PIXELS:
            raise MidgreyError(
                f"The screen is too coarse to test an acuity of {needed:g} from {self.distance_cm:g} cm: the ring's "
                f"gap would be {math.floor(100 * gap) / 100:g} pixels, and needs {_LEAST_GAP_PIXELS}. For this "
                f"test, seat the viewer at {math.ceil(self.distance_cm * _LEAST_GAP_PIXELS / gap)} cm or more, "
                "and give that distance.",
                "distance",
            )
        if gap > largest_gap:
            raise MidgreyError(
                f"From {self.distance_cm:g} cm the rings would not fit on the screen. Check the distance and the "
                "screen's width, which are both in centimetres.",
                "distance",
            )
        others = (round(needed * 10 ** (step / _STEPS_A_DECADE), 3) for step in range(-20, 21) if step)
        fitting = (
            each
            for each in others
            if _POOREST <= each <= _BEST and _LEAST_GAP_PIXELS <= self.gap_pixels(each) <= largest_gap
        )
        return sorted({needed, *fitting})


class Staircase:
    """Chooses each ring from the answers so far.

    The rings shrink with every right answer until the first mistake. From there a size is passed by four right
    answers and failed by two wrong ones, and the test ends at a passed size whose next smaller one is failed.
    """

    def __init__(self, ladder: Sequence[float], chance: random.Random) -> None:
        self._ladder, self._chance = ladder, chance
        self._step = max(0, sum(each <= _FIRST_ACUITY for each in ladder) - 1)
        self._right: Counter[int] = Counter()
        self._wrong: Counter[int] = Counter()
        self.direction = chance.choice(DIRECTIONS)
        """Where the present ring's gap is."""
        self.is_over = False

    @property
    def acuity(self) -> float:
        """The acuity that the present ring tests."""
        return self._ladder[self._step]

    @property
    def answers(self) -> int:
        return self._right.total() + self._wrong.total()

    @property
    def best_passed(self) -> float | None:
        """The best acuity passed so far, or None."""
        return max((each for step, each in enumerate(self._ladder) if self._passed(step)), default=None)

    def answer(self, direction: str) -> None:
        """Take the viewer's answer to the present ring, and choose the next."""
        step, last = self._step, len(self._ladder) - 1
        (self._right if direction == self.direction else self._wrong)[step] += 1
        if self._failed(step):
            self.is_over = step == 0 or self._passed(step - 1)
            self._step = max(step - 1, 0)
        elif self._passed(step):
            self.is_over = step == last or self._failed(step + 1)
            self._step = min(step + 1, last)
        elif not self._wrong:
            self._step = min(step + 1, last)
        self.direction = self._chance.choice(DIRECTIONS)

    def _passed(self, step: int) -> bool:
        return self._right[step] >= _RIGHT_TO_PASS

    def _failed(self, step: int) -> bool:
        return self._wrong[step] >= _WRONG_TO_FAIL
