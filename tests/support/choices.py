"""Simulated forced choices."""

from itertools import combinations

import numpy as np
import pandas as pd
from scipy.stats import norm

COLUMNS = ["subject", "source", "hrc", "against", "score"]


def choices(truth, viewers=20, sources=2, pairs=None, seed=0):
    """Viewers who follow a JOD scale, with the sides drawn by lot."""
    rng, rows = np.random.default_rng(seed), []
    for subject in range(1, viewers + 1):
        for source in range(1, sources + 1):
            for pair in pairs or combinations(truth, 2):
                first, second = pair[:: rng.choice([1, -1])]
                rows.append((str(subject), f"s{source}", first, second, truth[first] - truth[second]))
    table = pd.DataFrame(rows, columns=COLUMNS)
    return table.assign(score=(rng.random(len(table)) < norm.cdf(table.score / 1.4826)).astype(int))


def from_counts(counts):
    """`counts[winner, loser]` votes, each pair's by viewers 0, 1 and so on."""
    rows, turns = [], {}
    for (winner, loser), count in counts.items():
        first, second = sorted([winner, loser])
        done = turns.get((first, second), 0)
        rows += [(done + n, "s", first, second, int(winner == first)) for n in range(count)]
        turns[first, second] = done + count
    return pd.DataFrame(rows, columns=COLUMNS)
