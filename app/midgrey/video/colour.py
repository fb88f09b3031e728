"""The Y'CbCr equations of ITU-R BT.601, BT.709 and BT.2020."""

import numpy as np
from numpy.typing import NDArray

from midgrey.video.formats import Matrix

_RED_AND_BLUE_WEIGHTS = {"bt601": (0.299, 0.114), "bt709": (0.2126, 0.0722), "bt2020": (0.2627, 0.0593)}


def decoding(matrix: Matrix, depth: int, full_range: bool) -> NDArray[np.float64]:
    """The 3 × 4 matrix from code values (Y, Cb, Cr, 1) to R'G'B' with black 0 and white 1."""
    kr, kb = _RED_AND_BLUE_WEIGHTS[matrix]
    kg = 1 - kr - kb
    to_rgb = np.array(
        [[1, 0, 2 * (1 - kr)], [1, -2 * kb * (1 - kb) / kg, -2 * kr * (1 - kr) / kg], [1, 2 * (1 - kb), 0]]
    )
    step = 1 << depth - 8
    span = np.full(3, (1 << depth) - 1) if full_range else np.array([219, 224, 224]) * step
    zero = np.array([0 if full_range else 16, 128, 128]) * step
    scaled = to_rgb / span
    return np.column_stack([scaled, -scaled @ zero])


def to_rgb(codes: NDArray[np.generic], matrix: Matrix, depth: int, full_range: bool) -> NDArray[np.float32]:
    """R'G'B' from 0 to 1, unclipped, of Y'CbCr code values along the last axis."""
    equations = decoding(matrix, depth, full_range).astype(np.float32)
    return codes.astype(np.float32) @ equations[:, :3].T + equations[:, 3]


def to_codes(rgb: NDArray[np.generic], matrix: Matrix, depth: int, full_range: bool) -> NDArray[np.uint16]:
    """Y'CbCr code values of R'G'B' from 0 to 1 along the last axis."""
    equations = decoding(matrix, depth, full_range)
    inverse = np.linalg.inv(equations[:, :3])
    codes = rgb.astype(np.float32) @ inverse.T.astype(np.float32) - (inverse @ equations[:, 3]).astype(
        np.float32
    )
    rounded: NDArray[np.uint16] = np.clip(np.rint(codes), 0, (1 << depth) - 1).astype(np.uint16)
    return rounded
