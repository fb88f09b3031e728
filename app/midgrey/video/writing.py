"""Writing a clip without loss. The file's suffix chooses its kind."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice
from pathlib import Path

import av
import av.filter
import numpy as np
from av.container import OutputContainer

from midgrey.errors import MidgreyError
from midgrey.files import whole_file
from midgrey.video import y4m
from midgrey.video.containers import MATRIX_TAGS
from midgrey.video.formats import PIXELS, VideoFormat
from midgrey.video.packing import Planes, pack, to_rgb
from midgrey.video.reading import HEADERLESS

_CONTAINERS = (".mkv", ".avi")
_FIELD_ORDERS = {"progressive": "progressive", "tff": "tt", "bff": "bb"}


def write_clip(path: Path, format: VideoFormat, frames: Iterable[Planes]) -> None:
    """Write a clip to a file: all of it or, on any fault or cancellation, nothing.

    A .png takes the first frame.
    """
    suffix = path.suffix.lower()
    if suffix not in (*HEADERLESS, ".y4m", *_CONTAINERS, ".png"):
        raise MidgreyError(f"{path}: Midgrey writes .yuv, .y4m, .mkv, .avi and .png. Choose one of those.")
    with whole_file(path) as scratch:
        if suffix == ".png":
            _write_png(scratch, format, frames)
        elif suffix in _CONTAINERS:
            with av.open(f"file:{scratch}", "w") as container:
                stream = add_lossless_stream(container, format)
                for number, planes in enumerate(frames):
                    container.mux(stream.encode(av_frame(planes, format, number)))
                container.mux(stream.encode())
        else:
            _write_uncompressed(scratch, format, frames, headers=suffix == ".y4m")


def planar(format: VideoFormat) -> VideoFormat:
    """The planar Y'CbCr format that holds the same samples."""
    pixels = format.pixels
    shape = (pixels.depth, pixels.across, pixels.down)
    return replace(format, pixels=next(p for p in PIXELS.values() if (p.depth, p.across, p.down) == shape))


def add_lossless_stream(container: OutputContainer, format: VideoFormat) -> av.VideoStream:
    """Add an FFV1 stream to a container, tagged with the format's colour and field order."""
    stream = container.add_stream(
        "ffv1", format.rate, {"level": "3", "field_order": _FIELD_ORDERS[format.scan]}
    )
    assert isinstance(stream, av.VideoStream)
    codec = stream.codec_context
    codec.width, codec.height, codec.pix_fmt = format.width, format.height, planar(format).pixels.name
    codec.colorspace = next(tag for tag, name in MATRIX_TAGS.items() if name == format.matrix)
    codec.color_range = 2 if format.full_range else 1
    if format.hdr:
        codec.color_trc, codec.color_primaries = (
            16 if format.transfer == "pq" else 18,
            9,
        )  # as ITU-T H.273 numbers them
    codec.sample_aspect_ratio = format.pixel_aspect
    return stream


def av_frame(planes: Planes, format: VideoFormat, number: int) -> av.VideoFrame:
    """Frame `number` of a clip, ready for an encoder."""
    picture = av.VideoFrame(format.width, format.height, planar(format).pixels.name)
    for target, plane in zip(picture.planes, planes, strict=True):
        rows = np.frombuffer(memoryview(target), format.pixels.dtype).reshape(target.height, -1)
        rows[:, : target.width] = plane
    picture.pts, picture.time_base = number, 1 / format.rate
    if not format.interlaced:
        return picture
    graph = av.filter.Graph()  # PyAV cannot set a frame's field order, and FFV1 stores that one
    source = graph.add_buffer(
        width=format.width, height=format.height, format=picture.format, time_base=1 / format.rate
    )
    graph.link_nodes(source, graph.add("setfield", format.scan), graph.add("buffersink")).configure()
    graph.vpush(picture)
    return graph.vpull()


def _write_uncompressed(path: Path, format: VideoFormat, frames: Iterable[Planes], headers: bool) -> None:
    stored = planar(format) if headers else format
    with path.open("wb") as file:
        file.write(y4m.header(stored) if headers else b"")
        for planes in frames:
            file.write(y4m.FRAME if headers else b"")
            for array in pack(planes, stored):
                file.write(array.data)


def _write_png(path: Path, format: VideoFormat, frames: Iterable[Planes]) -> None:
    (planes,) = islice(frames, 1)
    rgb = np.rint(255 * to_rgb(planes, format)).astype(np.uint8)
    encoder = av.CodecContext.create("png", "w")
    assert isinstance(encoder, av.VideoCodecContext)
    encoder.width, encoder.height, encoder.pix_fmt = format.width, format.height, "rgb24"
    packets = encoder.encode(av.VideoFrame.from_ndarray(rgb, "rgb24")) + encoder.encode(None)
    path.write_bytes(b"".join(map(bytes, packets)))
