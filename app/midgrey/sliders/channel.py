"""One slider of a device: raw values in, readings out."""

import math

from midgrey.sliders.calibration import Calibration
from midgrey.sliders.jitter import SpikeFilter, Track
from midgrey.study.logs import Reading

_CREDIBLE = (-100, 200)
"""A little beyond an end is that end. A whole scale beyond it is a fault, and no vote."""


class Channel:
    def __init__(self, seat: int, scale: str, calibration: Calibration, jitter: float, streams: bool) -> None:
        self.scale = (seat, scale)
        self.calibration = calibration
        self.out_of_range = False
        self._track = Track(seat, scale, jitter)
        self._spikes = SpikeFilter(jitter) if streams else None

    @property
    def held_since(self) -> float:
        return min(self._track.held_since, self._spikes.held_since if self._spikes else math.inf)

    def feed(self, time: float, raw: float, moved: bool = False) -> None:
        position = self.calibration.position(raw)
        if self._spikes:
            for good in self._spikes.feed(time, position):
                self._accept(*good)
        else:
            self._accept(time, position, moved)

    def take(self, now: float) -> list[Reading]:
        if self._spikes:
            for good in self._spikes.due(now):
                self._accept(*good)
        return self._track.take(now)

    def lose(self, time: float) -> list[Reading]:
        """The last readings. A jump that nothing came to confirm may be a line cut short by the unplug."""
        if self._spikes:
            self._spikes.reset()
        self._track.feed(time, None)
        return self._track.take(math.inf)

    def _accept(self, time: float, position: float, moved: bool = False) -> None:
        self.out_of_range = not _CREDIBLE[0] <= position <= _CREDIBLE[1]
        self._track.feed(time, None if self.out_of_range else position, moved)
