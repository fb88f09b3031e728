"""Classic spatial and temporal information of one frame, on its stored luma values."""

import cv2

from midgrey.video.formats import Plane


def spatial_information(luma: Plane) -> float | None:
    """The deviation of the Sobel magnitude, less a border of one pixel."""
    if min(luma.shape) < 3:
        return None
    magnitude = cv2.magnitude(cv2.Sobel(luma, cv2.CV_32F, 1, 0), cv2.Sobel(luma, cv2.CV_32F, 0, 1))
    return _deviation(magnitude[1:-1, 1:-1])


def temporal_information(luma: Plane, previous: Plane) -> float:
    """The deviation of the frame difference."""
    return _deviation(cv2.subtract(luma, previous, dtype=cv2.CV_32F))


def _deviation(picture: Plane) -> float:
    return float(cv2.meanStdDev(picture)[1][0, 0])
