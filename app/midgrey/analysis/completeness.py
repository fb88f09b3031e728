"""Failed votes (Phase I, section 6)."""

import numpy as np
import pandas as pd

from midgrey.analysis.arrays import Array
from midgrey.analysis.panel import Matrix, Panel

_PHASE_I_SESSIONS = 3


def missing_votes(matrix: Matrix, viewers: pd.DataFrame) -> Array:
    """The cells with no vote, among the trials that anyone in the viewer's own lab and test voted on."""
    empty = matrix.isna().to_numpy()
    missing = np.zeros(empty.shape, bool)
    for peers in viewers.groupby(["lab", "range"]).indices.values():
        missing[:, peers] = empty[:, peers] & ~empty[:, peers].all(axis=1, keepdims=True)
    return missing


def incomplete(panel: Panel, measure: str, allowed: int | None) -> dict[str, str]:
    """The viewers with too many failed votes in a session, each with the reason."""
    if allowed is None or panel.sessions is None:
        return {}
    matrix, sessions = panel.votes[measure], panel.sessions.copy()
    empty = matrix.isna().to_numpy()
    failed = empty & (sessions > 0) & ~empty.all(axis=1, keepdims=True)
    if measure != "score":  # in a study a lab's viewers all see the same trials, so an absent row failed too
        failed |= missing_votes(matrix, panel.viewers)
        for peers in panel.viewers.groupby(["lab", "range", "randomization"]).indices.values():
            own = sessions[:, peers]
            sessions[:, peers] = np.where(own < 0, own.max(axis=1, keepdims=True), own)
    reasons = {}
    for column in np.flatnonzero(failed.any(axis=0)):
        counts = np.bincount(sessions[failed[:, column], column].clip(0), minlength=2)
        if counts[1:].max() > allowed:
            why = f"{counts[1:].max()} failed votes in one session, where the limit is {allowed}"
        elif counts[0] > allowed * _PHASE_I_SESSIONS:
            why = f"{counts[0]} failed votes, where the limit is {allowed} in each of three sessions"
        else:
            continue
        reasons[matrix.columns[column]] = f"Rejected as incomplete: {why}."
    return reasons
