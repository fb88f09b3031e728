"""Files whose frames lie at known offsets: Big YUV, headerless planar, and Y4M."""

import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import numpy as np

from midgrey import limits
from midgrey.errors import MidgreyError, from_os_error
from midgrey.video import y4m
from midgrey.video.depth import require_within_depth
from midgrey.video.formats import PIXELS, STANDARDS, FormatHint, Frame, VideoFormat
from midgrey.video.packing import split

_COMMON_SIZES = (
    (176, 144), (352, 288), (640, 480), (720, 480), (720, 486), (720, 576), (1280, 720), (1920, 1080),
    (3840, 2160),
)  # fmt: skip


@dataclass(frozen=True)
class UncompressedClip:
    """A clip whose frames lie uncompressed at known offsets in a file."""

    path: Path
    format: VideoFormat
    offsets: Sequence[int]
    marker: bytes = b""
    """What stands just before each frame, as proof that the offsets are right."""

    @property
    def length(self) -> int:
        return len(self.offsets)

    def frames(self, start: int = 0, stop: int | None = None) -> Iterator[Frame]:
        # Read, not mapped: a mapped file that is cut short or loses its network kills the process.
        try:
            with self.path.open("rb") as file:
                for number, offset in enumerate(self.offsets[start:stop], start):
                    buffer = np.empty(self.format.frame_bytes, np.uint8)
                    file.seek(offset - len(self.marker))
                    if (
                        file.read(len(self.marker)) != self.marker
                        or file.readinto(buffer.data) != buffer.size
                    ):
                        raise MidgreyError(
                            f"{self.path}: frame {number + 1} of {self.length} is damaged or gone. "
                            "Copy the file again."
                        )
                    frame = split(buffer, self.format)
                    require_within_depth(frame, self.format, self.path, number)
                    yield frame
        except OSError as error:
            raise from_os_error(error, self.path) from error


def open_headerless(path: Path, hint: FormatHint) -> UncompressedClip:
    size, format = path.stat().st_size, hint.headerless()
    if format is None:
        fits = formats_that_fit(size)
        raise MidgreyError(
            f"{path}: a headerless file does not say its format. Give --format, or --size, --rate and "
            "--pixels (in study.toml: material.format, or size, rate and pixels). "
            + (
                f"Its {size:,} bytes fit: {'; '.join(fits)}."
                if fits
                else f"No usual format fits {size:,} bytes."
            )
        )
    if spare := size % format.frame_bytes:
        raise MidgreyError(
            f"{path}: {size:,} bytes is not a whole number of {format} frames ({format.frame_bytes:,} bytes "
            f"each). The last frame is {format.frame_bytes - spare:,} bytes short. Copy the file again, or "
            "correct its format (--format, or material.format in study.toml)."
        )
    return UncompressedClip(path, format, range(0, size, format.frame_bytes))


def formats_that_fit(size: int) -> list[str]:
    """The usual formats of which a file of this size holds a whole number of frames."""
    fits = [name for name, format in STANDARDS.items() if size % format.frame_bytes == 0]
    for width, height in _COMMON_SIZES:
        names = [
            name
            for name, pixels in PIXELS.items()
            if pixels.layout != "rgb"
            and size % VideoFormat(width, height, Fraction(25), pixels).frame_bytes == 0
        ]
        if names:
            fits.append(f"{width}x{height} as {', '.join(names)}")
    return fits


def open_y4m(path: Path, hint: FormatHint) -> UncompressedClip:
    size = path.stat().st_size
    with path.open("rb") as file:
        header = file.readline(4096)
        try:
            format = hint.overriding(y4m.parse_header(header))
        except MidgreyError as error:
            raise MidgreyError(f"{path}: {error}") from error
        first, step = len(header) + len(y4m.FRAME), len(y4m.FRAME) + format.frame_bytes
        if (size - len(header)) % step == 0 and _stands_at(file, (len(header), size - step)):
            return UncompressedClip(path, format, range(first, size, step), y4m.FRAME)
        return UncompressedClip(path, format, _walk_y4m(path, file, len(header), size, format), b"\n")


def _stands_at(file: io.BufferedReader, places: tuple[int, ...]) -> bool:
    return all(place >= 0 and file.seek(place) and file.read(len(y4m.FRAME)) == y4m.FRAME for place in places)


def _walk_y4m(path: Path, file: io.BufferedReader, place: int, size: int, format: VideoFormat) -> list[int]:
    """The slow way, for frames that carry parameters and for finding where a file goes wrong."""
    offsets: list[int] = []
    while place < size and len(offsets) <= limits.CLIP_FRAMES:
        file.seek(place)
        line = file.readline(256)
        place += len(line) + format.frame_bytes
        if not re.fullmatch(rb"FRAME( [^\n]*)?\n", line):
            cause = "does not begin where it should"
        elif place > size:
            cause = f"is {place - size:,} bytes short"
        else:
            offsets.append(place - format.frame_bytes)
            continue
        raise MidgreyError(
            f"{path}: the header says {format} ({format.frame_bytes:,} bytes a frame), but frame "
            f"{len(offsets) + 1} {cause}. The file is truncated or its header is wrong: copy or make it again."
        )
    return offsets
