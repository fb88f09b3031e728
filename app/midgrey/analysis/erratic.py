"""Viewers whom the screening keeps, although their votes scatter far more than the panel's."""

import pandas as pd
from scipy import special

from midgrey.analysis import screening
from midgrey.analysis.arrays import TINY
from midgrey.analysis.panel import Matrix

_FEWEST_VIEWERS = 4
_FAR = 2.0  # times the median inconsistency
_FAR_IF_UNRELATED = 1.4  # the same, for a viewer who does not follow the panel
_UNRELATED = 0.4  # correlation with the panel's mean, of which the viewer is a part
_CHANCE = 0.001


def erratic_viewers(people: pd.DataFrame, cast: Matrix) -> pd.Index:
    """Those who count and whose inconsistency is far above the median, by more than chance explains."""
    typical = people.inconsistency.median()
    if people.inconsistency.count() < _FEWEST_VIEWERS:
        return people.index[:0]
    times, freedom = people.inconsistency / max(typical, 1000 * TINY), (people.votes - 1).clip(lower=1)
    is_sure = special.chdtrc(freedom, freedom * times**2) < _CHANCE
    stands_out = is_sure & (times > _FAR_IF_UNRELATED) & ~people.rejected & ~screening.never_varies(cast)
    if (stands_out & (times <= _FAR)).any():
        stands_out &= (times > _FAR) | (screening.panel_correlations(cast) < _UNRELATED)
    return people.index[stands_out]


def with_scatter_named(people: pd.DataFrame, cast: Matrix) -> pd.Series:
    """The verdicts, where those on erratic viewers go on to say what the screening missed."""
    reasons, typical = people.reason.copy(), people.inconsistency.median()
    for name in erratic_viewers(people, cast):
        reasons[name] += (
            f" Their votes scatter far more than the others': inconsistency {people.inconsistency[name]:.2f}, "
            f"where the panel's median is {typical:.2f}."
        )
    return reasons
