"""Arithmetic on votes in which NaN is a missing value. A matrix has a row a trial and a column a viewer."""

from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd

Array = npt.NDArray[Any]

TINY = 1e-9  # a spread below this is rounding, on any scale that people vote on


def ratio(top: npt.ArrayLike, bottom: npt.ArrayLike) -> Array:
    """top / bottom, and NaN where bottom is not above zero."""
    above, below = np.broadcast_arrays(np.asarray(top, float), np.asarray(bottom, float))
    return np.asarray(np.divide(above, below, out=np.full(above.shape, np.nan), where=below > 0))


def mean(values: Array, axis: int = 1) -> Array:
    """The mean along an axis, leaving out missing values."""
    return ratio(np.nansum(values, axis), np.sum(~np.isnan(values), axis))


def moments(votes: Array) -> tuple[Array, Array, Array]:
    """Each row's count, mean and standard deviation (divisor N − 1)."""
    n, centre = np.sum(~np.isnan(votes), axis=1), mean(votes)
    return n, centre, np.sqrt(ratio(np.nansum((votes - centre[:, None]) ** 2, axis=1), n - 1))


def has_repeats(numbers: Array) -> bool:
    """Whether a number stands twice. Sorting millions takes far less memory than hashing them."""
    ordered = np.sort(numbers)
    return bool((ordered[1:] == ordered[:-1]).any())


def rms(values: Array) -> float:
    return float(np.sqrt(mean(values**2, axis=0)))


def pearson(x: Array, y: Array) -> float:
    """Over the pairs that are whole. NaN where there are under three, or one side does not vary."""
    x, y = _whole_pairs(x, y)
    if len(x) < 3 or min(np.ptp(x) / (np.abs(x).max() or 1), np.ptp(y) / (np.abs(y).max() or 1)) < TINY:
        return np.nan
    x, y = x - x.mean(), y - y.mean()
    x, y = x / np.abs(x).max(), y / np.abs(y).max()
    return float(np.clip(x @ y / np.sqrt((x @ x) * (y @ y)), -1, 1))


def spearman(x: Array, y: Array) -> float:
    # Means that are equal but for rounding must tie, in whatever order they were summed.
    x, y = (pd.Series(side.round(9)).rank().to_numpy() for side in _whole_pairs(x, y))
    return pearson(x, y)


def _whole_pairs(x: Array, y: Array) -> tuple[Array, Array]:
    whole = ~(np.isnan(x) | np.isnan(y))
    return x[whole], y[whole]


def linked_viewers(votes: Array) -> Array:
    """A number for each viewer, shared by all whom a chain of common trials links."""
    seen = ~np.isnan(votes)
    labels = np.full(seen.shape[1], -1)
    for first in range(len(labels)):
        reached = (np.arange(len(labels)) == first) & (labels < 0)
        while reached.any():
            labels[reached] = first
            reached = seen[seen[:, reached].any(axis=1)].any(axis=0) & (labels < 0)
    return labels
