"""Gain and offset by least squares: VQEG Phase I, Annex 3, 3.5.

The annex fits the broad patches of a test pattern. Here the patches are means of blocks: on single pixels,
the detail that a coder removes would pass for a loss of gain.
"""

from collections.abc import Sequence

import numpy as np

from midgrey.material.pictures import block_means
from midgrey.material.shift import Pictures
from midgrey.video.formats import Plane

_LEAST_SPREAD = 1.0  # codes: below it, rounding alone would set the gain
_ROUNDS = 4


def gain_and_offset(pairs: Sequence[Pictures], block: tuple[int, int]) -> tuple[float | None, float]:
    """Of pictures that are lined up. A flat reference has no gain, and its offset assumes one of 1."""
    rows, columns = pairs[0][0].shape
    for across, down in ((min(block[0], columns), min(block[1], rows)), (1, 1)):
        x, y = (_means([pair[side] for pair in pairs], across, down) for side in (0, 1))
        if len(x) > 8 and x.std() >= _LEAST_SPREAD:
            unclipped = _means(_clipped([pair[1] for pair in pairs]), across, down) < 0.02
            keep = unclipped if unclipped.sum() > 8 and x[unclipped].std() >= _LEAST_SPREAD else np.s_[:]
            return _line(x[keep], y[keep])
    return None, float(np.mean(y - x))


def _means(pictures: Sequence[Plane], across: int, down: int) -> Plane:
    return np.concatenate([block_means(each, across, down).ravel() for each in pictures], dtype=float)


def _clipped(pictures: Sequence[Plane]) -> list[Plane]:
    """Where the processed pictures lie at the ends of their range, and may have been cut off."""
    low, high = min(each.min() for each in pictures), max(each.max() for each in pictures)
    return [((each <= low + 1) | (each >= high - 1)).astype(np.float32) for each in pictures]


def _line(x: Plane, y: Plane) -> tuple[float, float]:
    """Reweighted, so that a logo or a damaged patch does not tilt it."""
    weights = np.ones_like(x)
    for _ in range(_ROUNDS):
        mean_x, mean_y = np.average(x, weights=weights), np.average(y, weights=weights)
        gain = np.sum(weights * (x - mean_x) * (y - mean_y)) / np.sum(weights * (x - mean_x) ** 2)
        error = np.abs(y - mean_y - gain * (x - mean_x))
        weights = 1 / (1 + (error / (4 * np.median(error) + 0.5)) ** 2)
    return float(gain), float(mean_y - gain * mean_x)
