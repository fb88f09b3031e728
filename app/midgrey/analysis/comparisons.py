"""Votes that set one HRC against another: telling their kind, and checking their pairs."""

from collections.abc import Callable, Collection

import numpy as np
import pandas as pd

from midgrey.errors import MidgreyError, suggestion
from midgrey.study.scale import Scale

CHOICE = Scale(0, 1, inferred=True, step=1)
GRADED = Scale(-3, 3, inferred=True, step=1)
_STRAYS = 0.05  # the share of votes beyond 0 and 1 up to which they are slips in a forced choice
_WELL_KNOWN = 6  # votes that name the typical HRC; with fewer, a lone name is no sign of a slip


def are_comparisons(votes: pd.DataFrame) -> bool:
    """Whether a tidy table's votes set one HRC against another."""
    return bool((votes.against != "").any())


def is_forced_choice(scale: Scale) -> bool:
    """Whether comparisons on this scale only say which clip won."""
    return (scale.bottom, scale.top) == (CHOICE.bottom, CHOICE.top)


def needs_scaling(votes: pd.DataFrame, scale: Scale) -> bool:
    """Whether the votes are choices, and not grades against one reference, which can be averaged."""
    rivals = votes.against[votes.kind.isin(["test", "repeat"]) & (votes.against != "")]
    return len(rivals) > 0 and (is_forced_choice(scale) or rivals.nunique() > 1)


def infer_comparison_scale(votes: pd.DataFrame) -> Scale:
    """0 to 1 for forced choices, or else a scale that is even about zero."""
    scores = votes.score.dropna()
    beyond = scores[(scores < 0) | (scores > 1)]
    if len(beyond) <= max(1, _STRAYS * len(scores)) and votes.against.nunique() > 1:
        return CHOICE
    if beyond.empty or (beyond.min() > 0 and votes.against.nunique() > 1):
        return CHOICE
    usual = scores.abs().quantile(0.9)
    top = next((top for top in (3, 10, 50) if usual <= top), 100)
    return GRADED if top == GRADED.top else Scale(-top, top, inferred=True)


def check_pairs(votes: pd.DataFrame, place: Callable[[int], str], known: Collection[str] = ()) -> None:
    """Refuse a comparison that lacks one of its two HRCs, or names an unknown one.

    Without a list of the `known` HRCs, a name is unknown if one vote alone has it, among others that are common.
    """
    if not are_comparisons(votes):
        return
    is_cast = (votes.kind.isin(["test", "repeat"]) & votes.score.notna()).to_numpy()
    sides = {name: votes[name].astype(str) for name in ("hrc", "against")}
    for column, side in sides.items():
        for row in np.flatnonzero(is_cast & (side == ""))[:1]:
            raise MidgreyError(
                f"{place(int(row))}: {column} is empty, but the other votes compare two HRCs. Name both, or "
                "analyse comparisons and single scores separately."
            )
    if not known:
        counts = pd.concat([side[is_cast] for side in sides.values()]).value_counts()
        known = list(counts.index[(counts > 1) | (counts.median() < _WELL_KNOWN)])
    for side in sides.values():
        for row in np.flatnonzero(is_cast & ~side.isin(known))[:1]:
            name = side.iloc[row]
            raise MidgreyError(
                f"{place(int(row))}: the pair names the HRC {name!r}, which is not one of this test's. "
                f"Correct the name, or remove the row. {suggestion(name, list(known))}"
            )
