"""What the presenter asks of a screen or a card."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Protocol

from midgrey.study.logs import Shown
from midgrey.video.formats import Frame, VideoFormat


@dataclass(frozen=True)
class Card:
    """Mid grey, with a large caption or a page of text on it."""

    caption: str = ""
    heading: str = ""
    body: str = ""
    footer: str = ""


GREY = Card()


@dataclass(frozen=True)
class Picture:
    """One frame to show, with its format."""

    frame: Frame
    format: VideoFormat

    @cached_property
    def sides(self) -> tuple["Picture", ...]:
        """Itself or, where it is two side by side, the left and the right."""
        if not self.format.sides:
            return (self,)
        left, right = self.format.sides
        cut = len(left.stored_shapes)
        return Picture(self.frame[:cut], left), Picture(self.frame[cut:], right)


@dataclass(frozen=True)
class Surround:
    """The 8-bit video code around the picture, and how many of the picture's edge pixels it covers."""

    grey: int = 79
    border: int = 0


class Display(Protocol):
    """An output that shows pictures and cards at a steady pace, and reports when each was shown."""

    def prepare(self, formats: Sequence[VideoFormat]) -> list[str]:
        """Get ready for these pictures. Raises for what it cannot show, and returns warnings."""

    def show(self, content: Card | Picture, rate: Fraction) -> None:
        """Make this the next frame, to last 1 / `rate`. It waits as long as the pace demands."""

    def reports(self) -> list[Shown]:
        """The fate of the frames that have had their turn since the last call: one for each `show`, in
        order. A display that queues frames reports them some calls later."""

    def now(self) -> float:
        """The clock of the reports."""

    def describe(self) -> dict[str, Any]:
        """What was asked for and what was granted, as JSON data for the record."""

    def close(self) -> None: ...
