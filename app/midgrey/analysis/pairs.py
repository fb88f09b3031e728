"""Resolving power and classification errors (ITU-T J.149), which look at every pair of scores."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from midgrey.analysis import arrays
from midgrey.analysis.arrays import Array
from midgrey.progress import Progress, silent

CONFIDENCE = 0.95
_STEPS = 100  # of the range of d; five make half a bin of the resolving power
_BLOCK = 60_000  # pairs held at once: few enough to stay in the processor's cache
_REVERSED, _EQUAL, _AGREED = range(3)


@dataclass(frozen=True)
class PairCounts:
    """The pairs of one model, by the size d of the difference that it predicts."""

    edges: Array  # of the steps of d
    counts: Array  # steps × what the viewers said: the reverse, equal, the same
    confidence: Array  # each step's sum of Φ(z) − ½

    def curve(self) -> tuple[Array, Array]:
        """The centres of the 19 half-overlapping bins, and the mean Φ(z) in each. Empty bins are left out."""
        halves = [x.reshape(20, -1).sum(axis=1) for x in (self.confidence, self.counts)]
        means = 0.5 + arrays.ratio(*(half[:-1] + half[1:] for half in halves))
        filled = ~np.isnan(means)
        return self.edges[:: _STEPS // 20][1:-1][filled], means[filled]

    def resolving_power(self) -> float:
        """NaN where even the largest differences are not 95% sure."""
        centres, means = self.curve()
        unsure = np.flatnonzero(means <= CONFIDENCE)
        if not len(means) or means[-1] <= CONFIDENCE:
            return np.nan
        if not len(unsure):
            return float(centres[0])
        crossing = slice(unsure[-1], unsure[-1] + 2)
        return float(np.interp(CONFIDENCE, means[crossing], centres[crossing]))

    def classification(self) -> pd.DataFrame:
        """The share of pairs in each outcome, where the model calls a pair equal below each threshold."""
        shares = self.counts / self.counts.sum()
        tied = np.cumsum(shares, axis=0) - shares
        apart = shares.sum(axis=0) - tied
        return pd.DataFrame(
            {
                "threshold": self.edges[:-1],
                "false_tie": tied[:, _REVERSED] + tied[:, _AGREED],
                "false_differentiation": apart[:, _EQUAL],
                "false_ranking": apart[:, _REVERSED],
                "correct": tied[:, _EQUAL] + apart[:, _AGREED],
            }
        )


def count_pairs(
    means: Array, variances: Array, models: Sequence[Array], equal_z: float, progress: Progress = silent
) -> list[PairCounts]:
    """`variances` are those of the means. Each block of pairs serves every model, since Φ is the slow part."""
    size = len(means)
    edges = [np.linspace(np.diff(np.sort(x)).min(), np.ptp(x), _STEPS + 1) for x in models]
    counts, confidence = np.zeros((len(models), _STEPS * 3)), np.zeros((len(models), _STEPS))
    height = max(1, _BLOCK // size)
    for top in range(0, size, height):
        progress("Comparing pairs of clips", 1 - (1 - top / size) ** 2)
        rows = slice(top, min(top + height, size))
        within = np.triu_indices(rows.stop - top, 1)

        def paired(
            combine: np.ufunc, x: Array, rows: slice = rows, within: tuple[Array, ...] = within
        ) -> Array:
            inside = combine(x[rows][within[0]], x[rows][within[1]])
            return np.concatenate([inside, combine.outer(x[rows], x[rows.stop :]).ravel()])

        z = paired(np.subtract, means) / np.sqrt(paired(np.add, variances) + 1e-18)
        sureness = special.ndtr(z) - 0.5
        verdict = (z >= equal_z).astype(np.int8) - (z <= -equal_z)
        for number, (fitted, edge) in enumerate(zip(models, edges, strict=True)):
            d = paired(np.subtract, fitted)
            sign = (d > 0).astype(np.int8) - (d < 0)
            step = ((np.abs(d) - edge[0]) * (_STEPS / ((edge[-1] - edge[0]) or 1))).astype(np.intp)
            np.minimum(step, _STEPS - 1, out=step)
            confidence[number] += np.bincount(step, sureness * sign, _STEPS)
            outcome = verdict * (sign | (sign == 0)) + _EQUAL  # an exact tie keeps the viewers' verdict
            counts[number] += np.bincount(step * 3 + outcome, minlength=_STEPS * 3)
    return [PairCounts(e, n.reshape(-1, 3), c) for e, n, c in zip(edges, counts, confidence, strict=True)]
