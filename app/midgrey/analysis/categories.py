"""Votes in categories: each clip's share in each, and the differential viewer score (DV)."""

import numpy as np
import pandas as pd

from midgrey.analysis.panel import Matrix
from midgrey.study.scale import Scale

COLUMNS = ["source", "hrc", "category", "votes", "share"]
_MOST_CATEGORIES = 11


def categories_of(matrix: Matrix, scale: Scale) -> tuple[float, ...]:
    """The scale's categories, best first. A file that states none has them if its votes are a few whole grades."""
    if scale.span <= 1:
        return ()
    categories = scale.categories or tuple(
        np.arange(scale.top, scale.bottom - 1, -1.0)[: _MOST_CATEGORIES + 1]
    )
    votes = matrix.to_numpy()
    fits = len(categories) <= _MOST_CATEGORIES and np.isin(votes[~np.isnan(votes)], categories).all()
    return categories if fits else ()


def shares(matrix: Matrix, categories: tuple[float, ...]) -> pd.DataFrame:
    """A row for each clip and category: its votes there, and their share of the clip's."""
    if not categories:
        return pd.DataFrame(columns=COLUMNS)
    clips = matrix.dropna(how="all").droplevel("offset")
    counts = pd.DataFrame({category: (clips == category).sum(axis=1) for category in categories})
    table = counts.rename_axis(columns="category").stack().rename("votes").reset_index()
    return table.assign(share=table.votes / np.repeat(clips.count(axis=1).to_numpy(), len(categories)))


def differential(difference: Matrix, scale: Scale, crush: bool) -> Matrix:
    """DV: processed − reference + the scale's top. Crushing is defined on five grades, and stretched to others."""
    dv = scale.top - difference
    if not crush:
        return dv
    grade = scale.span / 4
    on_five = 5 - difference / grade
    return dv.where(dv <= scale.top, scale.top + (7 * on_five / (2 + on_five) - 5) * grade)
