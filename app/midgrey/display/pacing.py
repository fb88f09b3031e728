"""When to swap each picture onto a screen, and whether it was on time."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from statistics import median

from midgrey.study.logs import Shown
from midgrey.video.formats import VideoFormat, rate_text

_GIVE_UP_SECONDS = 0.2
"""This far behind, frames are dropped. Up to it they are all shown, a little fast."""
_LOCK_TOLERANCE = 0.003
"""Wide enough for 29.97 on a 60 Hz screen, and for the error of measuring a refresh."""


@dataclass(frozen=True)
class Turn:
    due: float
    swap_at: float
    grace: float
    drop: bool = False

    def outcome(self, actual: float) -> Shown:
        return Shown(
            self.due,
            actual,
            "dropped" if self.drop else "late" if actual - self.due > self.grace else "shown",
        )


class Pacer:
    """Counts refreshes where `refresh` (Hz, of a working vertical sync) is a multiple of the rate, and else
    follows the clock, to the nearest refresh if there is one."""

    def __init__(self, refresh: float | None) -> None:
        self._refresh = refresh
        self._origin: float | None = None
        self._elapsed = Fraction(0)
        self._last = float("-inf")
        self._held = 0
        self._due = float("inf")

    def turn(self, rate: Fraction, now: float) -> Turn:
        """The turn of the next picture, which is to last 1 / `rate`."""
        period = 1 / self._refresh if self._refresh else 0.0
        if self._held:  # the screen's own clock is the master, so a missed refresh delays all that follows
            self._origin, self._elapsed = self._last + self._held * period, Fraction(0)
        elif self._origin is None:
            self._origin = now + float(1 / rate)
        due = self._origin + float(self._elapsed)
        self._elapsed += 1 / rate
        self._held = refreshes_per_frame(self._refresh, rate) if self._refresh else 0
        swap_stalled, self._due = self._last - self._due > _GIVE_UP_SECONDS, due
        if self._held:
            if frozen := swap_stalled or now - due > _GIVE_UP_SECONDS:  # give one up, to flag its trial
                self._last, self._due = now, float("inf")
            return Turn(due, due - 0.75 * period, period / 2, frozen)
        half = float(1 / rate) / 2
        return Turn(
            due, max(due, self._last + half) - period / 2, max(half, period), now - due > _GIVE_UP_SECONDS
        )

    def swapped(self, actual: float) -> None:
        self._last = actual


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


def synced_refresh(swaps: Sequence[float], nominal: Sequence[float]) -> float | None:
    """The rate of back-to-back swaps, if they keep the steady pace of one of the desktop's screens.

    Drivers claim a sync that they lack, and pace one screen by another, so only a measurement counts.
    """
    gaps = [later - earlier for earlier, later in pairwise(swaps)]
    typical = median(gaps)
    steady = [gap for gap in gaps if abs(gap - typical) < 0.1 * typical]
    if len(steady) < 0.8 * len(gaps):
        return None
    rate = len(steady) / sum(steady)
    if not any(abs(rate - each) < 0.02 * each for each in nominal):
        return None
    return next((each for each in nominal if abs(rate - each) < 0.005 * each), rate)
