"""Which viewers count: BT.500's rules for trials and for traces, correlation with the panel, and P.913's.

Each rule returns a row a viewer, with `rejected`, the `reason` in words, and its own figures.
"""

import numpy as np
import pandas as pd

from midgrey.analysis import arrays
from midgrey.analysis.arrays import TINY, Array
from midgrey.analysis.options import Options
from midgrey.analysis.panel import Matrix, level
from midgrey.analysis.votes import TRIAL
from midgrey.words import counted

PAIRED_CAP, SINGLE_STIMULUS_CAP = 0.85, 0.7
_SHARE_OFF = 0.05
_BALANCE = 0.3
_NOTHING_TO_COMPARE = "Kept: there is no trial on which this viewer can be compared with a panel that varies."


def count_far_votes(votes: Array) -> tuple[Array, Array, Array]:
    """For each viewer: P, Q, and the trials judged. A trial on which all agree is not judged."""
    _, mean, sd = arrays.moments(votes)
    varies = sd > TINY
    deviations, sd = (votes - mean[:, None])[varies], sd[varies]
    squares = deviations**2
    beta2 = arrays.mean(squares**2) / arrays.mean(squares) ** 2
    reach = (np.where((beta2 >= 2 - TINY) & (beta2 <= 4 + TINY), 2, np.sqrt(20)) * sd)[:, None] - TINY
    return (deviations >= reach).sum(axis=0), (deviations <= -reach).sum(axis=0), (squares >= 0).sum(axis=0)


def _both_ways(p: int, q: int, judged: int, limit: float, unit: str) -> tuple[bool, str]:
    figures = f"far above the panel on {p} and far below it on {q} of {counted(judged, unit)}"
    share = (p + q) / judged
    if share <= limit:
        return False, f"{figures} ({share:.1%}, within the {limit:.0%} allowed)"
    lean = abs(p - q) / (p + q)
    if lean >= _BALANCE:
        return (
            False,
            f"{figures} ({share:.1%}), but more to one side (lean {lean:.2f}), which the rule allows",
        )
    return True, f"{figures} ({share:.1%}, over the {limit:.0%} allowed), in both directions alike"


def bt500(matrix: Matrix) -> pd.DataFrame:
    rows = []
    for p, q, judged in zip(*count_far_votes(matrix.to_numpy()), strict=True):
        rejected, why = _both_ways(p, q, judged, _SHARE_OFF, "trial") if judged else (False, "")
        rows.append((rejected, _verdict(rejected, why), p, q))
    return pd.DataFrame(rows, matrix.columns, ["rejected", "reason", "above", "below"])


def bt500_traces(traces: Matrix, options: Options) -> pd.DataFrame:
    """First for votes that are shifted to one side, then for votes that move against the panel's."""
    window = np.maximum(level(traces, "offset") - options.opening - 1, 0) // options.window
    windows = traces.groupby([*(level(traces, name) for name in TRIAL), window], sort=False).mean()
    centred = windows - windows.groupby(level=[0, 1]).transform("mean")
    rows = []
    counts = (*count_far_votes(windows.to_numpy()), *count_far_votes(centred.to_numpy()))
    for p, q, judged, centred_p, centred_q, centred_judged in zip(*counts, strict=True):
        rejected, why = False, ""
        if judged:
            rejected = max(p, q) / judged > options.shift_limit
            why = (
                f"far above the panel in {p} and far below it in {q} of {counted(judged, 'window')} "
                f"({max(p, q) / judged:.1%} to one side, {'over' if rejected else 'within'} the "
                f"{options.shift_limit:.0%} allowed)"
            )
        if centred_judged and not rejected:
            rejected, more = _both_ways(
                centred_p, centred_q, centred_judged, options.inversion_limit, "window"
            )
            why += f"; with each clip's own mean removed, {more}"
        rows.append((rejected, _verdict(rejected, why), p, q))
    return pd.DataFrame(rows, traces.columns, ["rejected", "reason", "above", "below"])


def panel_correlations(matrix: Matrix) -> pd.Series:
    """The lower of Pearson and Spearman between each viewer and the panel's mean."""
    votes = matrix.to_numpy()
    mean = arrays.mean(votes)
    lower = [np.minimum(arrays.pearson(own, mean), arrays.spearman(own, mean)) for own in votes.T]
    return pd.Series(lower, matrix.columns, dtype=float)


def correlation(matrix: Matrix, cap: float) -> pd.DataFrame:
    found = panel_correlations(matrix)
    threshold = min(cap, found.mean() - found.std()) if found.count() > 1 else -1
    rows = []
    for r, is_flat in zip(found, never_varies(matrix), strict=True):
        if np.isnan(r):
            rejected = bool(is_flat and found.count())
            why = "gave the same vote throughout, which cannot follow the panel" if rejected else ""
        else:
            rejected = r < threshold - TINY
            why = f"correlation with the panel is {r:.3f}, {'under' if rejected else 'not under'} the "
            why = f"{why}threshold of {threshold:.3f}" if found.count() > 1 else ""
        rows.append((rejected, _verdict(rejected, why), r))
    return pd.DataFrame(rows, matrix.columns, ["rejected", "reason", "correlation"])


def p913(matrix: Matrix, options: Options) -> pd.DataFrame:
    """Drop the viewer who falls furthest short of both limits, and repeat with those who are left."""
    votes, hrcs = matrix.to_numpy(), level(matrix, "hrc")
    limits = np.array([options.clip_correlation, options.hrc_correlation])
    by_hrc, is_flat = matrix.groupby(hrcs).mean().to_numpy(), never_varies(matrix).to_numpy()
    found, kept = np.full((votes.shape[1], 2), np.nan), np.ones(votes.shape[1], bool)
    while kept.sum() > 1:
        means = arrays.mean(votes[:, kept])
        # The panel's mean for an HRC is over the clips that this viewer saw of it.
        theirs = (
            pd.DataFrame(np.where(np.isnan(votes), np.nan, means[:, None])).groupby(hrcs).mean().to_numpy()
        )
        for n in np.flatnonzero(kept):
            found[n] = arrays.pearson(votes[:, n], means), arrays.pearson(by_hrc[:, n], theirs[:, n])
        if not np.isnan(found[kept, 0]).all():
            found[is_flat, 0] = 0
        short = limits - found
        fails = kept & (short[:, 0] > TINY) & ~(short[:, 1] <= TINY)  # with under three HRCs, r1 decides
        if not fails.any() or kept.sum() == 2:
            break
        kept[np.where(fails, arrays.mean(short), -np.inf).argmax()] = False
    rows = []
    for (r1, r2), stays in zip(found, kept, strict=True):
        why = (
            "" if np.isnan(r1) else f"correlation with the panel is {r1:.3f} over clips (limit {limits[0]:g})"
        )
        if why and not np.isnan(r2):
            why += f" and {r2:.3f} over HRCs (limit {limits[1]:g})"
        rows.append((not stays, _verdict(not stays, why), r1, r2))
    return pd.DataFrame(rows, matrix.columns, ["rejected", "reason", "correlation", "hrc_correlation"])


def never_varies(matrix: Matrix) -> pd.Series:
    return (matrix.count() >= 3) & (matrix.max() - matrix.min() < TINY)


def _verdict(rejected: bool, why: str) -> str:
    return f"{'Rejected' if rejected else 'Kept'}: {why}." if why else _NOTHING_TO_COMPARE
