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
        if words := _unread_words(_bytes_of([frame])):
            raise MidgreyError(
                f"{path}: frame {number + 1} holds a sample of {found}, and {format.pixels.depth} bits reach only "
                f"{most}. The content looks like {words}, which Midgrey does not read from such a file. "
                "Convert it to 8 bits or to little-endian 10 bits."
            )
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
    data = _bytes_of(frames)
    pixels = format.pixels
    if not data.any():
        return None
    if pixels.layout == "v210":  # the top two bits of each word are spare
        is_bytes = np.mean(data[3::4] > 63) > 0.05
        if is_bytes and (words := _unread_words(data)):
            return words, []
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
    if data[3::4].max() < 64 and _mean_step(data[0::4]) > 30:
        return "10 bits", ["v210"]
    return (words, []) if not is_dark and (words := _unread_words(data)) else None


def _unread_words(data: Plane) -> str | None:
    """The kind of two-byte sample that these bytes look like, if it is one that no pixel format reads."""
    first, second = data[0::2], data[1::2]
    if second.max() < 16:  # a stray sample in a 10-bit file is damage, and not another depth
        return "12 bits" if np.mean(second > 3) > 0.2 and first.max() >= 16 else None
    if first.min() == 0 and not (first & 63).any() and (second & 63).any():  # 8 or 10 bits at the top of 16
        return "16 bits"
    if first.max() < 16:
        return f"big-endian {10 if first.max() < 4 else 12} bits"
    # The low byte of a 16-bit sample is noise, while the high byte is a picture.
    return "16 bits" if _mean_step(data[0::4]) > 60 and _mean_step(data[1::4]) < 25 else None


def _mean_step(values: Plane) -> float:
    return float(np.abs(np.diff(values.astype(np.int16))).mean())


def _bytes_of(frames: Sequence[Frame]) -> Plane:
    return np.concatenate([_some_bytes(plane) for frame in frames for plane in frame])


def _some_bytes(plane: Plane) -> Plane:
    """Stretches from all over a plane, each a whole number of four-byte words."""
    data = plane.reshape(-1).view(np.uint8)
    if data.size < _RUNS * _RUN_BYTES:
        return np.resize(data, max(8, data.size // 4 * 4))
    runs = data[: data.size // _RUN_BYTES * _RUN_BYTES].reshape(-1, _RUN_BYTES)
    return runs[:: len(runs) // _RUNS].reshape(-1)
