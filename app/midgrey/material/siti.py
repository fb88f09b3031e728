"""Classic spatial and temporal information of one frame, on its stored luma values."""

import cv2
import numpy as np

from midgrey.video.formats import Plane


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


def _deviation(picture: Plane) -> float:
    return float(cv2.meanStdDev(picture)[1][0, 0])
