"""Between a frame as it is stored and its Y, Cb and Cr planes."""

from typing import NamedTuple

import numpy as np

from midgrey.video import colour
from midgrey.video.formats import Frame, Plane, VideoFormat


class Planes(NamedTuple):
    """A picture's Y, Cb and Cr planes, as code values at the format's own depth and chroma size."""

    y: Plane
    cb: Plane
    cr: Plane


def split(buffer: Plane, format: VideoFormat) -> Frame:
    """View one frame's bytes as its arrays."""
    if format.sides:
        left, right = format.sides
        return split(buffer[: left.frame_bytes], left) + split(buffer[left.frame_bytes :], right)
    samples, arrays, start = buffer.view(format.stored_dtype), [], 0
    for rows, columns in format.stored_shapes:
        arrays.append(samples[start : start + rows * columns].reshape(rows, columns))
        start += rows * columns
    return tuple(arrays)


def unpack(frame: Frame, format: VideoFormat) -> Planes:
    """The planes of a frame. They may be strided views of it."""
    layout = format.pixels.layout
    if layout == "planar":
        return Planes(*frame)
    if layout == "rgb":
        green, blue, red = frame
        return from_rgb(np.stack([red, green, blue], axis=-1) / ((1 << format.pixels.depth) - 1), format)
    rows = frame[0]
    if layout == "v210":
        thirds = np.empty((*rows.shape, 3), np.uint16)
        for index in range(3):
            thirds[..., index] = rows >> 10 * index & 0x3FF
        rows = thirds.reshape(format.height, -1)[:, : 2 * format.width]
    return Planes(rows[:, 1::2], rows[:, 0::4], rows[:, 2::4])


def pack(planes: Planes, format: VideoFormat) -> Frame:
    """Pack planes into a frame, as the format stores them."""
    layout, dtype = format.pixels.layout, format.pixels.dtype
    if layout == "planar":
        return tuple(np.ascontiguousarray(plane, dtype) for plane in planes)
    if layout == "rgb":
        rgb = np.rint(to_rgb(planes, format) * ((1 << format.pixels.depth) - 1))
        return tuple(rgb[..., index].astype(dtype) for index in (1, 2, 0))
    if layout == "v210":
        return (_pack_v210(planes, format),)
    rows = np.empty(format.stored_shapes[0], np.uint8)
    rows[:, 1::2], rows[:, 0::4], rows[:, 2::4] = planes
    return (rows,)


def _pack_v210(planes: Planes, format: VideoFormat) -> Plane:
    """FFmpeg's packer, which keeps codes within 4 to 1019: SDI reserves the rest for timing."""
    import av

    picture = av.VideoFrame(format.width, format.height, "yuv422p10le")
    for target, plane in zip(picture.planes, planes, strict=True):
        np.frombuffer(memoryview(target), "<u2").reshape(target.height, -1)[:, : target.width] = plane
    encoder = av.CodecContext.create("v210", "w")
    assert isinstance(encoder, av.VideoCodecContext)
    encoder.width, encoder.height, encoder.pix_fmt = format.width, format.height, "yuv422p10le"
    encoder.thread_count = 1
    (packet,) = encoder.encode(picture)
    return np.frombuffer(memoryview(packet), "<u4").reshape(format.stored_shapes[0])


def to_rgb(planes: Planes, format: VideoFormat) -> Plane:
    """Rows of R'G'B' from 0 to 1, with chroma repeated: for thumbnails and stills, not for viewers."""
    full = [
        plane.repeat(format.pixels.down, 0).repeat(format.pixels.across, 1)[: format.height, : format.width]
        for plane in planes[1:]
    ]
    codes = np.stack([planes.y, *full], axis=-1)
    return colour.to_rgb(codes, format.matrix, format.pixels.depth, format.full_range).clip(0, 1)


def from_rgb(rgb: Plane, format: VideoFormat) -> Planes:
    """The planes of rows of R'G'B' from 0 to 1, with chroma taken at the co-sited pixels."""
    pixels = format.pixels
    codes = colour.to_codes(rgb, format.matrix, pixels.depth, format.full_range).astype(pixels.dtype)
    chroma = codes[:: pixels.down, :: pixels.across]
    return Planes(codes[..., 0], chroma[..., 1], chroma[..., 2])
