"""Clips and still images that FFmpeg decodes."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import dropwhile, islice, repeat
from pathlib import Path

import av
import av.filter
import numpy as np
from av.container import InputContainer

from midgrey.errors import MidgreyError
from midgrey.video.depth import require_within_depth
from midgrey.video.formats import (
    PIXELS,
    FormatHint,
    Frame,
    Matrix,
    Pixels,
    Scan,
    Siting,
    Transfer,
    VideoFormat,
    exact_rate,
)
from midgrey.video.packets import read_packets

# FFmpeg's own enumerations, which follow ITU-T H.273 where it has one.
MATRIX_TAGS: dict[int, Matrix] = {1: "bt709", 6: "bt601", 5: "bt601", 9: "bt2020", 10: "bt2020"}
_UNSUPPORTED_MATRICES = {
    0: "RGB", 4: "FCC", 7: "SMPTE 240M", 8: "YCgCo", 10: "BT.2020 constant luminance", 11: "SMPTE ST 2085",
    12: "chromaticity-derived", 13: "chromaticity-derived constant luminance", 14: "ICtCp",
}  # fmt: skip
_NO_MATRIX = (2, 3)
_FULL_RANGE = 2
_TRANSFERS: dict[int, Transfer] = {
    4: "gamma22", 5: "gamma28", 8: "linear", 9: "log", 10: "log", 13: "srgb", 16: "pq", 18: "hlg",
}  # fmt: skip
_PRIMARIES = {
    1: "BT.709",
    4: "BT.470 M",
    5: "BT.601 (625)",
    6: "BT.601 (525)",
    9: "BT.2020",
    11: "DCI-P3",
    12: "P3",
}
_LEAD_PIXELS = 8_000_000
"""How much is decoded, at most, to get from a key frame towards a frame that is sampled."""
_FIELD_ORDERS: dict[int, Scan] = {2: "tff", 3: "bff", 4: "tff", 5: "bff"}
_SITINGS: dict[str, Siting] = {"center": "center", "topleft": "topleft"}


@dataclass(frozen=True)
class ContainerClip:
    """A clip or a still image that FFmpeg decodes."""

    path: Path
    format: VideoFormat
    length: int
    still: bool = False
    codec: str = ""
    """FFmpeg's name for the coding standard, such as h264."""
    frame_sizes: tuple[int, ...] = field(default=(), repr=False)
    """In bytes, in the order of decoding."""
    uneven_times: tuple[Fraction, ...] = field(default=(), repr=False)
    """See `Packets`. A clip that has any must be played through `conforming.conformed`."""

    @property
    def bitrate(self) -> float:
        """The mean of the video stream alone, in kbit/s."""
        seconds = self.uneven_times[-1] if self.uneven_times else self.length / self.format.rate
        return float(8 * sum(self.frame_sizes) / seconds / 1000)

    def frames(self, start: int = 0, stop: int | None = None) -> Iterator[Frame]:
        stop = self.length if stop is None else min(stop, self.length)
        number = start
        with _opened(self.path) as container:
            stream = container.streams.video[0]
            stream.codec_context.thread_type = "AUTO"
            pictures = container.decode(stream)
            # Decoding up to `start` is slower than seeking, and never lands on the wrong frame.
            for picture in islice(repeat(next(pictures)) if self.still else pictures, start, stop):
                if not self._is_whole(picture):
                    break
                frame = frame_arrays(picture, self.format)
                require_within_depth(frame, self.format, self.path, number)
                yield frame
                number += 1
        if number < stop:
            raise MidgreyError(
                f"{self.path}: frame {number + 1} of {self.length} does not decode whole. Copy the file "
                "again. If its errors are meant, decode it to Y4M so that every showing is the same."
            )

    def runs_near(self, starts: Sequence[int], count: int) -> Iterator[list[Frame]]:
        """Up to `count` consecutive frames from each start, or from before it where a key frame is far."""
        if self.still:
            return
        lead, seen = _LEAD_PIXELS // (self.format.width * self.format.height), set[int | None]()
        with _opened(self.path) as container:
            stream = container.streams.video[0]
            stream.codec_context.thread_type = "SLICE"
            for start in starts:
                time = (stream.start_time or 0) + round(start / self.format.rate / (stream.time_base or 1))
                try:
                    container.seek(time, stream=stream)
                    run = _run_from(container.decode(stream), time, lead, seen, count)
                except av.FFmpegError:  # a bare stream cannot be sought in, and `frames` tells of damage
                    run = []
                if run and all(map(self._is_whole, run)):
                    seen.update(picture.pts for picture in run)
                    yield [frame_arrays(picture, self.format) for picture in run]
        if not seen:
            yield list(self.frames(0, 2 * count))

    def _is_whole(self, picture: av.VideoFrame) -> bool:
        size = picture.width, picture.height
        return not picture.is_corrupt and size == (self.format.width, self.format.height)


def _run_from(
    pictures: Iterator[av.VideoFrame], time: int, lead: int, seen: set[int | None], count: int
) -> list[av.VideoFrame]:
    """The pictures from `time` on, or from `lead` pictures on if that is sooner, but none seen before."""

    def is_early(numbered: tuple[int, av.VideoFrame]) -> bool:
        number, pts = numbered[0], numbered[1].pts
        return pts is not None and (pts in seen or (number < lead and pts < time))

    return [picture for _, picture in islice(dropwhile(is_early, enumerate(pictures)), count)]


