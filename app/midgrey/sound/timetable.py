"""Foretelling when a frame will be seen, from the display's reports of earlier ones."""

from collections import deque
from fractions import Fraction
from statistics import median

from midgrey.study.logs import Shown

_FRAMES_BELIEVED = 6
"""An even number, so that frames of three and of two refreshes in turn balance."""
_LATENESS_FRAMES = 50


class Timetable:
    """Counts the frames that a display is given, and ties their running time to the clock.

    It needs nothing of a display but its reports, however late they come. On SDI they follow the card's playhead.
    """

    def __init__(self) -> None:
        self.frames, self.seconds = 0, 0.0
        """The number of the next frame, and how long all before it last."""
        self.zero: float | None = None
        """When frame 0 would have been shown, at the present pace. Any thread may read it."""
        self._unreported: deque[float] = deque()
        self._zeros: deque[float] = deque(maxlen=_FRAMES_BELIEVED)
        self._lateness = deque([0.0] * _LATENESS_FRAMES, maxlen=_LATENESS_FRAMES)

    def give(self, rate: Fraction) -> None:
        self._unreported.append(self.seconds)
        self.frames, self.seconds = self.frames + 1, self.seconds + rate.denominator / rate.numerator

    def report(self, shown: Shown) -> None:
        # A display makes up for a late frame, so the sound follows when frames are due, plus their usual delay.
        self._zeros.append(shown.due - self._unreported.popleft())
        if shown.state == "shown":
            self._lateness.append(shown.actual - shown.due)
        if len(self._zeros) == _FRAMES_BELIEVED:
            self.zero = median(self._zeros) + median(self._lateness)
