"""Quality, bias and inconsistency (Li et al. 2020): vote = quality + bias + the viewer's own noise.

The model weighs each viewer by how closely they fit. Its likelihood has no upper bound: the estimate can slide
onto one viewer's votes, who then fits exactly and takes all the weight. Such a fit is never given out.
"""

from dataclasses import dataclass

import numpy as np

from midgrey.analysis.additive import additive_fit
from midgrey.analysis.arrays import TINY, Array, linked_viewers

_SETTLED = 1e-8
_NEARLY_SETTLED = 1e-5  # after the last round
_ROUNDS = 1000
_REFITS = 3
_LEAST_VARIANCE = 1e-8  # a viewer who fits exactly must not get an infinite weight
_EXACT = 1e-4  # a variance below this share of the panel's is an exact fit


@dataclass(frozen=True)
class Recovery:
    """The estimated quality of each trial, and the bias and inconsistency of each viewer."""

    quality: Array
    bias: Array
    inconsistency: Array
    is_unweighted: Array  # for each trial: the weights broke down, so all its viewers weigh the same


def recover(votes: Array) -> Recovery:
    """NaN for a trial, or a viewer, with no vote. Panels that share no trial are solved separately."""
    trial_count, viewer_count = votes.shape
    empty = (np.full(size, np.nan) for size in (trial_count, viewer_count, viewer_count))
    found = Recovery(next(empty), next(empty), next(empty), np.zeros(trial_count, bool))
    linked = linked_viewers(votes)
    for label in np.unique(linked):
        viewers = linked == label
        trials = ~np.isnan(votes[:, viewers]).all(axis=1)
        if trials.any():
            own = votes[np.ix_(trials, viewers)]
            weighted = _weighted_fit(own)
            quality, bias = weighted or additive_fit(own)
            found.quality[trials], found.bias[viewers] = quality, bias
            found.inconsistency[viewers] = np.sqrt(np.nanmean((own - quality[:, None] - bias) ** 2, axis=0))
            found.is_unweighted[trials] = weighted is None
    if viewer_count > 1:
        seen = ~np.isnan(votes)
        shared = seen[seen.sum(axis=1) > 1].sum(axis=0)
        found.bias[shared < 1], found.inconsistency[shared < 2] = np.nan, np.nan
    return found


def _weighted_fit(votes: Array) -> tuple[Array, Array] | None:
    """Quality and bias, or None where the votes cannot say how much each viewer should weigh."""
    counts = np.sum(~np.isnan(votes), axis=0)
    is_flat = (counts > 1) & (np.nanmax(votes, axis=0) - np.nanmin(votes, axis=0) < TINY)
    is_judged = counts > 1  # one vote always fits exactly, which says nothing of its viewer
    for _ in range(_REFITS):
        quality, bias, variance, step = _iterate(votes, is_judged)
        if step > _NEARLY_SETTLED:
            return None
        typical = np.average(variance, weights=counts)
        if typical < TINY**2:
            return quality, bias
        # Where the clips differ little, never moving looks steadier than watching them.
        overrated = is_judged & ((variance < _EXACT * typical) | (is_flat & (variance < typical)))
        if not overrated.any():
            return quality, bias
        if (2 * counts[overrated] > len(votes)).any():
            return None
        is_judged &= ~overrated  # a passer-by's few votes must not cost the whole panel its weights
    return None


def _iterate(votes: Array, is_judged: Array) -> tuple[Array, Array, Array, float]:
    """Quality, bias, each viewer's variance, and the last step. Who is not judged gets the least weight."""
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
        weights = 1 / (np.where(is_judged, variance, variance.max()) + _LEAST_VARIANCE)
        before, quality = quality, (filled @ weights - seen @ (weights * bias)) / (seen @ weights)
        bias = (totals - quality @ seen) / counts
        if (step := float(np.abs(quality - before).max())) < _SETTLED:
            break
    return quality + bias.mean(), bias - bias.mean(), variance, step
