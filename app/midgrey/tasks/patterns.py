"""Writing a test pattern to a file, or showing it as the test's clips are shown."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from midgrey.progress import Progress, silent
from midgrey.video.formats import FormatHint, VideoFormat
from midgrey.video.packing import Planes
from midgrey.video.patterns import PatternClip, pattern_clip

_USUAL_SIZE = "1920x1080"


def write_pattern(
    name: str, hint: FormatHint, path: Path, seconds: float | None = None, progress: Progress = silent
) -> PatternClip:
    from midgrey.video.writing import write_clip

    clip = pattern_clip(name, _format(hint, _USUAL_SIZE), seconds)

    def pictures() -> Iterator[Planes]:
        for number, planes in enumerate(clip.planes()):
            progress(f"Writing {path.name}", number / clip.length)
            yield planes

    write_clip(path, clip.format, pictures())
    return clip


def _format(hint: FormatHint, size: str) -> VideoFormat:
    format = hint.headerless() or replace(hint, size=size).headerless()
    assert format is not None
    return format
