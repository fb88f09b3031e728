"""When a screen refreshes, and how many swaps its driver queues: both found by timing swaps.

Drivers claim a sync that they lack, and pace one screen by another, so only a measurement counts.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import floor
from statistics import median

from midgrey.display.pacing import Surface

STEADY = 0.12
"""A swap that the refresh held back returns within this part of a refresh of it."""
_SHORTEST_PERIOD, _LONGEST_PERIOD = 1 / 520, 1 / 20
_DEEPEST_QUEUE = 4
_ATTEMPTS = 6
_SWAPS_AN_ATTEMPT = 24
_PAUSE = 0.25
"""The part of a refresh by which every other swap is held back, to see whether the pace stays the same."""
_TRACKED_REFRESHES = 600
"""The period is the mean of about so many of the latest refreshes."""


class Refreshes:
    """A screen's refreshes, numbered. It follows the screen's own clock, which drifts against ours."""

    def __init__(self, period: float, first: float, measured: int) -> None:
        """Refresh 0 came at `first`, and `period` is the mean of `measured` refreshes."""
        self.period = period
        self._number, self._time, self._measured = 0, first, measured

    def time(self, number: float) -> float:
        return self._time + (number - self._number) * self.period

    def position(self, time: float) -> float:
        """The inverse of `time`: 7.5 is midway between refreshes 7 and 8."""
        return self._number + (time - self._time) / self.period

    def latest(self, time: float) -> int:
        """The last refresh to have come by then, or to be too near to tell."""
        return floor(self.position(time) + STEADY)

    def sighted(self, time: float) -> None:
        """Learn from a swap that a refresh released at this time."""
        number = round(self.position(time))
        limit = STEADY * self.period
        error = max(-limit, min(limit, time - self.time(number)))
        correction = error * (0.3 if error < 0 else 0.1)  # a busy computer wakes late, but never early
        since = number - self._number
        self._number, self._time = number, self.time(number) + correction
        self._measured = min(self._measured + since, _TRACKED_REFRESHES)
        self.period += correction / max(self._measured, since)


@dataclass(frozen=True)
class Sync:
    """A working vertical sync."""

    refreshes: Refreshes
    depth: int
    """Swaps that may wait unseen: a swap returns when the one so many before it is seen."""
    depth_is_known: bool
    """If not, `depth` is the most that any trial showed."""
    swap_seconds: float
    """What a swap takes when nothing holds it back. 0 where something always does."""


def measure_sync(surface: Surface, draw: Callable[[], None]) -> Sync | None:
    """Swap for a second or two, calling `draw` before each swap. None where there is no sync."""

    def swap(pause: float = 0.0) -> float:
        draw()
        surface.wait(surface.now() + pause)
        surface.swap()
        return surface.now()

    refreshes = _find_refreshes(swap)
    return _measure_queue(surface, draw, refreshes) if refreshes else None


def _find_refreshes(swap: Callable[[float], float]) -> Refreshes | None:
    """Under sync, a pause before a swap does not delay its return. Without, it does, however steady the pace."""
    refusals = 0
    for _ in range(_ATTEMPTS):
        period = median(_gaps([swap(0) for _ in range(_DEEPEST_QUEUE + 8)][_DEEPEST_QUEUE:]))
        if period < _SHORTEST_PERIOD:
            return None
        if period > _LONGEST_PERIOD:
            refusals += 1
        else:
            returns = [swap(_PAUSE * period * (count % 2)) for count in range(_SWAPS_AN_ATTEMPT + 1)]
            paused, prompt = _gaps(returns)[::2], _gaps(returns)[1::2]
            period = median(paused + prompt)
            if median(paused) - median(prompt) > _PAUSE * period / 2:
                refusals += 1
            elif all(median(abs(gap / period - 1) for gap in gaps) < STEADY / 2 for gaps in (paused, prompt)):
                return _fit([*returns, *(swap(0) for _ in range(_SWAPS_AN_ATTEMPT))], period)
        if refusals == 3:
            break
    return None


def _fit(returns: Sequence[float], rough: float) -> Refreshes:
    """The even pace that fits these returns, leaving out those that a busy computer delayed."""
    times = [later for earlier, later in pairwise(returns) if abs((later - earlier) / rough - 1) < STEADY]
    numbers = [0]
    for gap in _gaps(times):
        numbers.append(numbers[-1] + round(gap / rough))
    points = list(zip(numbers, times, strict=True))
    pairs = zip(points, points[len(points) // 2 :], strict=False)
    period = median((t1 - t0) / (n1 - n0) for (n0, t0), (n1, t1) in pairs)
    lasts = sorted(time + (numbers[-1] - number) * period for number, time in points)
    return Refreshes(period, lasts[len(lasts) // 4], numbers[-1])


def _measure_queue(surface: Surface, draw: Callable[[], None], refreshes: Refreshes) -> Sync:
    """Let the queue drain, and see how far a run of swaps gets ahead of the refreshes.

    A delay can only make the queue look shorter, so the deepest result counts, once it has come twice.
    """
    depths: list[int] = []
    first_swaps: list[float] = []
    for _ in range(_ATTEMPTS):
        draw()
        start = refreshes.latest(surface.now()) + _DEEPEST_QUEUE + 1
        surface.wait(refreshes.time(start + STEADY))
        began, returns = surface.now(), []
        for count in range(_DEEPEST_QUEUE + 2):
            if count:
                draw()
            surface.swap()
            returns.append(surface.now())
        first_swaps.append(returns[0] - began)
        depths.append(max(0, *(start + n - refreshes.latest(time) for n, time in enumerate(returns, 1))))
        refreshes.sighted(returns[-1])
        if len(depths) >= 3 and depths.count(max(depths)) >= 2:
            break
    depth = max(depths)
    surface.wait(surface.now() + depth * refreshes.period)  # so that a pacer starts with an empty queue
    known = depths.count(depth) >= 2 and depth <= _DEEPEST_QUEUE
    return Sync(refreshes, depth, known, median(first_swaps) if depth else 0.0)


def _gaps(times: Sequence[float]) -> list[float]:
    return [later - earlier for earlier, later in pairwise(times)]
