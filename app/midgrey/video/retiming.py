"""A clip at another frame rate, or of another length."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import groupby
from pathlib import Path

from midgrey.video.clip import Clip
from midgrey.video.formats import Frame, VideoFormat

_HALF = Fraction(1, 2)


@dataclass(frozen=True)
class RetimedClip:
    """A `Clip` whose frames are those of another, each held until the next is due. None is blended."""

    inner: Clip
    rate: Fraction
    length: int
    """Where it exceeds `natural_length` the last frame is held, and where it falls short the end is cut."""
    times: tuple[Fraction, ...] = ()
    """Where the inner clip's rate varies: the second at which each frame begins, and last that of its end."""

    @property
    def path(self) -> Path:
        return self.inner.path

    @property
    def format(self) -> VideoFormat:
        return replace(self.inner.format, rate=self.rate)

    @property
    def natural_length(self) -> int:
        """How many frames the inner clip lasts at this rate."""
        return max(1, self._due(self.inner.length))

    def frames(self, start: int = 0, stop: int | None = None) -> Iterator[Frame]:
        numbers = range(self.length)[start:stop]
        if not numbers:
            return
        first, last = self._shown_at(numbers[0]), self._shown_at(numbers[-1])
        stored = enumerate(self.inner.frames(first, last + 1), first)
        for wanted, showings in groupby(numbers, self._shown_at):
            frame = next(frame for number, frame in stored if number == wanted)
            for number in showings:
                copy = tuple(array.copy() for array in frame)
                is_repeat = number > self._due(wanted)
                yield _frozen(copy, self.format) if is_repeat and self.inner.format.interlaced else copy

    def _due(self, frame: int) -> int:
        """The number of the frame nearest to the time at which one of the inner clip's begins."""
        time = self.times[frame] if self.times else frame / self.inner.format.rate
        return math.floor(time * self.rate + _HALF)

    def _shown_at(self, number: int) -> int:
        return bisect_right(range(self.inner.length), number, key=self._due) - 1


def _frozen(frame: Frame, format: VideoFormat) -> Frame:
    """The frame with its later field in place of the earlier one, since two fields shown again would shake."""
    later = int(format.scan == "tff")
    for array in frame:
        rows = len(array) // 2 * 2
        array[1 - later : rows : 2] = array[later:rows:2]
    return frame
