"""A clip by name: enough to find its kept results without opening it."""

from dataclasses import dataclass
from pathlib import Path

from midgrey.errors import MidgreyError
from midgrey.video.clip import Clip
from midgrey.video.conforming import conformed
from midgrey.video.formats import NO_HINT, FormatHint
from midgrey.video.reading import open_clip


@dataclass(frozen=True)
class ClipFile:
    """A clip's path, and the settings with which it is opened and measured."""

    path: Path
    hint: FormatHint = NO_HINT
    trim: int = 0
    """Frames at each end that viewers do not see."""
    still_seconds: float = 0
    conform: tuple[str, ...] = ()
    source: "ClipFile | None" = None
    """The clip that it is conformed to, in the measures that `conform` lists."""

    @property
    def settings(self) -> tuple[object, ...]:
        fitting = (self.conform, self.source and self.source.settings) if self.conform or self.source else ()
        return self.hint, self.trim, self.still_seconds, *fitting

    def open(self) -> Clip:
        clip = open_clip(self.path, self.hint, self.still_seconds, "rate" in self.conform)
        if self.conform:
            clip = conformed(clip, self.source.open() if self.source else clip, self.conform)
        if clip.length <= 2 * self.trim:
            raise MidgreyError(
                f"{self.path}: material.trim leaves none of its {clip.length} frames. Lower it."
            )
        return clip

    def refuse_as_target(self, target: Path) -> None:
        """Under whatever name or link, an original is never written to."""
        if target.exists() and self.path.exists() and target.samefile(self.path):
            raise MidgreyError(
                f"{target}: this is an original clip, which is never changed. Choose another name."
            )
