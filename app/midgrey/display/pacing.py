"""What every pacer shares, pacing by the clock alone, and which refresh rates suit a clip."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from statistics import median
from typing import Protocol

from midgrey.display.base import Card
from midgrey.study.logs import Shown
from midgrey.video.formats import VideoFormat, rate_text

GIVE_UP_SECONDS = 0.2
"""This far behind, frames are dropped. Up to it they are all shown, a little fast."""
_LOCK_TOLERANCE = 0.003
"""Wide enough for 29.97 on a 60 Hz screen, and for the error of measuring a refresh."""
_UNSEEN_SWAPS = 3
"""Where a queue of unknown depth is full, a picture may wait behind two others, and then for its own refresh."""


@dataclass(frozen=True)
class Surface:
    """A screen as a pacer sees it. `wait` takes a time on the clock `now`."""

    now: Callable[[], float]
    wait: Callable[[float], None]
    swap: Callable[[], None]


@dataclass(frozen=True)
class Turn:
    """One frame, field or frame's worth of a card, which is to last 1 / `rate`."""

    rate: Fraction
    draw: Callable[[], None]
    """Called before each swap: not at all for a dropped frame, and again for a repeated one."""
    card: Card | None = None
    """None for a picture."""
    unchanged: bool = False
    """It is a card, and the screen holds it already, with all that lies over it."""
    hidden: bool = False
    """The window is minimised, or on a locked or hidden desktop."""


class Pacer(Protocol):
    """Puts each picture on a screen at its time, and says when it got there."""

    @property
    def uncertainty(self) -> float:
        """Seconds by which the times reported so far may be off, as far as the swaps tell."""

    def present(self, turn: Turn) -> None:
        """Draw and swap, waiting as long as the pace demands."""

    def restart(self) -> None:
        """Begin a new timetable at the next turn, after a time in which none was given."""

    def outcomes(self) -> list[Shown]:
        """The fates that have become known since the last call: one for each turn, in order."""


class ClockPacer:
    """Paces a screen that has no vertical sync. A late frame does not delay those that follow."""

    def __init__(self, surface: Surface) -> None:
        self._surface = surface
        self._origin: float | None = None
        self._elapsed = Fraction(0)
        self._swapped = float("-inf")
        self._in_clip = False
        self._outcomes: list[Shown] = []
        self._held = deque([0.0] * 5, maxlen=5)
        """For each of the latest swaps, the time since the one before if it took most of that, and else 0."""
        self._returned = surface.now()
        self.uncertainty = 0.0

    def present(self, turn: Turn) -> None:
        if self._origin is None:
            self._origin = self._surface.now() + float(1 / turn.rate)
        outcome = self._show(turn, self._origin + float(self._elapsed))
        if not turn.card and not self._in_clip and outcome.state == "late":
            self._origin += outcome.actual - outcome.due  # a clip that starts late keeps its length
        self._in_clip = not turn.card
        self._elapsed += 1 / turn.rate
        self._outcomes.append(outcome)

    def restart(self) -> None:
        self._origin, self._elapsed = None, Fraction(0)

    def outcomes(self) -> list[Shown]:
        outcomes, self._outcomes = self._outcomes, []
        return outcomes

    def _show(self, turn: Turn, due: float) -> Shown:
        surface, half = self._surface, float(1 / turn.rate) / 2
        if turn.hidden:
            surface.wait(due)
            return Shown(due, surface.now(), "dropped")
        if turn.unchanged:
            surface.wait(due)
            return Shown(due, due)
        if not turn.card and surface.now() - due > GIVE_UP_SECONDS:
            return Shown(due, surface.now(), "dropped")
        turn.draw()
        surface.wait(max(due, self._swapped + half))
        self._swapped = surface.now()
        surface.swap()
        actual = surface.now()
        gap, self._returned = actual - self._returned, actual
        self._held.append(gap if actual - self._swapped > gap / 2 else 0.0)
        self.uncertainty = max(self.uncertainty, _UNSEEN_SWAPS * median(self._held))
        return Shown(due, actual, "late" if actual - due > half else "shown")


class UntimedPacer:
    """Shows every picture as soon as it can."""

    uncertainty = 0.0

    def __init__(self, surface: Surface) -> None:
        self._surface = surface
        self._outcomes: list[Shown] = []

    def present(self, turn: Turn) -> None:
        if not (turn.hidden or turn.unchanged):
            turn.draw()
            self._surface.swap()
        now = self._surface.now()
        self._outcomes.append(Shown(now, now, "dropped" if turn.hidden else "shown"))

    def restart(self) -> None:
        pass

    def outcomes(self) -> list[Shown]:
        outcomes, self._outcomes = self._outcomes, []
        return outcomes


def refreshes_per_frame(refresh: float, rate: Fraction) -> int:
    """0 where the refresh is no whole multiple of the rate."""
    count = round(refresh / rate)
    return count if abs(count * rate / refresh - 1) < _LOCK_TOLERANCE else 0


def judder(refresh: float, format: VideoFormat, by_field: bool) -> str | None:
    """Why a screen at this rate cannot show the clip evenly, and the rates at which it could."""
    rate = format.rate * (2 if by_field and format.interlaced else 1)
    if refreshes_per_frame(refresh, rate):
        return None
    better = " or ".join(rate_text(rate * n) for n in range(1, 13) if 47 < rate * n < 145) or rate_text(rate)
    return (
        f"The screen refreshes at {refresh:.2f} Hz, which is no multiple of {rate_text(rate)} pictures a second, "
        f"so motion will judder. Set the screen to {better} Hz."
    )
