"""Scales by maximum likelihood, for many sets of counts on the same pairs at once."""

from collections.abc import Callable

import numpy as np
from scipy import sparse, special

from midgrey.analysis.arrays import Array

JOD_SPREAD = 1.4826  # so that 75% of viewers prefer a clip that is 1 JOD better
PRIOR = 0.5  # of a vote, each way
_SETTLED = 1e-4  # a step this short leaves an error of about its square
_ROUNDS = 100
_LONGEST_STEP = 1.0
_CELLS = 2_000_000  # of the matrices solved at once

Link = Callable[[Array], tuple[Array, Array]]
"""From a lead on the scale to the slope and the curvature of the log of its chance to win."""


def _normal(lead: Array) -> tuple[Array, Array]:
    z = lead / JOD_SPREAD
    slope = np.sqrt(2 / np.pi) / special.erfcx(-z / np.sqrt(2))
    return slope / JOD_SPREAD, slope * (slope + z) / JOD_SPREAD**2


def _logistic(lead: Array) -> tuple[Array, Array]:
    loses = special.expit(-lead)
    return loses, loses * (1 - loses)


MODELS: dict[str, Link] = {"jod": _normal, "bradley-terry": _logistic}


def parts_of(pairs: Array) -> Array:
    """A number for each HRC, shared by all that a chain of pairs connects."""
    everywhere = np.ones((1, len(pairs)))
    return np.asarray(_circles(pairs, everywhere, everywhere)[0])


def unbounded(pairs: Array, wins: Array, losses: Array) -> Array:
    """Which pairs the likelihood would push apart for ever: no chain of wins leads back across them."""
    circles = _circles(pairs, wins, losses)
    return np.asarray(circles[:, pairs[:, 0]] != circles[:, pairs[:, 1]])


def _circles(pairs: Array, wins: Array, losses: Array) -> Array:
    """Sets of counts × HRCs: a number shared by HRCs that each beat the other, if only through others."""
    from scipy.sparse.csgraph import connected_components  # slow to import, and only choices need it

    size = pairs.max() + 1
    nodes = pairs + size * np.arange(len(wins))[:, None, None]
    arrows = np.concatenate([nodes[wins > 0], nodes[losses > 0][:, ::-1]])
    graph = sparse.csr_matrix((np.ones(len(arrows)), tuple(arrows.T)), (size * len(wins),) * 2)
    return np.asarray(connected_components(graph, connection="strong")[1].reshape(-1, size))


def scale(pairs: Array, wins: Array, losses: Array, model: str) -> Array:
    """A row of scores for each row of counts, with mean 0 in each connected part.

    The prior is added only to the pairs that would otherwise leave the maximum infinite.
    """
    prior = PRIOR * unbounded(pairs, wins, losses)
    wins, losses, parts = wins + prior, losses + prior, parts_of(pairs)
    link, step = MODELS[model], max(1, _CELLS // len(parts) ** 2)
    near = _newton(pairs, parts, wins[:1], losses[:1], link, np.zeros(len(parts)))[0]  # the rows are alike
    blocks = [slice(start, start + step) for start in range(0, len(wins), step)]
    return np.concatenate([_newton(pairs, parts, wins[rows], losses[rows], link, near) for rows in blocks])


def _newton(pairs: Array, parts: Array, wins: Array, losses: Array, link: Link, start: Array) -> Array:
    (first, second), size = pairs.T, len(parts)
    scores, moving = np.tile(start, (len(wins), 1)), np.arange(len(wins))
    ends = np.repeat(np.arange(len(pairs)), 2), pairs.ravel()
    signs = sparse.csr_array((np.tile([1.0, -1.0], len(pairs)), ends))  # pairs × HRCs
    same_part = (parts[:, None] == parts) * 1.0  # added to the curvature, it holds each part's mean at 0
    for _ in range(_ROUNDS):
        lead, won, lost = (scores[:, first] - scores[:, second])[moving], wins[moving], losses[moving]
        (up, bend_up), (down, bend_down) = link(lead), link(-lead)
        bend = won * bend_up + lost * bend_down
        curvature = np.tile(same_part, (len(moving), 1, 1))
        curvature[:, first, second] = curvature[:, second, first] = 1 - bend
        curvature[:, range(size), range(size)] = 1 + bend @ abs(signs)
        step = np.linalg.solve(curvature, ((won * up - lost * down) @ signs)[..., None])[..., 0]
        longest = np.abs(step[:, first] - step[:, second]).max(axis=1)
        scores[moving] += step / np.maximum(1, longest / _LONGEST_STEP)[:, None]
        if not len(moving := moving[longest > _SETTLED]):
            break
    return scores
