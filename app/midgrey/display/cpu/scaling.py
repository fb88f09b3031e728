"""Scaling a converted picture with a three-lobed Lanczos filter, as resources/shaders/lanczos.frag does."""

from functools import reduce
from math import ceil
from operator import add

import numpy as np
from numpy.typing import NDArray

from midgrey.display.cpu.kernels import Kernel, Lanes
from midgrey.display.cpu.pixels import PixelLayout
from midgrey.display.geometry import Box
from midgrey.video.formats import Plane

_WEIGHT_BITS = 14
_PIXEL_BYTES = 8
"""Red, green, blue and a spare, of 16 bits each."""


class Scaler:
    """Scales `source`, which a `Converter` fills, to the size `scaled`, and writes the `part` of the result."""

    def __init__(
        self, size: tuple[int, int], scaled: tuple[int, int], part: Box, layout: PixelLayout
    ) -> None:
        width, height = size
        self.source = np.zeros((height, width, 4), np.int16)
        self._part, self._layout = part, layout
        self._stretched = np.zeros((height, part.width, 4), np.int16)
        self._across = _taps(width, scaled[0], _PIXEL_BYTES)[part.left : part.left + part.width]
        self._down = _taps(height, scaled[1], self._stretched.strides[0])[part.top : part.top + part.height]
        self._run = self._kernel().compile()

    def scale(self, target: Plane) -> None:
        """Fill `target`, whose rows and columns are those of the part."""
        assert target.shape == (self._part.height, self._part.width)
        arrays = (self.source, self._stretched, self._across, self._down, target)
        self._run(*(each.ctypes.data for each in arrays), target.strides[0])

    def _kernel(self) -> Kernel:
        kernel, part = Kernel(6), self._part
        source, stretched, across, down, target, target_stride = kernel.arguments
        with kernel.loop(0, len(self.source)) as row, kernel.loop(0, part.width) as x:
            taps = _load_taps(kernel, across, x, self._across.shape[1])
            pixel = _filtered(kernel, source + row * self.source.strides[0], taps, 1)
            kernel.store(stretched + (row * part.width + x) * _PIXEL_BYTES, pixel)
        with kernel.loop(0, part.height) as row:
            taps = _load_taps(kernel, down, row, self._down.shape[1])
            for x, count in kernel.along(0, part.width, 8):
                pixels = _filtered(kernel, stretched + x * _PIXEL_BYTES, taps, count)
                red, green, blue = (pixels.picked(range(each, 4 * count, 4)) for each in range(3))
                kernel.store(target + row * target_stride + x * 4, self._layout.packed((red, green, blue)))
        return kernel


def _taps(size: int, scaled: int, stride: int) -> NDArray[np.int32]:
    """For each scaled pixel along one axis, the byte offsets and the weights of the pixels that make it."""
    ratio = size / scaled
    width = max(ratio, 1)  # the filter widens where it shrinks
    centres = (np.arange(scaled)[:, None] + 0.5) * ratio - 0.5
    reach = np.arange(ceil(6 * width)) + np.ceil(centres - 3 * width)
    places = centres if size == scaled else reach
    distances = (places - centres) / width
    weights = np.sinc(distances) * np.sinc(distances / 3) * (abs(distances) < 3)
    # Rounding the running sum keeps each pixel's weights adding up to one, so a flat area stays flat.
    sums = np.rint(weights.cumsum(axis=1) / weights.sum(axis=1, keepdims=True) * (1 << _WEIGHT_BITS))
    offsets = np.clip(places, 0, size - 1) * stride
    return np.stack([offsets, np.diff(sums, axis=1, prepend=0)], axis=-1).astype(np.int32)


def _load_taps(kernel: Kernel, table: Lanes, index: Lanes, count: int) -> list[tuple[Lanes, Lanes]]:
    entries = (table + (index * count + tap) * 8 for tap in range(count))
    return [(kernel.load(each, 32).resized(64), kernel.load(each + 4, 32)) for each in entries]


def _filtered(kernel: Kernel, start: Lanes, taps: list[tuple[Lanes, Lanes]], pixels: int) -> Lanes:
    """The weighted sum of so many pixels at each tap's offset from `start`."""
    terms = (
        kernel.load(start + offset, 16, 4 * pixels).resized(32, signed=True) * weight
        for offset, weight in taps
    )
    return (reduce(add, terms) + (1 << _WEIGHT_BITS - 1) >> _WEIGHT_BITS).resized(16)
