"""From a table of comparisons to each viewer's counts of wins."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from midgrey.analysis.arrays import Array
from midgrey.analysis.votes import TRIAL, VIEWER, names, tidy
from midgrey.errors import MidgreyError
from midgrey.study.scale import Scale
from midgrey.words import counted


@dataclass(frozen=True)
class Contest:
    """The choices among one set of HRCs. Each pair that was compared is listed once."""

    hrcs: list[str]
    pairs: Array  # a row a pair: two positions in `hrcs`, the lower first
    wins: sparse.csr_array  # viewers × pairs: votes for the pair's first HRC
    losses: sparse.csr_array  # and for its second
    sides: Array  # a row a choice: the positions of its `hrc` and its `against`


def choices_of(votes: pd.DataFrame, scale: Scale) -> tuple[pd.DataFrame, list[str]]:
    """The comparisons that count, and any warnings.

    Each gains `viewer`, a number, and `won`: 1 where `hrc` won, 0 where it lost and ½ for a tie.
    """
    cast = votes[votes.kind.isin(["test", "repeat"]) & votes.score.notna()]
    choices = cast[cast.hrc.astype(str) != cast.against.astype(str)].reset_index(drop=True)
    if choices.empty:
        raise MidgreyError("No vote compares two different HRCs. Run a session, or enter the marks, first.")
    notes = []
    if same := len(cast) - len(choices):
        notes.append(f"Left out: {counted(same, 'vote')} on an HRC against itself.")
    if scale.span > 1:
        notes.append("The grades are not all against one reference, so only their direction was scaled.")
    won = (np.sign(choices.score - (scale.bottom + scale.top) / 2) + 1) / 2
    return choices.assign(won=won, viewer=choices.groupby(VIEWER, observed=True).ngroup()), notes


def win_shares(choices: pd.DataFrame) -> pd.DataFrame:
    """A tidy table of votes, whose score is the share of a clip's comparisons that it won with a viewer."""
    both = pd.concat([choices, choices.assign(hrc=choices.against, won=1 - choices.won)])
    shares = both.groupby([*VIEWER, *TRIAL], observed=True).won.mean().rename("score").reset_index()
    return tidy(shares).assign(**{name: shares[name] for name in VIEWER})  # which keeps the viewers' order


def by_source(choices: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each source's name and choices, in the natural order of the names."""
    yield from choices.groupby(names(choices.source, len(choices)), observed=True)


def contest_of(choices: pd.DataFrame) -> Contest:
    """Count the choices. The viewers are those who made any of them, in the order of their numbers."""
    hrcs = names(pd.concat([choices.hrc.astype(str), choices.against.astype(str)]), 2 * len(choices))
    sides = hrcs.codes.astype(int).reshape(2, -1).T
    pairs, pair = np.unique(np.sort(sides, axis=1), axis=0, return_inverse=True)
    cells = np.unique(choices.viewer, return_inverse=True)[1], pair.ravel()
    won = np.where(sides[:, 0] < sides[:, 1], choices.won, 1 - choices.won)
    wins, losses = (sparse.csr_array((votes, cells)) for votes in (won, 1 - won))
    return Contest(list(hrcs.categories), pairs, wins, losses, sides)
