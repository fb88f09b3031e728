"""From a slider's noisy positions to few readings, each with a verdict on whether a hand caused it."""

import math
from dataclasses import replace

from midgrey.study.logs import Reading

MOVING_GAP = 0.005
"""The least seconds between two readings of a slider."""
RESTING_GAP = 0.1
"""The same for a slider at rest, whose noise would otherwise fill the record."""
SPIKE = 0.15
"""No hand goes out and back in so few seconds. A reading may be held back this long."""
_SETTLING = 1.0
_SETTLING_TIME_CONSTANT = 0.25


class JitterFilter:
    """Tells a slider's movements from its jitter.

    A slider has moved when it has gone more than `jitter` points from where it came to rest.
    """

    def __init__(self, jitter: float) -> None:
        self._jitter = jitter
        self._rest: float | None = None
        self._settled = self._time = self._position = 0.0

    def moved(self, time: float, position: float | None) -> bool:
        """The first position, and the first after None, only says where the slider stands."""
        if position is None:
            self._rest = None
            return False
        if self._rest is not None:
            # A hand stops a little past the last point that counted. Unless the point of rest follows
            # it there, the slightest noise would cross the threshold during some later trial.
            held = max(0.0, min(time, self._settled) - self._time)
            self._rest += (self._position - self._rest) * -math.expm1(-held / _SETTLING_TIME_CONSTANT)
        moved = self._rest is not None and abs(position - self._rest) > self._jitter
        if moved or self._rest is None:
            self._rest, self._settled = position, time + _SETTLING
        self._time, self._position = time, position
        return moved


class SpikeFilter:
    """Drops a lone value between two that agree: a line cut inside a number, or a wiper that lifted."""

    def __init__(self, jitter: float) -> None:
        self._jitter = jitter
        self._last: float | None = None
        self._held: tuple[float, float] | None = None

    def feed(self, time: float, position: float) -> list[tuple[float, float]]:
        """The values now known to be good. One that had to wait for this one keeps its own time."""
        good = self.due(time)
        if self._held and not self._agrees(position):
            good += self.due(math.inf)
        self._held = None
        if self._agrees(position):
            self._last = position
            return [*good, (time, position)]
        self._held = (time, position)
        return good

    def due(self, now: float) -> list[tuple[float, float]]:
        """The value held back, once it has stood too long to be a spike."""
        if self._held is None or now - self._held[0] < SPIKE:
            return []
        held, self._held = self._held, None
        self._last = held[1]
        return [held]

    @property
    def held_since(self) -> float:
        return self._held[0] if self._held else math.inf

    def reset(self) -> None:
        self._last = self._held = None

    def _agrees(self, position: float) -> bool:
        return self._last is None or abs(position - self._last) <= self._jitter


class Track:
    """One slider's readings: none while nothing changes, few while it does, and always the last position."""

    def __init__(self, seat: int, letter: str, jitter: float) -> None:
        self._filter = JitterFilter(jitter)
        self._last = Reading(-math.inf, seat, letter, None)
        self._waiting: Reading | None = None
        self._ready: list[Reading] = []
        self._moving_until = -math.inf

    def feed(self, time: float, position: float | None, moved: bool = False) -> None:
        """Take a position, which is clamped to the scale, or None for no signal.

        `moved` is for a device that knows better than the filter.
        """
        self._release(time)
        moved = self._filter.moved(time, position) or moved
        if position is not None:
            position = round(min(100.0, max(0.0, position)), 2)
        newest = self._waiting or self._last
        if position == newest.position and not moved:
            return
        if moved or position is None or newest.position is None:
            self._moving_until = time + 2 * RESTING_GAP
        if position is None:
            self._release(math.inf)
        elif self._waiting:
            moved = moved or self._waiting.moved
        self._waiting = Reading(time, newest.seat, newest.letter, position, moved)
        self._release(math.inf if position is None else time)

    @property
    def held_since(self) -> float:
        """The time of a reading that `take` has yet to give."""
        return self._waiting.time if self._waiting else math.inf

    def take(self, now: float) -> list[Reading]:
        """The readings not yet taken. `now` is on the clock of `feed`."""
        self._release(now)
        ready, self._ready = self._ready, []
        return ready

    def _release(self, now: float) -> None:
        if not self._waiting:
            return
        gap = MOVING_GAP if self._waiting.time < self._moving_until else RESTING_GAP
        if now >= self._last.time + gap:
            earliest = self._last.time + MOVING_GAP
            self._last = (
                self._waiting if self._waiting.time >= earliest else replace(self._waiting, time=earliest)
            )
            self._ready.append(self._last)
            self._waiting = None
