"""Quality, bias and inconsistency (Li et al. 2020): vote = quality + bias + the viewer's own noise."""

from dataclasses import dataclass

import numpy as np

from midgrey.analysis.arrays import Array, linked_viewers

_SETTLED = 1e-8
_ROUNDS = 1000
_LEAST_VARIANCE = 1e-8  # a viewer who fits exactly must not get an infinite weight


@dataclass(frozen=True)
class Recovery:
    """The estimated quality of each trial, and the bias and inconsistency of each viewer."""

    quality: Array
    bias: Array
    inconsistency: Array


def recover(votes: Array) -> Recovery:
    """NaN for a trial, or a viewer, with no vote. Panels that share no trial are solved separately."""
    found = Recovery(*(np.full(size, np.nan) for size in (len(votes), votes.shape[1], votes.shape[1])))
    linked = linked_viewers(votes)
    for label in np.unique(linked):
        viewers = linked == label
        trials = ~np.isnan(votes[:, viewers]).all(axis=1)
        if trials.any():
            solved = _solve(votes[np.ix_(trials, viewers)])
            found.quality[trials], found.bias[viewers], found.inconsistency[viewers] = solved
    return found


def _solve(votes: Array) -> tuple[Array, Array, Array]:
    seen = (~np.isnan(votes)).astype(float)
    filled, counts = np.nan_to_num(votes), seen.sum(axis=0)
    totals, residuals = filled.sum(axis=0), np.empty_like(filled)
    quality = filled.sum(axis=1) / seen.sum(axis=1)
    bias = (totals - quality @ seen) / counts
    for _ in range(_ROUNDS):
        np.subtract(filled, quality[:, None], out=residuals)
        residuals -= bias
        residuals *= seen
        variance = np.einsum("ij,ij->j", residuals, residuals) / counts
        # One vote always fits exactly, which says nothing of its viewer.
        weights = 1 / (np.where(counts > 1, variance, variance.max()) + _LEAST_VARIANCE)
        before, quality = quality, (filled @ weights - seen @ (weights * bias)) / (seen @ weights)
        bias = (totals - quality @ seen) / counts
        if np.abs(quality - before).max() < _SETTLED:
            break
    return quality + bias.mean(), bias - bias.mean(), np.sqrt(variance)
