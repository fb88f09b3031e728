"""Means, standard deviations and 95% intervals."""

import pandas as pd

from midgrey.analysis import arrays
from midgrey.analysis.panel import Matrix, clip_means

Z95 = 1.96


def summarize(matrix: Matrix) -> pd.DataFrame:
    """n, mean, sd and ci95 for each row that has a vote. One vote has no sd and no interval."""
    n, mean, sd = arrays.moments(matrix.to_numpy())
    table = pd.DataFrame({"n": n, "mean": mean, "sd": sd, "ci95": Z95 * sd / n.clip(1) ** 0.5}, matrix.index)
    return table[n > 0]


def summarize_by(matrix: Matrix, factor: str) -> pd.DataFrame:
    """Summarize the scores of each source or each HRC, with the spread taken over viewers.

    A viewer's votes are not independent, so each viewer gives one value. It is measured from the trials'
    means, so that missing an easy or a hard trial does not move it.
    """
    trials = clip_means(matrix)
    means = trials.mean(axis=1)
    table = summarize(trials.sub(means, axis=0).groupby(level=factor, sort=False).mean())
    groups = means.groupby(level=factor)
    # A lone vote is its trial's mean, and would pass for perfect agreement.
    is_thin = (trials.count(axis=1)[means.notna()] == 1).groupby(level=factor).mean() > 0.5
    table.loc[is_thin.reindex(table.index).to_numpy(bool), ["sd", "ci95"]] = float("nan")
    return table.assign(mean=groups.mean(), trials=groups.count())
