"""The Y'CbCr equations of ITU-R BT.601, BT.709 and BT.2020, and the levels of grey and of ink."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from midgrey.video.formats import Matrix

BLACK, WHITE, NEUTRAL = 16, 235, 128
"""8-bit video codes: the ends of luma's range, and the chroma of no colour."""
INK = 200
"""The level of text on the grey. It is well below white, so that a caption does not change the eye's adaptation."""
PAGE_TEXT = 235
"""The level of a voting page's words and lit buttons."""
_RED_AND_BLUE_WEIGHTS = {"bt601": (0.299, 0.114), "bt709": (0.2126, 0.0722), "bt2020": (0.2627, 0.0593)}


def luma_codes(levels: ArrayLike, depth: int, full_range: bool) -> NDArray[np.int64]:
    """The luma codes of 8-bit video levels. In full range, what lies beyond black and white is clipped."""
    top, given = (1 << depth) - 1, np.asarray(levels)
    codes = (given - BLACK) * (top / (WHITE - BLACK)) if full_range else given * (1 << depth - 8)
    return np.asarray(np.rint(codes).clip(0, top), np.int64)


def screen_grey(level: int, video_levels: bool = False) -> int:
    """The 8-bit R'G'B' value that shows a video level on a screen, whose black is 0 unless it takes video levels."""
    return int(luma_codes(level, 8, full_range=not video_levels))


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
