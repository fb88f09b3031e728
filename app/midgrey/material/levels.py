"""Gain and offset by least squares: VQEG Phase I, Annex 3, 3.5.

The annex fits the broad patches of a test pattern. Here the patches are means of blocks: on single pixels,
the detail that a coder removes would pass for a loss of gain.
"""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from midgrey.material.pictures import block_means
from midgrey.material.shift import Pictures
from midgrey.video.formats import Plane

_LEAST_SPREAD = 1.0  # codes: below it, rounding alone would set the gain
_FAINT = 8.0  # codes of spread, below which rounding tilts a straight line
_ROUNDS = 4
_BINS, _BINS_A_CODE = 384, 8
_MOST_BLOCKS = 8000


def gain_and_offset(pairs: Sequence[Pictures], block: int) -> tuple[float | None, float]:
    """Of pictures that are lined up. A flat reference has no gain, and its offset assumes one of 1."""
    rows, columns = pairs[0][0].shape
    for across, down in ((min(block, columns), min(block, rows)), (1, 1)):
        x, y = (_means([pair[side] for pair in pairs], across, down) for side in (0, 1))
        if len(x) > 8 and x.std() >= _LEAST_SPREAD:
            unclipped = _means(_clipped([pair[1] for pair in pairs]), across, down) < 0.02
            keep = unclipped if unclipped.sum() > 8 and x[unclipped].std() >= _LEAST_SPREAD else np.s_[:]
            line = _line(x[keep], y[keep])
            faint = x.std() < _FAINT and across * down > 1
            return _staircase(pairs, across, down, line) if faint else line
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


def _staircase(
    pairs: Sequence[Pictures], across: int, down: int, line: tuple[float, float]
) -> tuple[float, float]:
    """Fit round(gain × reference + offset), and keep the line where that explains no more.

    Pale chroma spans a few codes. A gain of 1.05 then rounds to one of 1, but for a double step every 20
    codes, and only the places of those steps tell the gain.
    """
    source, shown = (np.concatenate([_blocks(pair[side], across, down) for pair in pairs]) for side in (0, 1))
    source, shown = (each[:: 1 + len(each) // _MOST_BLOCKS] for each in (source, shown))
    middle = round(float(source.mean()))
    gain, level = line[0], line[0] * middle + line[1]
    x = source.mean(axis=1, dtype=float) - middle
    errors = shown.mean(axis=1, dtype=float) - level - gain * x
    # A block's mean rounding error follows from its histogram. The outer bins hold the far-off, and add none.
    bins = np.clip(np.rint((source - middle) * _BINS_A_CODE).astype(int) + _BINS // 2, 0, _BINS - 1)
    counts = np.bincount((bins + _BINS * np.arange(len(x))[:, None]).ravel(), minlength=_BINS * len(x))
    terms = np.column_stack([counts.reshape(-1, _BINS)[:, 1:-1] / source.shape[1], x, -errors])
    terms = terms[np.abs(errors) <= 8 * np.median(np.abs(errors)) + 1]
    products = np.cov(terms, rowvar=False)

    tilts, lifts = (
        each.ravel() for each in np.meshgrid(np.linspace(-0.12, 0.12, 81), np.linspace(-0.6, 0.6, 41))
    )
    values = (np.arange(1, _BINS - 1) - _BINS // 2) / _BINS_A_CODE
    exact = np.outer(gain + tilts, values) + (level + lifts)[:, None]
    trials = np.column_stack([np.rint(exact) - exact, tilts, np.ones_like(tilts)])
    costs = np.einsum("ij,ij->i", trials @ products, trials) + 1e-6
    costs[np.abs(trials @ terms.mean(axis=0) + lifts) > 0.3] = np.inf  # the mean level must be met too
    # Most processing leaves the levels alone, so a line that says as much takes more to overturn.
    if costs.min() > (0.95 if abs(gain - 1) < 0.015 else 0.99) * products[-1, -1]:
        return line
    likely = np.exp(100 * (1 - costs / costs.min()))
    gain += np.average(tilts, weights=likely)
    return float(gain), float(level + np.average(lifts, weights=likely) - gain * middle)


def _blocks(picture: Plane, across: int, down: int) -> Plane:
    """A row of pixels for each whole block."""
    return sliding_window_view(picture, (down, across))[::down, ::across].reshape(-1, down * across)
