"""Pacing a screen that has a vertical sync, however many swaps its driver queues.

The timetable is kept in seconds, so that the speed is true even where the refreshes are misjudged. Each picture
goes to the refresh at its time, and is then swapped again at every refresh until the next picture's. That keeps
the queue full, which rides out short stalls and makes each swap's return show where the refreshes are.
"""

from collections import deque
from math import floor
from statistics import median
from typing import NamedTuple

from midgrey.display.base import Card
from midgrey.display.pacing import GIVE_UP_SECONDS, Surface, Turn, refreshes_per_frame
from midgrey.display.refreshes import STEADY, Sync
from midgrey.display.swap_queue import Flip, SwapQueue
from midgrey.study.logs import Shown

_PULL = 0.004
"""The most by which the speed is bent to keep step with the refreshes, as 29.97 is at 60 Hz."""
_SLIP = 0.004
"""With no refresh to spare, a clip may grow by one refresh and this part of itself before a frame is dropped."""
_INTO_THE_REFRESH = 0.2
"""A swap into an empty queue is made this far into the refresh before its own."""
_BLIND_SECONDS = 5.0
"""So long after the queue was last full, the refreshes may have drifted from where they are thought to be."""


class _Pending(NamedTuple):
    """A picture whose fate has yet to be reported."""

    refresh: int
    due: float
    fate: Flip | Shown


class SyncedPacer:
    """Gives each picture its share of a screen's refreshes, and reports the refresh at which it was seen."""

    def __init__(self, surface: Surface, sync: Sync) -> None:
        self._surface, self._refreshes, self._depth = surface, sync.refreshes, sync.depth
        self._queue = SwapQueue(surface, sync)
        self._pending: deque[_Pending] = deque()
        self._due: float | None = None
        self._refresh = 0
        """The next turn's: the one at `_due`."""
        self._card: Card | None = Card()
        """The last turn's."""
        self._may_slip = 0.0
        """Refreshes by which the clip on the screen may yet be delayed."""
        self._catching_up = False
        self._left = surface.now()
        self._readying = deque([0.0], maxlen=9)
        """Seconds from the end of one turn until the next was drawn."""
        self._redrawing = deque([0.0], maxlen=9)
        self._depth_is_known = sync.depth_is_known
        self._lost_sight = self._queue.is_slow
        """The computer is too slow to keep the queue full."""

    @property
    def uncertainty(self) -> float:
        """Seconds by which the times reported so far may be off."""
        refreshes = 2 if not self._depth_is_known else 1 if self._lost_sight else STEADY
        return refreshes * self._refreshes.period

    def restart(self) -> None:
        self._due = None

    def present(self, turn: Turn) -> None:
        now = self._surface.now()
        if self._due is None or (turn.card and now - self._due > GIVE_UP_SECONDS):
            self._due = self._refreshes.time(self._queue.next_free(now) + 1)
            self._queue.last_sighting = now
            self._refresh = self._refresh_at(self._due)
        refresh = self._refresh
        due = self._refreshes.time(refresh)
        if turn.card or self._card:
            self._may_slip = 1.0
        self._may_slip += _SLIP * self._share(turn)
        fate = self._leave_out(turn, refresh) or self._show(turn, refresh)
        self._pending.append(_Pending(refresh, due, fate))
        if isinstance(fate, Flip) and not turn.card:
            self._due += self._slip(turn, fate.earliest - refresh) * self._refreshes.period
        self._due = self._after(turn, self._due)
        self._refresh, self._card = self._refresh_at(self._due), turn.card
        if isinstance(fate, Flip):
            self._repeat(turn, until=self._refresh)
        self._left = self._surface.now()
        self._lost_sight |= self._left - self._queue.last_sighting > _BLIND_SECONDS or self._queue.is_slow

    def outcomes(self) -> list[Shown]:
        outcomes = []
        while self._pending:
            refresh, due, fate = self._pending[0]
            if isinstance(fate, Flip):
                if not self._queue.is_settled(fate):
                    break
                grace = floor(self._queue.swap_seconds / self._refreshes.period + _INTO_THE_REFRESH)
                late = fate.earliest - refresh > grace
                fate = Shown(due, self._refreshes.time(fate.earliest), "late" if late else "shown")
            outcomes.append(fate)
            self._pending.popleft()
        return outcomes

    def _share(self, turn: Turn) -> float:
        """The refreshes that the turn lasts."""
        return 1 / (float(turn.rate) * self._refreshes.period)

    def _has_none_to_spare(self, turn: Turn) -> bool:
        return self._share(turn) < 1 + _PULL

    def _refresh_at(self, time: float) -> int:
        # `_after` draws times to whole and half refreshes, so the rounding is kept clear of both.
        return floor(self._refreshes.position(time) + 0.25)

    def _after(self, turn: Turn, due: float) -> float:
        """When the next turn is due. A share of about 2 or 2.5 refreshes is made exactly that."""
        seconds = float(1 / turn.rate)
        due += seconds
        if not refreshes_per_frame(2 / self._refreshes.period, turn.rate):
            return due
        nearest = self._refreshes.time(round(2 * self._refreshes.position(due)) / 2)
        return due + max(-_PULL * seconds, min(_PULL * seconds, nearest - due))

    def _leave_out(self, turn: Turn, refresh: int) -> Shown | None:
        """The fate of a turn that is not to be swapped."""
        now, due = self._surface.now(), self._refreshes.time(refresh)
        if turn.hidden:
            self._surface.wait(due)
            return Shown(due, self._surface.now(), "dropped")
        behind = self._queue.next_free(now) - refresh
        if turn.card:  # one that is there already loses nothing by missing a turn
            return Shown(due, due) if behind > 0 and turn.card == self._card else None
        if self._catching_up:
            allowed = 0.0
        elif self._has_none_to_spare(turn) and not self._card:
            allowed = self._may_slip
        else:
            allowed = GIVE_UP_SECONDS / self._refreshes.period
        self._catching_up = behind > allowed
        return Shown(due, max(now, due), "dropped") if self._catching_up else None

    def _show(self, turn: Turn, refresh: int) -> Flip:
        turn.draw()
        now = self._surface.now()
        self._readying.append(now - self._left)
        if self._queue.next_free(now) < refresh:
            self._surface.wait(self._refreshes.time(refresh - 1 + _INTO_THE_REFRESH))
        return self._queue.swap()

    def _slip(self, turn: Turn, late: int) -> int:
        """The refreshes by which a late picture delays all that follow. The rest are made up for."""
        if late <= 0:
            return 0
        if self._card:  # a clip that starts late keeps its length
            return late if late * self._refreshes.period <= GIVE_UP_SECONDS else 0
        if not self._has_none_to_spare(turn):
            return 0
        slip = min(late, floor(self._may_slip))
        self._may_slip -= slip
        return slip

    def _repeat(self, turn: Turn, until: int) -> None:
        """Fill the refreshes before `until`, as far as that leaves time for the next picture."""
        refreshes, queue = self._refreshes, self._queue
        while self._depth:
            now = self._surface.now()
            cost = median(self._redrawing) + queue.swap_seconds
            refresh = queue.next_free(now + cost)
            free_again = max(now + cost, refreshes.time(refresh - self._depth))
            needed = 1.3 * (median(self._readying) + queue.swap_seconds)
            if refresh >= until or free_again + needed > refreshes.time(until):
                return
            if cost > 0.8 * refreshes.period:
                self._redrawing.append(0.0)  # so that it is tried again, as the next scene may be lighter
                return
            turn.draw()
            self._redrawing.append(self._surface.now() - now)
            queue.swap()
