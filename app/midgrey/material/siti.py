"""Spatial and temporal information of one frame: on its stored luma or, as since 2022, on its PQ values."""

from functools import cache

import cv2
import numpy as np

from midgrey.video.formats import Plane, VideoFormat


def spatial_information(luma: Plane) -> float | None:
    """The deviation of the Sobel magnitude, less a border of one pixel."""
    if min(luma.shape) < 3:
        return None
    across, down = (cv2.Sobel(luma, cv2.CV_32F, *axis) for axis in ((1, 0), (0, 1)))
    np.square(across, out=across)
    np.add(across, np.square(down, out=down), out=across)
    magnitude = np.sqrt(across, out=across)  # OpenCV's own varies in its last bit from run to run
    return _deviation(magnitude[1:-1, 1:-1])


def temporal_information(luma: Plane, previous: Plane) -> float:
    """The deviation of the frame difference."""
    return _deviation(cv2.subtract(luma, previous, dtype=cv2.CV_32F))


def perceptual(luma: Plane, format: VideoFormat) -> Plane:
    """The picture that P.910 has measured since 2022: the light of each sample, coded as PQ, from 0 to 255."""
    table = _perceptual_codes(format.pixels.depth, format.full_range, format.transfer)
    return np.asarray(cv2.LUT(luma, table) if luma.dtype == np.uint8 else table.take(luma, mode="clip"))


@cache
def _perceptual_codes(depth: int, full_range: bool, transfer: str) -> Plane:
    """The value of every code. Codes beyond black and white count as black and white."""
    black, white = (0, 2**depth - 1) if full_range else (16 << depth - 8, 235 << depth - 8)
    signal = np.clip((np.arange(2**depth) - black) / (white - black), 0, 1)
    if transfer == "hlg":  # BT.2100, on a display of 0.01 to 1,000 cd/m²
        scene = np.where(
            signal <= 0.5, signal**2 / 3, (np.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12
        )
        signal = _pq(999.99 * scene**1.2 + 0.01)
    elif transfer != "pq":  # BT.1886, on one of 0.1 to 300
        signal = _pq(299.9 * signal**2.4 + 0.1)
    return np.asarray(255 * signal, np.float32)


def _pq(light: Plane) -> Plane:
    power = (light / 10_000) ** (2610 / 16384)
    return np.asarray(((3424 + 77216 * power) / (4096 + 76544 * power)) ** (2523 / 32))


def _deviation(picture: Plane) -> float:
    return float(cv2.meanStdDev(picture)[1][0, 0])
