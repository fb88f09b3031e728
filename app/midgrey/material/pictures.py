"""Small operations on one plane that the statistics and the alignment share."""

import cv2
import numpy as np

from midgrey.video.formats import Plane, VideoFormat


def code_step(format: VideoFormat) -> int:
    """How many of a format's codes make one 8-bit code."""
    return 1 << format.pixels.depth - 8


def as_codes(plane: Plane, step: int) -> Plane:
    """Floats on the 8-bit scale, on which all is measured."""
    return plane.astype(np.float32) if step == 1 else np.multiply(plane, 1 / step, dtype=np.float32)


def as_samples(codes: Plane, depth: int) -> Plane:
    """Floats on the 8-bit scale, rounded and clipped to samples of a depth."""
    samples: Plane = np.rint(codes * (1 << depth - 8))
    return np.clip(samples, 0, (1 << depth) - 1, out=samples).astype(np.uint8 if depth == 8 else np.uint16)


def parities(format: VideoFormat) -> tuple[int, ...]:
    """The first line of each field, earlier field first. A progressive frame is its own one field."""
    return {"progressive": (0,), "tff": (0, 1), "bff": (1, 0)}[format.scan]


def block_means(picture: Plane, across: int, down: int) -> Plane:
    """The mean of each whole block."""
    rows, columns = picture.shape[0] // down, picture.shape[1] // across
    whole = picture[: rows * down, : columns * across]
    return cv2.resize(whole, (columns, rows), interpolation=cv2.INTER_AREA)


def thumbnail(picture: Plane, side: int) -> Plane:
    """Block means, with at least `side` each way where the picture has as many."""
    return block_means(picture, max(1, picture.shape[1] // side), max(1, picture.shape[0] // side))


def mean_square(first: Plane, second: Plane) -> float:
    """The mean of the squared difference."""
    return cv2.norm(first, second, cv2.NORM_L2SQR) / first.size
