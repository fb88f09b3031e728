"""Student's t: intervals for a small panel, and the panel that a difference needs."""

import numpy as np
import numpy.typing as npt
from scipy import special

from midgrey.analysis.arrays import Array, ratio

LEVEL = 0.05
MOST_VIEWERS = 1000
_POWER = 0.8


def critical_t(viewers: npt.ArrayLike, level: float = LEVEL) -> Array:
    """The two-sided critical value for a mean over so many viewers. NaN for fewer than two."""
    count = np.asarray(viewers, float)
    return np.asarray(special.stdtrit(np.where(count > 1, count - 1, np.nan), 1 - level / 2))


def half_width(sd: npt.ArrayLike, viewers: npt.ArrayLike) -> Array:
    """Half the width of a mean's 95% interval."""
    counts, places = np.unique(np.asarray(viewers, float), return_inverse=True)  # the quantile is slow
    return np.asarray(ratio(critical_t(counts), np.sqrt(counts))[places] * np.asarray(sd, float))


def more_viewers(
    difference: npt.ArrayLike, sd: npt.ArrayLike, viewers: npt.ArrayLike, level: float = LEVEL
) -> Array:
    """How many more viewers would show a difference four times in five, if it and the spread stay as they are.

    NaN where a panel of `MOST_VIEWERS` would not.
    """
    panels = np.arange(2, MOST_VIEWERS + 1)
    smallest_shown = (critical_t(panels, level) + special.stdtrit(panels - 1, _POWER)) / np.sqrt(panels)
    place = np.searchsorted(-smallest_shown, -ratio(np.abs(difference), sd))  # NaN sorts last
    return np.asarray(np.maximum(np.append(panels, np.nan)[place] - np.asarray(viewers), 1))
