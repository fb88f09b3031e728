"""Which models differ significantly: an F-test on the squared RMS errors of each two."""

from itertools import combinations

import numpy as np
import pandas as pd
from scipy import special

from midgrey.analysis.arrays import TINY
from midgrey.analysis.fitting import Fit
from midgrey.analysis.metrics import LEVEL

COLUMNS = ["measure", "better", "worse", "n", "f", "p", "significant"]


def model_differences(
    points: dict[tuple[str, str], pd.DataFrame], fits: dict[tuple[str, str], Fit]
) -> pd.DataFrame:
    """A row for each measure and each two models, over the points that both predict."""
    errors = {key: own["mean"] - own.fitted for key, own in points.items()}
    rows = []
    for keys in combinations(errors, 2):
        if (measure := keys[0][1]) != keys[1][1]:
            continue
        shared = pd.concat([errors[key] for key in keys], axis=1, join="inner").to_numpy()
        freedom = np.array([len(shared) - len(fits[key].parameters) for key in keys])
        if freedom.min() < 1:
            continue
        variances = (shared**2).sum(axis=0) / freedom + TINY**2
        better, worse = np.argsort(variances, kind="stable")
        f = variances[worse] / variances[better]
        p = float(special.fdtrc(freedom[worse], freedom[better], f))
        rows.append((measure, keys[better][0], keys[worse][0], len(shared), f, p, p < LEVEL))
    return pd.DataFrame(rows, columns=COLUMNS)
