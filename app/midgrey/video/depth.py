"""Whether a file's samples suit the depth at which it is read."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from midgrey.errors import MidgreyError
from midgrey.video.formats import Frame, Plane, VideoFormat

_RUN_BYTES = 4096
_RUNS = 32


def can_exceed_depth(format: VideoFormat) -> bool:
    """Whether a sample is stored in more bits than it may use."""
    return format.stored_dtype.itemsize == 2


def require_within_depth(frame: Frame, format: VideoFormat, path: Path, number: int) -> None:
    """Raises where frame `number`, counted from 0, holds a sample that its depth cannot."""
    most = (1 << format.pixels.depth) - 1
    if can_exceed_depth(format) and (found := max(int(plane.max()) for plane in frame)) > most:
        eight_bit = format.pixels.name.removesuffix("10le")
        raise MidgreyError(
            f"{path}: frame {number + 1} holds a sample of {found}, and {format.pixels.depth} bits reach only "
            f"{most}, so it is damaged or is not {format.pixels.name}. If it is a headerless file of 8 bits, "
            f'give --pixels {eight_bit} (in a study, set material.pixels to "{eight_bit}"). Otherwise make it again.'
        )


def other_depth(frames: Sequence[Frame], format: VideoFormat) -> tuple[str, list[str]] | None:
    """A guess at the true bit depth of frames that do not look like their format.

    It says what they look like, and which pixel formats might read them.
    """
    data = np.concatenate([_some_bytes(plane) for frame in frames for plane in frame])
    pixels = format.pixels
    if not data.any():
        return None
    if pixels.layout == "v210":  # the top two bits of each word are spare
        is_bytes = np.mean(data[3::4] > 63) > 0.05
        return ("8 bits", ["uyvy422", "yuv422p", "yuv420p", "yuv444p"]) if is_bytes else None
    low, high = data[0::2], data[1::2]
    if pixels.depth > 8:  # even black has chroma of 512
        return None if pixels.layout == "rgb" or high.any() else ("8 bits stored in 16", [])
    # Planar chroma is never near 0. But RGB is when dark, and so is every second byte of full-range UYVY.
    is_dark = low.max() < 64 if pixels.layout == "rgb" else pixels.layout == "uyvy" and low.min() > 96
    if high.max() < 4 and not is_dark:
        own = "yuv422p10le" if pixels.layout == "uyvy" else f"{pixels.name}10le"
        return "10 bits", list(dict.fromkeys([own, "yuv420p10le", "yuv422p10le", "yuv444p10le"]))
    if high.max() < 16 and not is_dark:
        return "12 bits", []
    # The first byte of a v210 word is the low bits of luma and chroma in turn, so it jumps about.
    if data[3::4].max() < 64 and np.abs(np.diff(data[0::4].astype(np.int16))).mean() > 30:
        return "10 bits", ["v210"]
    return None


def _some_bytes(plane: Plane) -> Plane:
    """Stretches from all over a plane, each a whole number of four-byte words."""
    data = plane.reshape(-1).view(np.uint8)
    if data.size < _RUNS * _RUN_BYTES:
        return np.resize(data, max(8, data.size // 4 * 4))
    runs = data[: data.size // _RUN_BYTES * _RUN_BYTES].reshape(-1, _RUN_BYTES)
    return runs[:: len(runs) // _RUNS].reshape(-1)
