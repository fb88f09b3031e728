"""Taking one factor's effect out of another's, where not every combination of the two has a value."""

import numpy as np
import pandas as pd

from midgrey.analysis.arrays import Array, linked_viewers


def additive_fit(values: Array) -> tuple[Array, Array]:
    """The least-squares fit of value = row's level + column's offset, where the offsets have mean 0.

    NaN is a missing value. A chain of values must link all rows and columns.
    """
    if values.shape[1] > len(values):  # the equations are solved along the shorter side
        columns, rows = additive_fit(values.T)
        return rows + columns.mean(), columns - columns.mean()
    seen, filled = (~np.isnan(values)).astype(float), np.nan_to_num(values)
    shares = seen / seen.sum(axis=1, keepdims=True)
    equations = np.diag(seen.sum(axis=0)) - seen.T @ shares + 1  # the 1 holds the offsets' sum at 0
    offsets = np.linalg.solve(equations, filled.sum(axis=0) - filled.sum(axis=1) @ shares)
    return ((filled - offsets) * shares).sum(axis=1), offsets


def adjusted_means(means: pd.Series, factor: str) -> pd.Series:
    """Each HRC's mean as if it had met every source, or each source's as if it had met every HRC.

    `means` are the trials'. The result is empty where no chain of trials links all sources and HRCs.
    """
    unknown = pd.Series(np.nan, means.index.unique(factor))
    if len(means) < sum(len(means.index.unique(name)) for name in ("source", "hrc")) - 1 or means.empty:
        return unknown
    grid = means.unstack("source" if factor == "hrc" else "hrc")
    if linked_viewers(grid.to_numpy()).any():
        return unknown
    return pd.Series(additive_fit(grid.to_numpy())[0], grid.index)
