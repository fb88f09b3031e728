"""Two clips as one picture, so that every display shows them on the very same frame."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from midgrey.errors import MidgreyError
from midgrey.video.clip import Clip
from midgrey.video.formats import Frame, VideoFormat
from midgrey.video.packing import Planes, pack, unpack


@dataclass(frozen=True)
class SideBySide:
    """A `Clip` whose left half is one clip and whose right half is another, both with their samples unchanged."""

    left: Clip
    right: Clip

    def __post_init__(self) -> None:
        if self.left.format != self.right.format or self.left.format.width % self.left.format.pixels.across:
            raise MidgreyError(
                f"{self.left.path.name} ({self.left.format}) and {self.right.path.name} ({self.right.format}) "
                "cannot stand side by side. Give them one format, with an even width, or show them in turn."
            )

    @property
    def path(self) -> Path:
        return self.right.path

    @property
    def format(self) -> VideoFormat:
        return replace(self.left.format, width=2 * self.left.format.width)

    @property
    def length(self) -> int:
        return min(self.left.length, self.right.length)

    def frames(self, start: int = 0, stop: int | None = None) -> Iterator[Frame]:
        stop, half, whole = self.length if stop is None else stop, self.left.format, self.format
        for left, right in zip(self.left.frames(start, stop), self.right.frames(start, stop), strict=True):
            halves = zip(unpack(left, half), unpack(right, half), strict=True)
            yield pack(Planes(*map(np.hstack, halves)), whole)
