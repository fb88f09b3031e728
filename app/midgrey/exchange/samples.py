"""The scores of a continuous test as a matrix, with a row a sample and a column a viewer."""

from collections.abc import Callable, Sequence
from math import nan
from typing import Any

import numpy as np
import pandas as pd

from midgrey.study.viewers import Viewer

Key = tuple[Any, ...]


class Samples:
    """Scores by sample. The columns of `votes` are viewer, score, and then those that name a sample."""

    def __init__(self, votes: pd.DataFrame, viewers: Sequence[Viewer]) -> None:
        naming = votes.iloc[:, 2:]
        rows = naming.groupby(list(naming), sort=False, dropna=False).ngroup().to_numpy()
        firsts = naming[~pd.Series(rows).duplicated().to_numpy()]
        self._rows = {
            key: row for row, key in enumerate(zip(*(firsts[name].tolist() for name in firsts), strict=True))
        }
        self._subjects = pd.Index([viewer.subject for viewer in viewers], dtype="int64")
        # Equal scores share one float, which saves memory. Comparing their bits keeps -0.0 apart from 0.0.
        codes, distinct = pd.factorize(votes["score"].to_numpy().view("int64"))
        self._scores = np.array([*distinct.view("float64").tolist(), nan], object)
        # The last row stays empty, for unknown samples. The last column takes the votes of unknown viewers.
        self._codes = np.full((len(self._rows) + 1, len(viewers) + 1), -1, "int32")
        self._codes[rows, self._subjects.get_indexer(pd.Index(votes["viewer"]))] = codes

    @property
    def voted_on(self) -> list[Key]:
        """The samples that have a vote, cast or missing."""
        return list(self._rows)

    def of(self, viewers: Sequence[Viewer]) -> Callable[[Key], list[float]]:
        """A function from a sample to these viewers' scores, with NaN where one has none."""
        columns = self._subjects.get_indexer(pd.Index([viewer.subject for viewer in viewers], dtype="int64"))
        return lambda sample: list(self._scores[self._codes[self._rows.get(sample, -1), columns]].tolist())
