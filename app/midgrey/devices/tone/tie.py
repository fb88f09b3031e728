"""Tying a live capture to the picture by the time code that comes in with it."""

from collections import deque
from collections.abc import Iterable
from statistics import median

from midgrey.tape.layout import Tape
from midgrey.tape.ltc_reader import Word

_CREDIBLE = 0.4  # seconds. No card is this late, so such time code is not that of the picture.
_FRAMES_KEPT = 400
_EVIDENCE = 10  # frames


class PictureTie:
    """Relates the seconds of a capture to the times at which pictures were shown.

    Each frame of time code is heard at some second of the capture, and its picture was shown at some time.
    """

    def __init__(self) -> None:
        self.tape: Tape | None = None
        self._ticks: deque[tuple[int, float]] = deque(maxlen=_FRAMES_KEPT)
        self._offsets: deque[float] = deque(maxlen=5 * _EVIDENCE)
        self._waiting: list[Word] = []
        self._correction, self._strays = 0.0, 0

    @property
    def is_out_of_step(self) -> bool:
        return self._strays > 5 * _EVIDENCE

    def tick(self, frame: int, time: float) -> None:
        self._ticks.append((frame, time))

    def offset(self, words: Iterable[Word], by_pace: float) -> float:
        """The clock's lead over the capture. Where time code is absent, its last verdict corrects the pace."""
        ticks, tape = self._ticks.copy(), self.tape
        if not (ticks and tape):
            return by_pace + self._correction
        # A display may report a frame after its time code has been heard.
        words = [*self._waiting, *words][-_FRAMES_KEPT:]
        ready = [word for word in words if word.time + by_pace + _CREDIBLE < ticks[-1][1]]
        self._waiting = words[len(ready) :]
        shown = {tape.code_of(frame): (frame, time) for frame, time in list(ticks)[-120:]} if ready else {}
        for word in ready:
            if word.time + by_pace < ticks[0][1] - _CREDIBLE:
                continue
            frame, time = shown.get(word.frame, (0, -1e9))
            offset = time - float((tape.places(frame) - word.frame) / float(tape.rate.rate)) - word.time
            if abs(offset - by_pace) < _CREDIBLE:
                self._offsets.append(offset - by_pace)
                self._strays = 0
            else:
                self._strays += 1
        if len(self._offsets) >= _EVIDENCE:
            self._correction = median(self._offsets)
        return by_pace + self._correction
