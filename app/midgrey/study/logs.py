"""The two logs that votes are read from, frames and sliders, on one clock."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from operator import attrgetter
from typing import Literal

SeatLetter = tuple[int, str]
"""Which slider is meant: a seat, and the letter of the question that it answers, such as (1, "A")."""


@dataclass(frozen=True, slots=True)
class Shown:
    """The fate of one frame. A dropped frame's `actual` is when it was given up."""

    due: float
    actual: float
    state: Literal["shown", "late", "dropped"] = "shown"
    uncertainty: float = 0.0
    """Seconds by which `actual` may be off, where the display can tell."""


@dataclass(frozen=True, slots=True)
class Reading:
    """A slider's position from `time` on: 0 at the bottom, 100 at the top, None while unknown."""

    time: float
    seat: int
    letter: str
    """Which of a trial's questions it answers."""
    position: float | None
    moved: bool = False
    """The viewer did this; it is not jitter, nor a device saying where it stands."""
    confirmed: bool = False
    """The viewer has made this position their vote."""
    showing: str = ""
    """The `Cue.showing` that it answers. A device whose readings may come late must name it."""


@dataclass(frozen=True, slots=True)
class Receipt:
    """What became of a seat's confirmed vote on a showing: it is on the disk, or it was refused."""

    seat: int
    showing: str
    is_stored: bool


_TIME = attrgetter("time")


class SliderLog:
    """Each slider's readings, in order of time."""

    def __init__(self, readings: Iterable[Reading] = ()) -> None:
        self._readings: dict[tuple[int, str], list[Reading]] = defaultdict(list)
        self.extend(readings)

    def extend(self, readings: Iterable[Reading]) -> None:
        for reading in readings:
            log = self._readings[reading.seat, reading.letter]
            log.insert(bisect_right(log, reading.time, key=_TIME), reading)

    def position(self, seat: int, letter: str, time: float) -> float | None:
        log = self._readings[seat, letter]
        index = bisect_right(log, time, key=_TIME)
        return log[index - 1].position if index else None

    def moved(self, seat: int, letter: str, after: float, until: float) -> bool:
        log = self._readings[seat, letter]
        start, stop = (bisect_right(log, time, key=_TIME) for time in (after, until))
        return any(reading.moved for reading in log[start:stop])

    def forget_before(self, time: float) -> None:
        """Free the readings that no question about `time` or later needs."""
        for log in self._readings.values():
            del log[: max(0, bisect_right(log, time, key=_TIME) - 1)]
