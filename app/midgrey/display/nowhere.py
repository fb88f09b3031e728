"""A display that shows nothing and waits for nothing, for simulated viewers."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from midgrey.display.base import Card, Picture
from midgrey.study.logs import Shown
from midgrey.video.formats import VideoFormat


class NoDisplay:
    """A display that shows nothing and never waits.

    Its clock moves by one frame with each frame.
    """

    def __init__(self) -> None:
        self._now = self._next = 0.0
        self._reports: list[Shown] = []

    def prepare(self, formats: Sequence[VideoFormat]) -> list[str]:
        return []

    def show(self, content: Card | Picture, rate: Fraction) -> None:
        self._now, self._next = self._next, self._next + rate.denominator / rate.numerator
        self._reports.append(Shown(self._now, self._now))

    def reports(self) -> list[Shown]:
        reports, self._reports = self._reports, []
        return reports

    def now(self) -> float:
        return self._now

    def describe(self) -> dict[str, Any]:
        return {"output": "none"}

    def close(self) -> None:
        pass
