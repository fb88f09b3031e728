"""Curves of score against bit rate, and the mean gap between two: Bjøntegaard's delta.

Every array has a row for each resample of the viewers. SciPy's PCHIP wants one set of knots for all rows, and
here they differ, so the interpolation is written out.
"""

from dataclasses import dataclass

import numpy as np

from midgrey.analysis.arrays import Array, ratio


@dataclass(frozen=True)
class Curve:
    """Points that rise in both x and y. Each row's points come first, and NaN fills the rest."""

    x: Array
    y: Array

    @property
    def points(self) -> Array:
        return np.asarray(np.sum(~np.isnan(self.x), axis=1))

    @property
    def end(self) -> Array:
        return np.asarray(np.fmax.reduce(self.x, axis=1))

    def turned(self) -> "Curve":
        """The same points, with x and y changed over."""
        return Curve(self.y, self.x)

    def area(self, start: Array, end: Array) -> Array:
        """The integral of each row's PCHIP between two values of x that it reaches."""
        width, rise = np.diff(self.x), np.diff(self.y)
        slopes = _slopes(width, ratio(rise, width))
        left, right = slopes[:, :-1] * width, slopes[:, 1:] * width

        def up_to(x: Array) -> Array:
            t = ratio(x[:, None] - self.x[:, :-1], width).clip(0, 1)
            square, cube = 3 * rise - 2 * left - right, left + right - 2 * rise
            pieces = width * t * (self.y[:, :-1] + t * (left / 2 + t * (square / 3 + t * cube / 4)))
            return np.asarray(np.nansum(pieces, axis=1))

        return np.asarray(up_to(end) - up_to(start))


def unbeaten(rates: Array, scores: Array) -> Array:
    """Which points no other matches or beats in both rate and score. Higher scores are better."""
    known = np.nan_to_num(scores.round(9), nan=-np.inf)  # means that are equal but for rounding must tie
    order = np.lexsort((-known, np.broadcast_to(rates, known.shape)))
    rising = np.take_along_axis(known, order, axis=1)
    best_before = np.maximum.accumulate(np.insert(rising[:, :-1], 0, -np.inf, axis=1), axis=1)
    kept = np.empty(known.shape, bool)
    np.put_along_axis(kept, order, rising > best_before, axis=1)
    return kept


def curve_of(rates: Array, scores: Array) -> Curve:
    """Log rate over score, through the unbeaten points."""
    kept = unbeaten(rates, scores)
    x, y = np.where(kept, scores.round(9), np.nan), np.where(kept, np.log(rates), np.nan)
    return Curve(np.sort(x), np.sort(y))


def mean_gap(anchor: Curve, other: Curve) -> Array:
    """How far `other` lies above `anchor` on average, where both reach. NaN where they do not overlap."""
    start, end = np.maximum(anchor.x[:, 0], other.x[:, 0]), np.minimum(anchor.end, other.end)
    if min(anchor.x.shape[1], other.x.shape[1]) < 2:
        return np.full(len(start), np.nan)
    return ratio(other.area(start, end) - anchor.area(start, end), end - start)


def _slopes(width: Array, secant: Array) -> Array:
    """PCHIP's slope at each knot (Fritsch and Butland), for secants that are all above zero."""
    widths, secants = (np.pad(each, ((0, 0), (2, 2)), constant_values=np.nan) for each in (width, secant))
    h0, h1, h2, h3 = (
        widths[:, at : at + width.shape[1] + 1] for at in range(4)
    )  # two on each side of a knot
    m0, m1, m2, m3 = (secants[:, at : at + width.shape[1] + 1] for at in range(4))
    inner = 3 * (h1 + h2) / ((2 * h2 + h1) / m1 + (h2 + 2 * h1) / m2)
    first, last = _end_slope(h2, h3, m2, m3), _end_slope(h1, h0, m1, m0)
    return np.where(np.isnan(m1), first, np.where(np.isnan(m2), last, inner))


def _end_slope(near_width: Array, far_width: Array, near: Array, far: Array) -> Array:
    slope = ((2 * near_width + far_width) * near - near_width * far) / (near_width + far_width)
    return np.where(np.isnan(far), near, np.maximum(slope, 0))
