"""Which HRCs really differ: a paired t-test for each two, corrected for their number by Holm's method."""

import numpy as np
import pandas as pd
from scipy import special

from midgrey.analysis import student
from midgrey.analysis.arrays import TINY, Array, ratio
from midgrey.analysis.panel import Matrix, clip_means, level, voted

COLUMNS = [
    "hrc", "against", "difference", "low", "high", "p", "p_uncorrected", "differs", "n", "more_viewers",
    "measure", "note",
]  # fmt: skip
MOST_HRCS = 200
_NO_PAIRS = "Fewer than two viewers rated both HRCs on one source, so there is no test."
_NO_SPREAD = "Every viewer gave the same difference, so p is that of a sign test."


def compare_hrcs(matrix: Matrix, measure: str) -> tuple[pd.DataFrame, list[str]]:
    """The table of differences.csv, in which a difference is `hrc` less `against`, and any warnings."""
    trials = voted(clip_means(matrix[level(matrix, "hrc") != ""]))
    rows, hrcs = pd.factorize(level(trials, "hrc"))
    if not 2 <= len(hrcs) <= MOST_HRCS:
        notes = [f"{len(hrcs):,} HRCs are too many to test pair by pair."] if len(hrcs) > MOST_HRCS else []
        return pd.DataFrame(columns=COLUMNS), notes
    first, second = np.triu_indices(len(hrcs), 1)
    n, mean, sd = _moments(trials, rows, first, second)
    is_flat = sd < TINY
    by_t = 2 * special.stdtr(np.maximum(n - 1, 1), -np.abs(ratio(mean * np.sqrt(n), sd)))
    raw = np.where(is_flat, np.where(np.abs(mean) < TINY, 1, 0.5 ** (n - 1.0)), by_t)
    p, half = holm(raw), np.where(is_flat, np.nan, student.half_width(sd, n))
    is_open = p >= student.LEVEL
    strictest = student.LEVEL / max(1, int(is_open.sum()))  # what Holm's method asks of the next pair
    more = student.more_viewers(mean, np.where(is_flat, TINY, sd), n, strictest)
    more = np.where(is_flat & ~np.isnan(more), np.maximum(np.floor(2 - np.log2(strictest)) - n, 1), more)
    names = np.asarray(hrcs, object)
    columns = (
        *(names[first], names[second], mean, mean - half, mean + half, p, raw, p < student.LEVEL, n),
        pd.array(np.where(is_open, more, np.nan), "Int64"),
        measure,
        np.select([n < 2, is_flat], [_NO_PAIRS, _NO_SPREAD], ""),
    )
    return pd.DataFrame(dict(zip(COLUMNS, columns, strict=True))), []


def holm(p: Array) -> Array:
    """p values corrected for their number. A NaN is no test, and stays."""
    order = np.argsort(p)[: np.count_nonzero(~np.isnan(p))]
    corrected = np.full(len(p), np.nan)
    corrected[order] = np.maximum.accumulate(p[order] * np.arange(len(order), 0, -1)).clip(max=1)
    return corrected


def _moments(trials: Matrix, rows: Array, first: Array, second: Array) -> tuple[Array, Array, Array]:
    """The count, mean and spread of the viewers' own differences, over the sources where they rated both HRCs."""
    columns, sources = pd.factorize(level(trials, "source"))
    n, mean, squares = np.zeros(len(first), int), np.zeros(len(first)), np.zeros(len(first))
    for votes in trials.to_numpy().T:
        scores, seen = np.zeros((2, rows.max() + 1, len(sources)))
        scores[rows, columns], seen[rows, columns] = np.nan_to_num(votes), ~np.isnan(votes)
        sums = scores @ seen.T
        own = ratio(sums[first, second] - sums[second, first], (seen @ seen.T)[first, second])
        n += ~np.isnan(own)
        step = np.nan_to_num(own - mean)  # Welford's update, so that no table of pairs by viewers is held
        mean += step / np.maximum(n, 1)
        squares += step * np.nan_to_num(own - mean)
    return n, np.where(n > 0, mean, np.nan), np.sqrt(ratio(squares, n - 1))
