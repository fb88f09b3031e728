"""What every kind of video file offers."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Protocol

from midgrey.video.formats import PIXELS, Frame, VideoFormat


class Clip(Protocol):
    """A sequence of frames in one format.

    It holds no file open and no picture in memory until its frames are asked for.
    """

    @property
    def path(self) -> Path: ...

    @property
    def format(self) -> VideoFormat: ...

    @property
    def length(self) -> int:
        """In frames."""

    def frames(self, start: int = 0, stop: int | None = None) -> Iterator[Frame]:
        """Frames `start` up to `stop`, each the caller's to keep. Raises rather than fall short."""


@dataclass(frozen=True)
class LengthOnly:
    """A `Clip` that has a length in milliseconds and no pictures, for working out how long a trial would last."""

    length: int
    path = Path()
    format = VideoFormat(2, 2, Fraction(1000), PIXELS["yuv420p"])

    def frames(self, start: int = 0, stop: int | None = None) -> Iterator[Frame]:
        raise TypeError("A clip that only stands for a length has no frames.")