def open_container(
    path: Path, hint: FormatHint, still_seconds: float, may_vary: bool = False
) -> ContainerClip:
    """Open a clip that FFmpeg decodes. One whose rate varies is refused, unless it `may_vary`."""
    with _opened(path) as container:
        if not container.streams.video:
            raise MidgreyError(f"{path}: there is no video in this file. Name a clip.")
        stream = container.streams.video[0]
        first = next(container.decode(stream), None)
        if first is None:
            raise MidgreyError(f"{path}: no frame of it decodes. Copy the file again.")
        if first.rotation:
            raise MidgreyError(
                f"{path}: it is tagged to be turned by {first.rotation} degrees, and Midgrey shows pictures as they "
                "are stored. Convert it, so that the turn is in the picture."
            )
        still = container.format.name == "image2" or container.format.name.endswith("_pipe")
        format = hint.overriding(_format(stream, first, still))
        codec = stream.codec_context.codec.canonical_name
    if still:
        return ContainerClip(path, format, max(1, round(still_seconds * format.rate)), still=True)
    with _opened(path) as container:
        packets = read_packets(path, container, format.rate, may_vary)
    return ContainerClip(
        path, format, len(packets.sizes), False, codec, tuple(packets.sizes), packets.uneven_times
    )


@contextmanager
def _opened(path: Path) -> Iterator[InputContainer]:
    try:
        # The prefix and the list keep a name or a playlist from being taken for a network address.
        with av.open(f"file:{path}", options={"protocol_whitelist": "file"}) as container:
            yield container
    except av.FFmpegError as error:
        raise MidgreyError(
            f"{path}: it cannot be read as video ({error.strerror}). It may be truncated: copy it again. "
            "If it is headerless, give it the suffix .yuv."
        ) from error


def _format(stream: av.VideoStream, first: av.VideoFrame, still: bool) -> VideoFormat:
    pixels = _nearest_pixels(first.format)
    rate = None if still else stream.guessed_rate or stream.average_rate
    jpeg = first.format.name.startswith("yuvj")
    transfer = _TRANSFERS.get(stream.codec_context.color_trc, "bt709")
    scan, siting = _scan_and_siting(stream, first)
    return VideoFormat(
        first.width,
        first.height,
        exact_rate(Fraction(str(rate or 25))),
        pixels,
        scan,
        tagged_matrix=MATRIX_TAGS.get(first.colorspace),
        primaries=_PRIMARIES.get(stream.codec_context.color_primaries, ""),
        unsupported_matrix="" if pixels.layout == "rgb" else _unsupported_matrix(first.colorspace),
        full_range=pixels.layout != "rgb" and (jpeg or first.color_range == _FULL_RANGE),
        siting=siting,
        pixel_aspect=Fraction(str(stream.sample_aspect_ratio or 1)),
        transfer="bt709" if still and transfer == "srgb" else transfer,  # an untagged still is sRGB too
    )


def _unsupported_matrix(tag: int) -> str:
    is_unknown = tag not in MATRIX_TAGS and tag not in _NO_MATRIX
    return _UNSUPPORTED_MATRICES.get(tag, f"number {tag} of ITU-T H.273" if is_unknown else "")


def _scan_and_siting(stream: av.VideoStream, first: av.VideoFrame) -> tuple[Scan, Siting]:
    """PyAV shows neither a frame's field order nor its chroma siting, but FFmpeg's showinfo logs both."""
    graph = av.filter.Graph()
    graph.link_nodes(
        graph.add_buffer(template=stream), graph.add("showinfo", "checksum=0"), graph.add("buffersink")
    )
    level = av.logging.get_level()
    av.logging.set_level(av.logging.INFO)
    try:
        with av.logging.Capture() as log:
            graph.configure()
            graph.push(first)
            graph.pull()
    finally:
        av.logging.set_level(level)
    words = dict(word.split(":", 1) for _, _, line in log for word in line.split() if ":" in word)
    scans: dict[str, Scan] = {"T": "tff", "B": "bff"}
    scan = scans.get(words.get("i", "")) or _FIELD_ORDERS.get(getattr(stream.codec_context, "field_order", 0))
    return scan or "progressive", _SITINGS.get(words.get("cl", ""), "left")


def _nearest_pixels(coded: av.VideoFormat) -> Pixels:
    """The decoder's own format where Midgrey has it, else the smallest that holds it."""
    if coded.name in PIXELS:
        return PIXELS[coded.name]
    depth = "10le" if max(each.bits for each in coded.components) > 8 else ""
    if coded.is_rgb or coded.has_palette or len(coded.components) < 3:
        return PIXELS[f"gbrp{depth}"]
    sampling = "420" if coded.chroma_height(16) < 16 else "422" if coded.chroma_width(16) < 16 else "444"
    return PIXELS[f"yuv{sampling}p{depth}"]


def frame_arrays(picture: av.VideoFrame, format: VideoFormat) -> Frame:
    """A decoded picture as the arrays of a `Frame`."""
    if picture.format.name.replace("yuvj", "yuv") != format.pixels.name:
        picture = picture.reformat(format=format.pixels.name)
    arrays = []
    for plane, (rows, columns) in zip(picture.planes, format.stored_shapes, strict=True):
        padded = np.frombuffer(memoryview(plane), format.stored_dtype).reshape(rows, -1)
        arrays.append(np.ascontiguousarray(padded[:: -1 if plane.line_size < 0 else 1, :columns]))
    return tuple(arrays)
