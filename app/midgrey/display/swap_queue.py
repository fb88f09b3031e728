"""Working out at which refresh each swap is seen, from when it was made and when it returned.

A swap takes the next refresh that is free, and returns once the swap `depth` before it has been seen.
"""

from collections import deque
from dataclasses import dataclass
from statistics import median

from midgrey.display.pacing import Surface
from midgrey.display.refreshes import STEADY, Sync

_SETTLING_SWAPS = 3
"""After a stall, the queue is full and seen to be so within `depth` swaps and so many more."""
_OVERRUNS = 10
"""More than so many of 30 swaps, returning well after their refresh, are no passing stall."""


@dataclass
class Flip:
    """The refreshes at which a swap may be seen. They differ when a refresh came while it was being made."""

    earliest: int
    latest: int


class SwapQueue:
    """Makes the swaps on a screen with vertical sync, and keeps a model of the driver's queue."""

    def __init__(self, surface: Surface, sync: Sync) -> None:
        self._surface, self._refreshes, self._depth = surface, sync.refreshes, sync.depth
        self._flips: deque[Flip] = deque(maxlen=sync.depth + _SETTLING_SWAPS + 1)
        self._costs = deque([sync.swap_seconds] * 5, maxlen=9)
        self._overruns: deque[bool] = deque(maxlen=30)
        self._returned = float("-inf")
        self._was_held = False
        self.last_sighting = surface.now()
        """When a swap last showed where the refreshes are. Only a full queue does that."""

    @property
    def swap_seconds(self) -> float:
        """What a swap takes when nothing holds it back."""
        return median(self._costs)

    @property
    def is_slow(self) -> bool:
        """Whether swaps take so long that it is hard to say which refresh they catch."""
        overrunning = not self._depth and self._overruns.count(True) > _OVERRUNS
        return overrunning or self.swap_seconds > self._refreshes.period / 2

    def next_free(self, time: float) -> int:
        """The refresh at which a swap made at this time would be seen."""
        coming = self._refreshes.latest(time) + 1
        return max(coming, self._flips[-1].earliest + 1) if self._flips else coming

    def is_settled(self, flip: Flip) -> bool:
        """Whether it has been seen, and no later swap is likely to correct its time."""
        doubt = 0 if flip.earliest == flip.latest else _SETTLING_SWAPS
        return self._refreshes.latest(self._surface.now()) >= flip.earliest + doubt

    def swap(self) -> Flip:
        """Swap. Later swaps may correct the result, until `is_settled`."""
        flips, called = self._flips, self._surface.now()
        earliest = self.next_free(called)
        self._surface.swap()
        returned = self._surface.now()
        passed = self._refreshes.latest(returned)
        self._overruns.append(returned > self._refreshes.time(earliest + STEADY))
        latest = max(passed + 1, flips[-1].latest + 1) if flips else passed + 1
        flips.append(Flip(max(earliest, passed), latest))  # so that a swap that freezes counts as late
        if len(flips) > self._depth:
            self._seen_by(len(flips) - 1 - self._depth, passed)
        if self._was_released_by_a_refresh(called, returned):
            self._refreshes.sighted(returned)
            self.last_sighting = returned
            for age, flip in enumerate(reversed(flips)):  # the queue is full, so each is as late as it can be
                if age <= self._depth:
                    flip.latest = passed + self._depth - age
                flip.earliest = flip.latest
        return flips[-1]

    def _seen_by(self, index: int, refresh: int) -> None:
        """The swap at `index` has been seen by this refresh, the latest one. That bounds all the others."""
        for place, flip in enumerate(self._flips):
            flip.latest = min(flip.latest, refresh + place - index)
            flip.earliest = min(flip.earliest, flip.latest)

    def _was_released_by_a_refresh(self, called: float, returned: float) -> bool:
        """One slow swap may be a busy computer. Two, a refresh apart, are a full queue."""
        period, flips = self._refreshes.period, self._flips
        gap, self._returned = min((returned - self._returned) / period, 1e9), returned
        if not self._depth:
            return gap > 0.5 and abs(gap - round(gap)) < STEADY
        if (
            len(flips) > self._depth
            and flips[-1 - self._depth].latest <= self._refreshes.position(called) - 1
        ):
            self._costs.append(returned - called)  # the queue had room, so this is the work alone
        held = returned - called > 1.3 * self.swap_seconds + STEADY * period
        both, self._was_held = held and self._was_held, held
        return both and abs(gap - 1) < STEADY
