"""A small picture from the middle of a clip."""

import numpy as np
from numpy.typing import NDArray

from midgrey.video import colour
from midgrey.video.clip import Clip
from midgrey.video.formats import Plane
from midgrey.video.light import tone_mapped
from midgrey.video.reading import read_planes

_SAMPLES = 2
"""Taken each way for a pixel, and averaged."""
_FARTHEST_FRAME = 50
"""A coded clip may have to be decoded from its start."""


def thumbnail(clip: Clip, width: int) -> NDArray[np.uint8]:
    """A small picture from the middle of a clip, as rows of R, G and B in the picture's true shape."""
    format, frame = clip.format, min(clip.length // 2, _FARTHEST_FRAME)
    height = min(max(1, round(width * format.height / (format.width * format.pixel_aspect))), 2 * width)
    (planes,) = read_planes(clip, frame, frame + 1)
    codes = np.stack([_shrunk(plane, height, width) for plane in planes], axis=-1)
    rgb = colour.to_rgb(codes, format.matrix, format.pixels.depth, format.full_range)
    shown = tone_mapped(rgb, format.transfer) if format.hdr else rgb.clip(0, 1)
    picture: NDArray[np.uint8] = np.rint(255 * shown).astype(np.uint8)
    return picture


def _shrunk(plane: Plane, height: int, width: int) -> Plane:
    rows, columns = (
        (2 * np.arange(count * _SAMPLES) + 1) * side // (2 * count * _SAMPLES)
        for count, side in zip((height, width), plane.shape, strict=True)
    )
    shrunk: Plane = plane[np.ix_(rows, columns)].reshape(height, _SAMPLES, width, _SAMPLES).mean(axis=(1, 3))
    return shrunk
