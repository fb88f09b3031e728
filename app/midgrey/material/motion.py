"""Motion vectors by exhaustive block matching, and their prediction error: BT.1210 Annex 2, 2.3 and 2.4."""

from typing import Any

import cv2
import numba
import numpy as np
from llvmlite import ir  # type: ignore[import-untyped,unused-ignore]
from numba.extending import intrinsic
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
    """Try (u, v) on every block, for every v."""
    for column in range(costs.shape[1]):
        for row in range(costs.shape[0]):
            block = blocks.ctypes.data + column * blocks.shape[1] + WIDE * HIGH * row
            unmoved = strips.ctypes.data + column * strips.shape[1] + WIDE * (HIGH * row + reach)
            for v in range(-reach, reach + 1):
                cost = (_sad(block, unmoved - WIDE * v) << 16) + u * u + v * v
                if cost < costs[row, column]:
                    costs[row, column], vectors[row, column, 0], vectors[row, column, 1] = cost, u, v


def _sad_of_blocks(typing: Any, first: Any, second: Any) -> Any:
    """The sum of absolute differences of the blocks at two addresses.

    Spelt out as vectors, it becomes the processor's widest SAD instruction; a plain loop takes twice as long.
    """
    pixels, wide = (ir.VectorType(ir.IntType(bits), WIDE * HIGH) for bits in (8, 32))

    def build(context: Any, code: Any, signature: Any, addresses: Any) -> Any:
        a, b = (
            code.zext(code.load(code.inttoptr(at, pixels.as_pointer()), align=1), wide) for at in addresses
        )
        difference = code.sub(a, b)
        absolute = code.select(code.icmp_signed("<", difference, wide(None)), code.sub(b, a), difference)
        name = f"llvm.vector.reduce.add.v{WIDE * HIGH}i32"
        total = code.module.declare_intrinsic(name, fnty=ir.FunctionType(ir.IntType(32), [wide]))
        return code.call(total, [absolute])

    return numba.int32(numba.intp, numba.intp), build


_sad: Any = intrinsic(_sad_of_blocks)


def _padded(picture: Plane, search: tuple[int, int]) -> Plane:
    return cv2.copyMakeBorder(picture, search[1], search[1], search[0], search[0], cv2.BORDER_REPLICATE)
