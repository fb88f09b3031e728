"""Traces: aligning viewers (NTIA 3.1) and removing the hidden reference (RRNR-TV 5.1.2, NTIA 3.2)."""

import numpy as np
import pandas as pd

from midgrey.analysis.arrays import TINY, Array, linked_viewers, ratio
from midgrey.analysis.panel import Matrix, level
from midgrey.analysis.votes import TRIAL
from midgrey.study.scale import Scale

REFERENCE_NAMES = ("ref", "reference", "original", "orig", "hrcref", "src", "source")
_CANDIDATES = 64  # for reference viewer; trying every one of a huge panel would take quadratic time
_CHANCE = 4  # standard errors: a correlation below this says nothing about a delay


def clip_bounds(matrix: Matrix) -> tuple[Array, Array]:
    """For each row, the first and the last row of its clip."""
    clip = matrix.groupby(level=TRIAL, sort=False).ngroup().to_numpy()
    return np.searchsorted(clip, clip), np.searchsorted(clip, clip, side="right") - 1


def viewer_delays(traces: Matrix, max_delay: int) -> pd.Series:
    """How many samples each viewer lags the reference viewer, who is the one nearest to all others."""
    votes, delays = traces.to_numpy(), np.zeros(traces.shape[1], int)
    bounds, linked = clip_bounds(traces), linked_viewers(votes)
    for label in np.unique(linked) if max_delay else ():
        members = np.flatnonzero(linked == label)
        candidates = np.unique(np.linspace(0, len(members) - 1, _CANDIDATES).round().astype(int))
        lags, related = _best_lags(votes[:, members], candidates, bounds, max_delay)
        reference = np.where(related, np.abs(lags), max_delay + 1).sum(axis=0).argmin()
        delays[members] = np.where(related[:, reference], lags[:, reference], 0)
    return pd.Series(delays, traces.columns)


def _best_lags(
    votes: Array, candidates: Array, bounds: tuple[Array, Array], max_delay: int
) -> tuple[Array, Array]:
    """Viewers by candidates: the lag of highest correlation, and whether that beats chance."""
    first, last = bounds
    rows, seen = np.arange(len(votes)), ~np.isnan(votes)
    filled = np.where(seen, votes, 0)
    best = np.full((votes.shape[1], len(candidates)), -np.inf)
    lags = np.zeros(best.shape, int)
    for lag in sorted(range(-max_delay, max_delay + 1), key=abs):
        early = rows[(rows + lag >= first) & (rows + lag <= last)]
        if not len(early):
            continue
        starts = np.unique(first[early], return_index=True)[1]
        late = _centred(filled[early + lag], seen[early + lag], starts)
        candidate = _centred(filled[early][:, candidates], seen[early][:, candidates], starts)
        energy = np.outer(*(np.einsum("ij,ij->j", side, side) for side in (late, candidate)))
        correlation = ratio(late.T @ candidate, np.sqrt(energy) * (energy > TINY))
        better = correlation > best + TINY
        best[better], lags[better] = correlation[better], lag
    return lags, best > np.minimum(_CHANCE / np.sqrt(seen.sum(axis=0) + 1), 0.9)[:, None]


def _centred(filled: Array, seen: Array, starts: Array) -> Array:
    """Less each clip's mean, and zero where a sample is missing."""
    means = np.add.reduceat(filled, starts) / np.maximum(np.add.reduceat(seen, starts, dtype=int), 1)
    filled -= np.repeat(means, np.diff(starts, append=len(filled)), axis=0)
    filled *= seen
    return filled


def advanced(traces: Matrix, delays: Array) -> Matrix:
    """Each column moved earlier by its delay, with the clip's edge sample repeated.

    Samples never cross into another clip, so a de-randomized file gives the same result as the tape.
    """
    first, last = clip_bounds(traces)
    rows = np.clip(np.arange(len(traces))[:, None] + delays, first[:, None], last[:, None])
    return pd.DataFrame(np.take_along_axis(traces.to_numpy(), rows, axis=0), traces.index, traces.columns)


def reference_hrc(matrix: Matrix, name: str | None) -> str | None:
    """The HRC that is the hidden reference, if the votes have one."""
    hrcs = {hrc.casefold(): hrc for hrc in matrix.index.unique("hrc")}
    return next((hrcs[key] for key in ([name.casefold()] if name else REFERENCE_NAMES) if key in hrcs), None)


def without_reference(matrix: Matrix, reference: str) -> Matrix:
    """Source − processed for each viewer; NaN where the viewer has no vote on the hidden reference."""
    processed = matrix[level(matrix, "hrc") != reference]
    sources = matrix.xs(reference, level="hrc").reindex(processed.index.droplevel("hrc"))
    return (sources.to_numpy() - processed).round(9)


def crushed(difference: Matrix, scale: Scale) -> Matrix:
    """NTIA's score: 100 is as good as the reference, and anything better is held below 110."""
    u = 100 - difference * (100 / scale.span)
    return u.where(u <= 100, 120 * u / (20 + u))
