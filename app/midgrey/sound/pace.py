"""From a sound card's count of samples to the presenter's clock."""

from bisect import bisect_right
from collections import deque
from pathlib import Path
from typing import Self

import numpy as np

from midgrey.errors import MidgreyError
from midgrey.sound.samples import Samples

_WINDOW = 4.0  # seconds, in which a card 250 ppm off its rate drifts by a millisecond
_WORTH_KEEPING = 0.001


class Pace:
    """How far the clock is ahead of a stream's own seconds.

    Drivers' time stamps wander or stand still. A callback can only be late, so the earliest is believed.
    """

    def __init__(self) -> None:
        self._earliest: deque[tuple[float, float]] = deque()

    @property
    def offset(self) -> float:
        return self._earliest[0][1]

    def note(self, seconds: float, now: float) -> None:
        """The stream had reached `seconds` by `now`."""
        while self._earliest and self._earliest[-1][1] >= now - seconds:
            self._earliest.pop()
        self._earliest.append((seconds, now - seconds))
        while self._earliest[0][0] < seconds - _WINDOW:
            self._earliest.popleft()


class Ties:
    """A table that turns a capture's seconds into times on the presenter's clock.

    Each row gives the clock's lead from some second on. With no rows, the capture is its own clock.
    """

    def __init__(self) -> None:
        self._seconds: list[float] = []
        self._offsets: list[float] = []

    @classmethod
    def read(cls, path: Path) -> Self:
        """The lines that `add` gave. A crash may have left the last one unfinished."""
        ties = cls()
        try:
            for line in path.read_text(encoding="ascii").split("\n")[1:-1]:
                seconds, offset = map(float, line.split(","))
                ties.add(seconds, offset)
        except (OSError, ValueError):
            ties = cls()
        if not ties._seconds:
            raise MidgreyError(
                f"{path}: it is missing or damaged, and ties the capture to the frames that were shown. "
                "Restore it from a backup."
            )
        return ties

    def add(self, seconds: float, offset: float) -> str:
        """The line to keep, which is empty if the offset has hardly changed."""
        if self._offsets and abs(offset - self._offsets[-1]) < _WORTH_KEEPING:
            return ""
        self._offsets.append(offset)  # first, since another thread may be looking
        self._seconds.append(seconds)
        header = "seconds,clock_ahead\n" if len(self._seconds) == 1 else ""
        return f"{header}{seconds!r},{offset!r}\n"

    def clock(self, seconds: Samples) -> Samples:
        """The time of each of these rising seconds of the capture."""
        if not (self._seconds and seconds.size):
            return seconds
        first, last = (max(0, bisect_right(self._seconds, each) - 1) for each in (seconds[0], seconds[-1]))
        steps = np.searchsorted(self._seconds[first + 1 : last + 1], seconds, "right")
        return np.asarray(seconds + np.array(self._offsets[first : last + 1])[steps])


def ties_path(capture: Path) -> Path:
    """The path of the file that ties a capture's seconds to the presenter's clock."""
    return capture.with_suffix(".clock.csv")
