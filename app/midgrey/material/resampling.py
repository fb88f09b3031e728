"""Moving a picture by a fraction of a pixel, and changing a frame's depth or chroma sampling."""

import math

import cv2
import numpy as np

from midgrey.material.pictures import as_codes, as_samples, code_step
from midgrey.video.formats import Plane, VideoFormat
from midgrey.video.packing import Planes

_LOBES = 8


def moved(picture: Plane, right: float, down: float, lobes: int = _LOBES) -> Plane:
    """A picture of floats, moved by a sinc under a raised cosine (VQEG Phase I, Annex 3, 3.3.2).

    Whole pixels are copied exactly. Beyond its edges, the picture is taken to go on as it ends.
    """
    x, y = round(right), round(down)
    if (right, down) != (x, y):
        kernels = _sinc(right - x, lobes), _sinc(down - y, lobes)
        picture = cv2.sepFilter2D(picture, cv2.CV_32F, *kernels, borderType=cv2.BORDER_REPLICATE)
    if not x and not y:
        return picture
    padded = cv2.copyMakeBorder(picture, max(y, 0), max(-y, 0), max(x, 0), max(-x, 0), cv2.BORDER_REPLICATE)
    return padded[max(-y, 0) :, max(-x, 0) :][: picture.shape[0], : picture.shape[1]]


def _sinc(fraction: float, lobes: int) -> Plane:
    if not fraction:
        return np.ones(1, np.float32)
    distance = np.arange(-lobes, lobes + 1) + fraction
    taps: Plane = np.sinc(distance) * (1 + np.cos(np.pi * np.clip(distance / lobes, -1, 1)))
    taps /= taps.sum()
    return taps.astype(np.float32)


def conform(planes: Planes, format: VideoFormat, target: VideoFormat) -> Planes:
    """A frame in the depth and chroma sampling of another format of its size."""
    resample = format.chroma_shape != target.chroma_shape
    if not resample and format.pixels.depth == target.pixels.depth:
        return planes
    step, depth = code_step(format), target.pixels.depth
    luma = planes.y if depth == format.pixels.depth else as_samples(as_codes(planes.y, step), depth)
    chroma = [as_codes(plane, step) for plane in planes[1:]]
    if resample:
        chroma = [_resampled_chroma(plane, format, target) for plane in chroma]
    return Planes(luma, *(as_samples(plane, depth) for plane in chroma))


def _resampled_chroma(plane: Plane, format: VideoFormat, target: VideoFormat) -> Plane:
    across, down = format.pixels.across / target.pixels.across, format.pixels.down / target.pixels.down
    count = (
        2 if (format.interlaced or target.interlaced) and min(len(plane), target.chroma_shape[0]) > 1 else 1
    )
    (from_x, from_y), (to_x, to_y) = _first_chroma_sample(format), _first_chroma_sample(target)
    result = np.empty(target.chroma_shape, np.float32)
    for parity in range(count):
        field, wanted = plane[parity::count], result[parity::count]
        if min(across, down) < 1:
            x, y = (np.array([1.0] if ratio >= 1 else [0.25, 0.5, 0.25]) for ratio in (across, down))
            field = cv2.sepFilter2D(field, -1, x, y, borderType=cv2.BORDER_REPLICATE)
        left = (to_x - from_x) / format.pixels.across
        top = (parity / down + (to_y - from_y) / format.pixels.down - parity) / count
        wanted[:] = cv2.warpAffine(
            field,
            np.array([[1 / across, 0, left], [0, 1 / down, top]]),
            (wanted.shape[1], wanted.shape[0]),
            flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP,
            borderMode=cv2.BORDER_REPLICATE,
        )
    return result


def _first_chroma_sample(format: VideoFormat) -> tuple[float, float]:
    """Where it lies, in luma pixels from the first of those."""
    x = (format.pixels.across - 1) / 2 if format.siting == "center" else 0
    return x, 0 if format.siting == "topleft" else (format.pixels.down - 1) / 2


def whole_margin(shift: float) -> int:
    """How many pixels a shift takes off the picture's edge, wholly or in part."""
    return math.ceil(abs(shift))
