"""A second opinion on time: whether what was shown lasted as long as its frames should.

It believes nothing that a display says about time. A display can take frames only as fast as it shows them, so
the guard reads the monotonic clock as each frame is taken, and compares that with the frames' own lengths.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from time import perf_counter
from typing import Any, Generic, TypeVar

from midgrey.display.base import Card, Picture

Name = TypeVar("Name")

_TOLERANCE = 0.01
_TOLERATED_REFRESHES = 2
_SLOWEST_HZ = 23.9
"""No screen is slower, so a wrongly measured refresh cannot blind the guard."""
_SCREEN_QUEUE_SECONDS = 0.05
_CARD_QUEUE_SECONDS = 0.35
_START_SECONDS = 0.05


@dataclass(frozen=True)
class WrongLength:
    """How long some frames lasted, and how long they should have, in seconds."""

    lasted: float
    expected: float

    def __str__(self) -> str:
        way = "fast" if self.lasted < self.expected else "slowly"
        return f"{self.expected:.2f} s of frames played too {way}, in {self.lasted:.2f} s"


@dataclass
class _Cut:
    """The moment when one frame was taken."""

    position: float
    """The length of all the frames before it."""
    lag: float
    """The clock's reading, less the position. It stands still while the pace is true."""
    least_lag: float
    """The least lag that the viewer can have seen, since a queue hides a short hold-up."""


class Guard(Generic[Name]):
    """Times each unbroken run of frames that have one name, and finds those off by over 1% and two refreshes."""

    def __init__(self, display: Mapping[str, Any], timed: bool = True) -> None:
        """`display` is the display's description. One that shows nothing keeps its own time, and is not judged."""
        output = str(display.get("output"))
        self._is_on = timed and output != "none"
        self._queue_seconds = _CARD_QUEUE_SECONDS if output.startswith("sdi") else _SCREEN_QUEUE_SECONDS
        self._refresh: float | None = min(
            filter(None, (display.get("refresh_hz"), display.get("reported_refresh_hz"))), default=None
        )
        self._position = 0.0
        self._open: tuple[Name, _Cut] | None = None
        self._ended: list[tuple[Name, _Cut, _Cut]] = []

    @property
    def is_deciding(self) -> bool:
        """Whether a verdict needs more frames, which may be nameless."""
        return bool(self._open or self._ended)

    def taken(
        self, content: Card | Picture, rate: Fraction, name: Name | None
    ) -> list[tuple[Name, WrongLength]]:
        """Note that the display has just taken a frame, and return the runs now known to be off."""
        position, length = self._position, rate.denominator / rate.numerator
        lag = perf_counter() - position
        self._position += length
        # An empty queue takes its first frames at once, which says nothing of the pace.
        if not self._is_on or position < self._queue_seconds + _START_SECONDS:
            return []
        cuts = [cut for _, *both in self._ended for cut in both] + ([self._open[1]] if self._open else [])
        for cut in cuts:
            if position - cut.position <= self._queue_seconds:
                cut.least_lag = min(cut.least_lag, lag)
        if self._open is None or self._open[0] != name:
            by_field = isinstance(content, Picture) and content.format.interlaced
            cut = _Cut(position, lag, lag - by_field * length / 2)  # a screen may return at the second field
            if self._open:
                self._ended.append((*self._open, cut))
            self._open = None if name is None else (name, cut)
        return self._verdicts(1 / max(self._refresh or 1 / length, _SLOWEST_HZ))

    def _verdicts(self, refresh_seconds: float) -> list[tuple[Name, WrongLength]]:
        wrong, undecided = [], []
        for name, start, end in self._ended:
            expected = end.position - start.position
            allowed = max(_TOLERANCE * expected, _TOLERATED_REFRESHES * refresh_seconds)
            if max(end.least_lag - start.lag, start.least_lag - end.lag) <= allowed:
                continue
            if self._position - end.position <= self._queue_seconds:
                undecided.append((name, start, end))
            else:
                wrong.append((name, WrongLength(expected + end.lag - start.lag, expected)))
        self._ended = undecided
        return wrong
