"""A reference and its processed clip, read so that they can be compared."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from midgrey.material.findings import Unmeasurable
from midgrey.material.pictures import code_step, parities
from midgrey.progress import Progress
from midgrey.video.clip import Clip
from midgrey.video.packing import Planes, unpack
from midgrey.video.reading import read_planes
from midgrey.video.uncompressed import UncompressedClip

_LEAST_SIDE = 32


@dataclass(frozen=True)
class Pair:
    """A reference and its processed clip, checked to be comparable."""

    reference: Clip
    processed: Clip

    def __post_init__(self) -> None:
        source, shown = (f"{clip.format.width}x{clip.format.height}" for clip in self.clips)
        if source != shown:
            raise Unmeasurable(
                f"{self.processed.path}: its pictures are {shown}, but those of {self.reference.path} are "
                f"{source}. Clips of different sizes cannot be aligned: scale it back, or check the names."
            )
        if min(self.reference.format.width, self.reference.format.height) < _LEAST_SIDE:
            raise Unmeasurable(
                f"{self.processed.path}: pictures of {shown} are too small to align. "
                f"Use clips of {_LEAST_SIDE}x{_LEAST_SIDE} or more."
            )

    @property
    def clips(self) -> tuple[Clip, Clip]:
        return self.reference, self.processed

    @property
    def steps(self) -> tuple[int, int]:
        return code_step(self.reference.format), code_step(self.processed.format)

    @property
    def fields(self) -> int:
        """In a frame. Interlace often loses its tag in processing, so either clip's word for it counts."""
        return max(len(parities(clip.format)) for clip in self.clips)

    @property
    def field_orders(self) -> tuple[tuple[int, ...], tuple[int, ...]]:
        source, shown = (parities(clip.format) for clip in self.clips)
        return max(source, shown, key=len), max(shown, source, key=len)


def frames_at(clip: Clip, numbers: Iterable[int], progress: Progress, label: str) -> dict[int, Planes]:
    """A few frames from anywhere in a clip."""
    wanted = sorted(set(numbers))
    if isinstance(clip, UncompressedClip):
        return {number: next(read_planes(clip, number, number + 1)) for number in wanted}
    found = {}
    for number, frame in enumerate(clip.frames(0, wanted[-1] + 1)):
        progress(label, number / (wanted[-1] + 1))
        if number in wanted:
            found[number] = unpack(frame, clip.format)
    return found


def held_planes(clip: Clip, start: int, count: int) -> Iterator[Planes]:
    """`count` frames from `start`, with the first and the last frame standing in for those beyond the ends."""
    place = min(max(start, 0), clip.length - 1)
    frames = read_planes(clip, place)
    planes = next(frames)
    for number in range(start, start + count):
        if place < number < clip.length:
            planes, place = next(frames), number
        yield planes


def spread(first: int, stop: int, count: int) -> list[int]:
    """Up to `count` frame numbers, each in the middle of an equal part of a range."""
    return sorted({first + (2 * index + 1) * (stop - first) // (2 * count) for index in range(count)})
