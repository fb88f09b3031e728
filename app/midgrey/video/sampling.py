"""A few frames from all along a clip, read without reading it through."""

from collections.abc import Iterator

from midgrey.video.clip import Clip
from midgrey.video.formats import Frame
from midgrey.video.uncompressed import UncompressedClip

_RUNS = 4
_RUN_FRAMES = 3


def sample_runs(clip: Clip) -> Iterator[list[Frame]]:
    """Short runs of consecutive frames, one from the middle of each quarter. No frame comes twice."""
    count = min(_RUNS, max(1, clip.length // _RUN_FRAMES))
    starts = [max(0, (2 * run + 1) * clip.length // (2 * count) - _RUN_FRAMES // 2) for run in range(count)]
    if not isinstance(clip, UncompressedClip):
        from midgrey.video.containers import ContainerClip  # FFmpeg takes a while to load

        if isinstance(clip, ContainerClip):
            return clip.runs_near(starts, _RUN_FRAMES)
    return (list(clip.frames(start, min(start + _RUN_FRAMES, clip.length))) for start in starts)
