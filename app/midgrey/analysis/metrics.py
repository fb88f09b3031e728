"""How well fitted values predict the viewers' means (RRNR-TV 5.3)."""

import numpy as np
import pandas as pd
from scipy import special

from midgrey.analysis import arrays
from midgrey.analysis.arrays import TINY, Array
from midgrey.analysis.scores import Z95

KAPPA_CLASSES = 20
LEVEL = 0.05  # of significance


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


def corrected_errors(points: pd.DataFrame, parameters: int) -> dict[str, float]:
    """The RMS errors that allow for the fit's parameters, and the 95% interval of the first (after P.1401)."""
    if (freedom := len(points) - parameters) < 1:
        return {}
    errors = (points["mean"] - points.fitted).abs()
    squares, beyond = (errors**2).sum(), ((errors - points.ci95.fillna(0)).clip(lower=0) ** 2).sum()
    low, high = np.sqrt(squares / special.chdtri(freedom, [0.025, 0.975]))
    rmse_dof, rmse_star = np.sqrt(np.array([squares, beyond]) / freedom)
    rmse_star = rmse_star if points.ci95.count() else np.nan
    return {"rmse_dof": rmse_dof, "rmse_star": rmse_star, "rmse_low": low, "rmse_high": high}


def correlation_interval(r: float, count: int) -> tuple[float, float]:
    """The 95% interval of Pearson's r, by Fisher's z."""
    if count <= 3:
        return np.nan, np.nan
    centre, reach = np.arctanh(np.clip(r, TINY - 1, 1 - TINY)), Z95 / np.sqrt(count - 3)
    return float(np.tanh(centre - reach)), float(np.tanh(centre + reach))


def share_interval(share: float, count: int) -> tuple[float, float]:
    """The 95% interval of a share, by the normal approximation."""
    reach = Z95 * np.sqrt(share * (1 - share) / max(count, 1))
    return float(np.maximum(share - reach, 0)), float(np.minimum(share + reach, 1))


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
    if within <= TINY**2:
        return np.nan, np.nan
    return f_test(within + lack_of_fit, within, int(points.n.sum()))


def against_best_model(points: pd.DataFrame, best: pd.DataFrame) -> tuple[float, float]:
    """Over the means that both models predict."""
    errors = pd.concat([side["mean"] - side.fitted for side in (points, best)], axis=1, join="inner")
    own, least = (errors**2).sum()
    return f_test(own, least, len(errors))
