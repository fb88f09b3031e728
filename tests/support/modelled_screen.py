"""A screen and its driver's queue of swaps, on a controlled clock. It models what `vsync_standin.c` does."""

import random
from fractions import Fraction
from math import floor

from midgrey.display.base import GREY, Card
from midgrey.display.pacing import ClockPacer, Surface, Turn
from midgrey.display.refreshes import measure_sync
from midgrey.display.synced_pacing import SyncedPacer


class ModelledScreen:
    """With `hz` None it has no sync. Every sleep ends late, by `noise` seconds on average."""

    def __init__(self, hz, depth=0, draw=0.001, swap=0.0005, noise=0.0001, seed=0):
        self.hz, self.depth, self.draw_seconds, self.swap_seconds, self.noise = hz, depth, draw, swap, noise
        self.random = random.Random(seed)
        self.time = 1000 + self.random.random()
        self.surface = Surface(lambda: self.time, self.wait, self.swap)
        self.stalls = {}
        """Seconds lost, by (place, frame). A place is "draw", "swap" (before the driver has it) or "return"."""
        self.seen = {}
        """When each frame was first seen."""
        self._flips, self._drawn = [0] * 9, None

    def wait(self, until):
        if until > self.time:
            self.time = until + self.random.expovariate(1 / self.noise)

    def draw(self, frame=None):
        self._drawn = frame
        self.time += self.draw_seconds + self.stalls.pop(("draw", frame), 0)

    def swap(self):
        self.time += self.swap_seconds / 2 + self.stalls.pop(("swap", self._drawn), 0)
        if self.hz:
            self._flips = [max(floor(self.time * self.hz), self._flips[0]) + 1, *self._flips[:-1]]
        self.time += self.swap_seconds / 2
        self.seen.setdefault(self._drawn, self._flips[0] / self.hz if self.hz else self.time)
        if self.hz:
            self.wait(self._flips[self.depth] / self.hz)
        self.time += self.stalls.pop(("return", self._drawn), 0)

    def measure(self):
        return measure_sync(self.surface, self.draw)

    def pacer(self):
        sync = self.measure()
        return SyncedPacer(self.surface, sync) if sync else ClockPacer(self.surface)

    def play(self, rate, frames, pacer=None, card=None):
        """Show grey, a clip or a card, and another card. Returns the outcomes of frames 0 to `frames` - 1.

        `seen[frames]` is then when the clip ended."""
        pacer, outcomes, lead = pacer or self.pacer(), [], 10
        number = -lead
        while len(outcomes) <= lead + frames:
            content = GREY if number < 0 else card if number < frames else Card(caption="End")
            pacer.present(Turn(Fraction(rate), lambda number=number: self.draw(min(number, frames)), content))
            outcomes += pacer.outcomes()
            number += 1
        return outcomes[lead : lead + frames]
