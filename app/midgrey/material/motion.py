"""Motion vectors by exhaustive block matching, and their prediction error: BT.1210 Annex 2, 2.3 and 2.4."""

import cv2
import numba
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from midgrey.video.formats import Plane

WIDE, HIGH = 16, 8


def motion_vectors(current: Plane, previous: Plane, search: tuple[int, int]) -> Plane:
    """Rows of (u, v) for the whole blocks of an 8-bit field: how far right and down each has moved.

    The least sum of absolute differences within ±`search` wins, and among equals the shortest vector.
    """
    rows, columns = current.shape[0] // HIGH, current.shape[1] // WIDE
    blocks, padded = _strips(current[: rows * HIGH], columns), _padded(previous, search)
    vectors, costs = np.zeros((rows, columns, 2), np.int64), np.full((rows, columns), np.iinfo(np.int64).max)
    for u in range(-search[0], search[0] + 1):
        _try_vectors(blocks, _strips(padded[:, search[0] - u :], columns), u, search[1], vectors, costs)
    return vectors


def prediction_error(current: Plane, previous: Plane, vectors: Plane, search: tuple[int, int]) -> Plane:
    """Equation (5), over the whole blocks."""
    rows, columns = vectors.shape[:2]
    tops = HIGH * np.arange(rows)[:, None] + search[1] - vectors[..., 1]
    lefts = WIDE * np.arange(columns) + search[0] - vectors[..., 0]
    blocks = sliding_window_view(_padded(previous, search), (HIGH, WIDE))[tops, lefts]
    predicted = blocks.transpose(0, 2, 1, 3).reshape(rows * HIGH, columns * WIDE)
    error: Plane = current[: rows * HIGH, : columns * WIDE] - predicted
    return error


def _strips(picture: Plane, columns: int) -> Plane:
    """Each column of blocks as one run of bytes, in which a block at any height is a run too."""
    lines = picture[:, : columns * WIDE].view(f"V{WIDE}")
    return lines.T.copy().view(np.uint8)


@numba.njit(nogil=True)
def _try_vectors(blocks: Plane, strips: Plane, u: int, reach: int, vectors: Plane, costs: Plane) -> None:
    """Try every (u, v) on every block. The casts let the compiler use the processor's own SAD instruction."""
    for column in range(costs.shape[1]):
        for row in range(costs.shape[0]):
            here = np.uint64(WIDE * HIGH * row)
            for v in range(-reach, reach + 1):
                there, total = np.uint64(WIDE * (HIGH * row + reach - v)), np.int32(0)
                for i in range(np.uint64(WIDE * HIGH)):
                    difference = np.int32(blocks[column, here + i]) - np.int32(strips[column, there + i])
                    total = np.int32(total + abs(np.int32(difference)))
                cost = (total << 16) + u * u + v * v
                if cost < costs[row, column]:
                    costs[row, column], vectors[row, column, 0], vectors[row, column, 1] = cost, u, v


def _padded(picture: Plane, search: tuple[int, int]) -> Plane:
    return cv2.copyMakeBorder(picture, search[1], search[1], search[0], search[0], cv2.BORDER_REPLICATE)
