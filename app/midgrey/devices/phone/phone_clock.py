"""A running estimate of the offset between a phone's clock and the presenter's."""

import math

_DRIFT = 1e-4
"""Seconds a second by which two quartz clocks may part."""
_CLOSE_ENOUGH = 0.03
_ENOUGH_ECHOES = 32


class PhoneClock:
    """Maps one phone's times to the presenter's.

    No message arrives before it is sent. So each message from the phone puts a ceiling on the offset, and each
    one to it a floor. The estimate lies midway between the tightest two: slow messages do not move it, and it
    is off by half the difference between the quickest trip up and the quickest trip down.
    """

    def __init__(self) -> None:
        self.last_number = 0
        """Of the newest move that has come on this clock."""
        self._floor, self._ceiling = -math.inf, math.inf
        self._updated = self._echoes = 0.0

    @property
    def uncertainty(self) -> float:
        """Seconds by which the estimate is off at most, however lopsided the network is."""
        return (self._ceiling - self._floor) / 2

    @property
    def is_settled(self) -> bool:
        """Whether more echoes are unlikely to improve the estimate much."""
        return self.uncertainty <= _CLOSE_ENOUGH or self._echoes >= _ENOUGH_ECHOES

    def observe(self, sent: float, arrived: float, echo: tuple[float, float] | None) -> None:
        """Take a message that the phone `sent` by its own clock, and that `arrived` by the presenter's."""
        floor, ceiling = echo[0] - echo[1] if echo else -math.inf, arrived - sent
        slack, self._updated = _DRIFT * (arrived - self._updated), arrived
        self._floor, self._ceiling = max(self._floor - slack, floor), min(self._ceiling + slack, ceiling)
        self._echoes += echo is not None
        if self.uncertainty < -_CLOSE_ENOUGH / 3:  # the phone's clock has jumped, by more than its coarseness
            self._floor, self._ceiling, self._echoes = min(floor, ceiling), ceiling, 0

    def presenter_time(self, phone_time: float) -> float:
        return phone_time + (self._ceiling - self.uncertainty if self._floor > -math.inf else self._ceiling)
