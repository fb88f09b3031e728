"""How well fitted values predict the viewers' means (RRNR-TV 5.3)."""

import numpy as np
import pandas as pd
from scipy import special

from midgrey.analysis import arrays
from midgrey.analysis.arrays import TINY, Array

KAPPA_CLASSES = 20


def accuracy(means: Array, fitted: Array) -> dict[str, float]:
    return {
        "rmse": arrays.rms(means - fitted),
        "pearson": arrays.pearson(means, fitted),
        "spearman": arrays.spearman(means, fitted),
    }


def outlier_ratio(points: pd.DataFrame) -> float:
    """The share of points more than two standard errors off. A point with one vote has no such error."""
    known = points[points.n > 1]
    return float(((known["mean"] - known.fitted).abs() > 2 * known.sd / known.n**0.5 + TINY).mean())


def kappa(means: Array, fitted: Array, bottom: float, top: float, width: float) -> float:
    """Cohen's kappa on classes of `width`. The end classes take whatever lies beyond them."""
    count = round((top - bottom) / width)
    voted, predicted = (
        np.clip(np.floor((x - bottom) / width + TINY), 0, count - 1).astype(int) for x in (means, fitted)
    )
    chance = np.bincount(voted, minlength=count) @ np.bincount(predicted, minlength=count) / len(means) ** 2
    return float(arrays.ratio(np.mean(voted == predicted) - chance, 1 - chance))


def f_test(squares: float, least_squares: float, count: int) -> tuple[float, float]:
    """The ratio of two sums of squared errors over the same `count` values, and its one-sided p."""
    if least_squares <= TINY**2 or count < 2:
        return (1.0, 0.5) if squares <= TINY**2 else (np.nan, np.nan)
    f = squares / least_squares
    return f, float(special.fdtrc(count - 1, count - 1, f))


def against_null_model(points: pd.DataFrame) -> tuple[float, float]:
    """Over single votes: the null model predicts each mean exactly, and errs only as the viewers differ."""
    within = float(((points.n - 1) * points.sd**2).sum())
    lack_of_fit = float((points.n * (points["mean"] - points.fitted) ** 2).sum())
    return f_test(within + lack_of_fit, within, int(points.n.sum()))


def against_best_model(points: pd.DataFrame, best: pd.DataFrame) -> tuple[float, float]:
    """Over the means that both models predict."""
    errors = pd.concat([side["mean"] - side.fitted for side in (points, best)], axis=1, join="inner")
    own, least = (errors**2).sum()
    return f_test(own, least, len(errors))
