"""The long table as matrices, with a row a trial (or a sample of one) and a column a viewer."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pandas as pd

from midgrey import limits
from midgrey.analysis.arrays import Array, has_repeats
from midgrey.analysis.votes import TRIAL, VIEWER, describe
from midgrey.errors import MidgreyError

Matrix: TypeAlias = pd.DataFrame
"""Indexed by source, HRC and offset. The columns are the viewers' labels."""


@dataclass(frozen=True)
class Panel:
    """A panel's viewers, and their votes and repeated votes as matrices."""

    viewers: pd.DataFrame  # subject, lab, range and randomization, indexed by a label that is unique
    votes: dict[str, Matrix]  # by measure
    repeats: dict[str, Matrix]  # the votes on second showings
    sessions: Array | None  # where each vote was due: a session's number, 0 if unknown, −1 with no row
    is_traces: bool


def build_panel(votes: pd.DataFrame) -> Panel:
    """From a tidy table. Training and stabilization trials are left out."""
    votes = votes[votes.kind.isin(["test", "repeat"])]
    is_traces = bool((votes.offset > 0).any())
    if is_traces:
        votes = _samples(votes)
    if votes.score[votes.kind == "test"].isna().all():
        raise MidgreyError("There are no votes on test trials. Run a session, or enter the marks, first.")
    column, viewers = _viewers(votes)
    row, index = _rows(votes, len(viewers))
    scores, is_test = votes.score.to_numpy(), (votes.kind == "test").to_numpy()

    def matrices(chosen: Array) -> dict[str, Matrix]:
        found = {}
        for measure in votes.shown[chosen].unique():
            mine = np.flatnonzero(chosen & (votes.shown == measure).to_numpy())[::-1]  # the first one stays
            cells = np.full((len(index), len(viewers)), np.nan)
            cells[row[mine], column[mine]] = scores[mine]
            found[measure] = pd.DataFrame(cells, index, viewers.index)
        if "source" in found and "processed" in found:
            given = found.get("difference", np.nan)
            found["difference"] = (found["source"] - found["processed"]).round(9).fillna(given)
        return found

    def places() -> Array:
        return np.asarray((row * len(viewers) + column) * 4 + votes.shown.cat.codes.to_numpy())

    if has_repeats(places()[is_test]):
        twice = pd.Series(places())[is_test]
        raise MidgreyError(
            f"The table holds {describe(votes, twice.duplicated().idxmax())} twice. Remove one, or put "
            "'repeat' in its column kind."
        )
    sessions = None
    if not is_traces:
        sessions = np.full((len(index), len(viewers)), -1, np.int32)
        numbers = np.where(votes.session == "", 0, votes.session.cat.codes.to_numpy(np.int32) + 1)
        np.maximum.at(sessions, (row[is_test], column[is_test]), numbers[is_test])
    return Panel(viewers, matrices(is_test), matrices(~is_test), sessions, is_traces)


def _samples(votes: pd.DataFrame) -> pd.DataFrame:
    """A trace is one measure, whether its clip is the hidden reference or not."""
    sampled = votes.offset > 0
    if not sampled.all():
        has_trace = sampled.groupby([votes[name] for name in VIEWER + TRIAL], observed=True).transform("any")
        if not has_trace.all():
            raise MidgreyError(
                f"The votes mix traces with single scores, such as {describe(votes, has_trace.argmin())}. "
                "Analyse the two kinds separately."
            )
        votes = votes[sampled]
    kinds = set(votes.shown.unique())
    measure = kinds.pop() if kinds in ({"score"}, {"difference"}) else "processed"
    return votes.assign(shown=pd.Categorical.from_codes(np.zeros(len(votes), np.int8), [measure]))


def _viewers(votes: pd.DataFrame) -> tuple[Array, pd.DataFrame]:
    groups = votes.groupby(VIEWER, observed=True)
    viewers = groups.randomization.last().reset_index().astype(str)
    _refuse_above(len(viewers), limits.VIEWERS, "viewers")
    where = ("lab " + viewers.lab).where(viewers.lab != "", "") + " " + viewers.range
    shared = viewers.subject.duplicated(keep=False)
    labels = viewers.subject.where(~shared, viewers.subject + " (" + where.str.strip() + ")")
    return groups.ngroup().to_numpy(), viewers.set_index(pd.Index(labels, name="viewer"))


def _rows(votes: pd.DataFrame, viewers: int) -> tuple[Array, pd.MultiIndex]:
    """Each clip gets a row for every offset from its first to its last."""
    groups = votes.groupby(TRIAL, observed=True)
    clips = groups.offset.agg(["min", "max"]).reset_index()
    first = clips["min"].to_numpy(np.int64)
    lengths = clips["max"].to_numpy(np.int64) - first + 1
    _refuse_above(len(clips), limits.TRIALS, "trials")
    _refuse_above(int(lengths.sum()) * viewers, limits.TABLE_CELLS, "places for a vote")
    origin = np.cumsum(lengths) - lengths - first
    offsets = np.arange(lengths.sum()) - np.repeat(origin, lengths)
    labels = [np.repeat(clips[name].to_numpy(object), lengths) for name in TRIAL]
    index = pd.MultiIndex.from_arrays([*labels, offsets], names=[*TRIAL, "offset"])
    return origin[groups.ngroup().to_numpy()] + votes.offset.to_numpy(), index


def _refuse_above(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise MidgreyError(
            f"The votes have {count:,} {what}, and the limit is {limit:,}. Check that the columns are named "
            "rightly, or analyse the tests one at a time."
        )


def level(matrix: Matrix, name: str) -> Array:
    """Each row's source, HRC or offset."""
    return np.asarray(matrix.index.get_level_values(name))


def clip_means(matrix: Matrix) -> Matrix:
    """A row a trial: each viewer's trace averaged over time."""
    return matrix.groupby(level=TRIAL, sort=False).mean()


def voted(matrix: Matrix) -> Matrix:
    """Without the rows and the viewers that have no vote."""
    cast = matrix.notna().to_numpy()
    return matrix.loc[cast.any(axis=1), cast.any(axis=0)]
