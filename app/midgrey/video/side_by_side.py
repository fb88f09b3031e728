"""Two clips as one, so that every display shows them on the very same frame, and halves for where two do not fit."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Literal

from midgrey.errors import MidgreyError
from midgrey.video.clip import Clip
from midgrey.video.formats import PIXELS, Frame, Pixels, VideoFormat
from midgrey.video.packing import unpack


@dataclass(frozen=True)
class SideBySide:
    """A `Clip` whose every frame holds a frame of each of two clips.

    Neither is converted: a source may be deeper than its coded clip, or differ in chroma or in range.
    """

    left: Clip
    right: Clip

    def __post_init__(self) -> None:
        if len({(f.width, f.height, f.rate, f.scan) for f in (self.left.format, self.right.format)}) > 1:
            raise MidgreyError(
                f"{self.left.path.name} ({self.left.format}) and {self.right.path.name} ({self.right.format}) "
                "cannot stand side by side. Give them one size, rate and scan, or show them in turn."
            )

    @property
    def path(self) -> Path:
        return self.right.path

    @cached_property
    def format(self) -> VideoFormat:
        """That of the deeper side, twice as wide. An odd width gets a column of grey, to keep chroma in step."""
        sides = self.left.format, self.right.format
        deeper = max(sides, key=lambda side: side.pixels.depth)
        return replace(deeper, width=2 * deeper.width + deeper.width % 2, sides=sides)

    @property
    def length(self) -> int:
        return min(self.left.length, self.right.length)

    def frames(self, start: int = 0, stop: int | None = None) -> Iterator[Frame]:
        stop = self.length if stop is None else stop
        for left, right in zip(self.left.frames(start, stop), self.right.frames(start, stop), strict=True):
            yield (*left, *right)


@dataclass(frozen=True)
class Half:
    """A `Clip` that is half as wide as another, with its samples unchanged."""

    whole: Clip
    part: Literal["left", "centre", "right"]

    @property
    def path(self) -> Path:
        return self.whole.path

    @cached_property
    def format(self) -> VideoFormat:
        """Its width and its left edge are even, so that it holds whole chroma samples."""
        format = self.whole.format
        return replace(format, width=max(2, format.width // 4 * 2), pixels=_planar(format), is_half=True)

    @property
    def length(self) -> int:
        return self.whole.length

    def frames(self, start: int = 0, stop: int | None = None) -> Iterator[Frame]:
        whole, width = self.whole.format, self.format.width
        spare = whole.width - width
        left = {"left": 0, "centre": spare // 2, "right": spare}[self.part] & ~1
        steps = (1, whole.pixels.across, whole.pixels.across)
        for frame in self.whole.frames(start, stop):
            planes = frame if whole.pixels == self.format.pixels else unpack(frame, whole)
            yield tuple(
                plane[:, left // step : (left + width) // step].copy()
                for plane, step in zip(planes, steps, strict=True)
            )


def _planar(format: VideoFormat) -> Pixels:
    """The same samples, with each component in a plane of its own."""
    return PIXELS[{"uyvy": "yuv422p", "v210": "yuv422p10le"}.get(format.pixels.layout, format.pixels.name)]
