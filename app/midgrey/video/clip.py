"""What every kind of video file offers."""

from collections.abc import Iterator
from pathlib import Path
from typing import Protocol

from midgrey.video.formats import Frame, VideoFormat


class Clip(Protocol):
    """A clip holds no file open and no picture in memory until its frames are asked for."""

    @property
    def path(self) -> Path: ...

    @property
    def format(self) -> VideoFormat: ...

    @property
    def length(self) -> int:
        """In frames."""

    def frames(self, start: int = 0, stop: int | None = None) -> Iterator[Frame]:
        """Frames `start` up to `stop`, each the caller's to keep. Raises rather than fall short."""
