"""Lab against lab (Phase I, section 8)."""

from itertools import combinations

import numpy as np
import pandas as pd

from midgrey.analysis import arrays
from midgrey.analysis.panel import Matrix

COLUMNS = [
    "lab_a", "lab_b", "n", "pearson", "spearman", "rmse", "weighted_rmse", "outlier_ratio",
    "mean_difference", "note",
]  # fmt: skip


def compare_labs(matrix: Matrix, labs: pd.Series) -> pd.DataFrame:
    """A row for each two labs, over the trials that both ran.

    Both the weighted RMS error and the outlier ratio measure a difference between the labs' means in its
    own standard error. Labs that differ only by chance give about 1 and about 0.05.
    """
    labs = labs[matrix.columns]
    moments = {lab: arrays.moments(matrix.loc[:, labs == lab].to_numpy()) for lab in labs.unique()}
    rows = []
    for a, b in combinations(moments, 2):
        common = (moments[a][0] > 0) & (moments[b][0] > 0)
        if not common.any():
            continue
        (n_a, mean_a, sd_a), (n_b, mean_b, sd_b) = ([x[common] for x in moments[lab]] for lab in (a, b))
        difference, error = mean_a - mean_b, np.sqrt(sd_a**2 / n_a + sd_b**2 / n_b)
        outliers = np.where(np.isnan(error), np.nan, np.abs(difference) > 2 * error + arrays.TINY)
        figures = [
            arrays.pearson(mean_a, mean_b),
            arrays.spearman(mean_a, mean_b),
            arrays.rms(difference),
            arrays.rms(arrays.ratio(difference, error * (error > arrays.TINY))),
            float(arrays.mean(outliers, axis=0)),
        ]
        note = "Empty figures need three common trials, and votes that vary in each lab."
        rows.append(
            [a, b, common.sum(), *figures, difference.mean(), note if np.isnan(figures).any() else ""]
        )
    return pd.DataFrame(rows, columns=COLUMNS)
