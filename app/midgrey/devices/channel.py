"""One slider of a device: raw values in, readings out."""

import math

from midgrey.devices.calibration import Calibration
from midgrey.devices.jitter import SpikeFilter, Track
from midgrey.study.logs import Reading

_CREDIBLE = (-100, 200)
"""A little beyond an end is that end. A whole scale beyond it is a fault, and no vote."""


class Channel:
    """One slider of a device, which turns raw values into calibrated, filtered readings."""

    def __init__(
        self, seat: int, letter: str, calibration: Calibration, jitter: float, streams: bool
    ) -> None:
        self.seat_letter = (seat, letter)
        self.calibration = calibration
        self.out_of_range = False
        self._jitter = jitter
        self._track = Track(seat, letter, jitter)
        self._spikes = SpikeFilter(jitter) if streams else None
        self._was_wild = False
        self._position: float | None = None
        self._lost_at: float | None = None

    @property
    def held_since(self) -> float:
        return min(self._track.held_since, self._spikes.held_since if self._spikes else math.inf)

    def feed(self, time: float, raw: float, moved: bool = False) -> None:
        position = self.calibration.position(raw)
        is_wild = not _CREDIBLE[0] <= position <= _CREDIBLE[1]
        # In a stream, a single wild value is two half lines that ran together.
        self.out_of_range, self._was_wild = is_wild and (self._was_wild or not self._spikes), is_wild
        if self.out_of_range:
            self.lose(time)
        elif not self._spikes:
            self._accept(time, position, moved)
        elif not is_wild:
            for good in self._spikes.feed(time, position):
                self._accept(*good)

    def take(self, now: float) -> list[Reading]:
        if self._spikes:
            for good in self._spikes.due(now):
                self._accept(*good)
        return self._track.take(now)

    def lose(self, time: float) -> None:
        """A jump that nothing came to confirm goes too: it may be a line cut short by the unplug."""
        if self._spikes:
            self._spikes.reset()
        if self._lost_at is None:
            self._lost_at = time
            self._track.feed(time, None)

    def _accept(self, time: float, position: float, moved: bool = False) -> None:
        if (
            self._lost_at is not None
            and self._position is not None
            and abs(position - self._position) > self._jitter
        ):
            # It moved while it was away. Dated at the loss, that counts only for a trial whose voting had
            # opened by then, and so never for a later one.
            self._track.feed(self._lost_at, None, moved=True)
        self._position, self._lost_at = position, None
        self._track.feed(time, position, moved)
