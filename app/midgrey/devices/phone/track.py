"""One phone's moves on a scale that is open all the time, as readings."""

import math

from midgrey.study.logs import Reading

PATIENCE = 1.5
"""Seconds by which a phone's news may lag before it counts as lost."""


class Track:
    """Follows how far a phone has been heard, and lets no position stand beyond that.

    A phone that falls silent reads None from when it was last heard. If it returns with every move that it
    made meanwhile, that None is overwritten.
    """

    def __init__(self, seat: int, readings: list[Reading]) -> None:
        self._seat, self._readings = seat, readings
        self.heard_until = self._last_time = -math.inf
        self.position: float | None = None
        self._is_blanked = False

    def move(self, time: float, position: float | None, moved: bool) -> None:
        self.hear_until(time)
        if moved or position != self.position:
            self._add(time, position, moved)
        self.position = position

    def hear_until(self, time: float) -> None:
        """Note that every move up to this time has come."""
        if self._is_blanked:
            self._is_blanked = False
            self._add(self.heard_until, self.position)
        self.heard_until = max(self.heard_until, time)

    def break_off(self) -> None:
        """Note that some moves will never come, so the position is unknown until the next one."""
        self._blank()
        self.position, self._is_blanked = None, False

    def complete_until(self, now: float) -> float:
        """The time up to which all readings have been given."""
        if now - self.heard_until <= PATIENCE:
            return self.heard_until
        self._blank()
        return now

    def _blank(self) -> None:
        if self.position is not None and not self._is_blanked:
            self._is_blanked = True
            self._add(self.heard_until, None)

    def _add(self, time: float, position: float | None, moved: bool = False) -> None:
        self._last_time = max(self._last_time, time)  # a better estimate of the offset must not reorder moves
        self._readings.append(Reading(self._last_time, self._seat, "A", position, moved))
