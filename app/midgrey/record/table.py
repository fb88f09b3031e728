"""The one long table of votes that export and analysis read."""

import json
from itertools import islice
from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd

from midgrey.progress import Progress, silent
from midgrey.record import read
from midgrey.record.attendance import attendance_in
from midgrey.record.counting import responses
from midgrey.record.file import Record
from midgrey.study.methods import method_of
from midgrey.study.settings import Settings

COLUMNS = (
    "subject", "session", "trial", "kind", "source", "hrc", "shown", "offset", "score",
    "lab", "randomization", "viewer", "group", "seat", "simulated", "origin",
)  # fmt: skip
_LABELS = ("shown", "question", "hrc", "against", "origin")
_STORED = np.dtype([("response", "i8"), ("offset", "f8"), ("score", "f8"), ("labels", "O")])
_BATCH = 50_000


def votes_table(record: Record, settings: Settings, superseded: bool = False) -> pd.DataFrame:
    """The votes that count or, with `superseded`, those that were replaced or that an amendment took out.

    `subject` is the subject number, as text, and `viewer` the number enrolled. `group` and `seat` say where
    the vote was cast. A missing vote's `score` is NaN, and `offset` is NA but in a continuous method.
    Comparisons end in `order`, which is SP where `hrc` came second, and `against`.
    """
    return StoredVotes(record, settings).table(superseded)


class StoredVotes:
    """Every vote in a record, read once, from which either table is made.

    A continuous test has millions of votes, so each is held as a few numbers. All that the votes of one
    response share is held once, and joined to them only in the table.
    """

    def __init__(self, record: Record, settings: Settings, progress: Progress = silent) -> None:
        self._settings = settings
        showings, runs = read.showings(record), read.runs(record)
        given = responses(record, showings)
        self.attendance = sat = attendance_in(runs, showings, given)
        counted = {(each.showing.id, each.stored_subject) for own in sat.values() for each in own.responses}
        numbers = {each.subject: sat[each.subject].number(each, settings) for each in read.viewers(record)}
        simulated = {run.id: run.simulated for run in runs}
        self._responses = pd.DataFrame(
            [
                (numbers.get(viewer), trial.session, trial.number, trial.kind, trial.source, trial.hrc,
                 settings.lab, trial.randomization, viewer, each.showing.group, each.seat or 0,
                 simulated[each.showing.run], trial.order)
                for each in given
                for trial, viewer in [(each.showing.trial, each.viewer or each.stored_subject)]
            ],
            columns=["subject", "session", "trial", "kind", "source", "hrc",
                     "lab", "randomization", "viewer", "group", "seat", "simulated", "order"],
        ).astype(
            dict.fromkeys(("session", "trial", "randomization", "viewer", "group", "seat"), "int64")
            | {"simulated": "bool"}
        )  # fmt: skip
        keys = [(each.showing.id, each.stored_subject) for each in given]
        self._votes, self._labels = _read_votes(record, keys, progress)
        questions = pd.factorize(self._labels["question"])[0][self._votes["labels"]]
        asked = self._votes[["response", "offset"]].assign(question=questions)
        counts = np.array([key in counted for key in keys], bool)[self._votes["response"]]
        self._counts = counts & ~asked.duplicated(keep="last").to_numpy()

    def table(self, superseded: bool = False) -> pd.DataFrame:
        """The table that `votes_table` describes."""
        places = self._responses.groupby(["viewer", "session", "trial"]).ngroup().to_numpy()
        rows = np.flatnonzero(self._counts != superseded)
        rows = rows[np.argsort(places[self._votes["response"].to_numpy()[rows]], kind="stable")]
        response, labels, offset, score = (self._votes[name].to_numpy()[rows] for name in self._votes)
        columns: dict[str, Any] = {
            "offset": pd.arrays.IntegerArray(np.nan_to_num(offset).astype("int64"), np.isnan(offset)),
            "score": score.round(1),  # as the .dat files have it, so that every export agrees
        }
        is_compared = method_of(self._settings).measure == "comparison"
        names = [*COLUMNS, "order", "against"] if is_compared else COLUMNS
        for name in names:
            if name in self._responses:
                columns[name] = self._responses[name].array.take(response)
            elif name in self._labels:
                columns[name] = self._labels[name].array.take(labels)
        if (has_own_hrc := self._labels["hrc"].notna().to_numpy()[labels]).any():
            columns["hrc"][has_own_hrc] = self._labels["hrc"].array.take(labels[has_own_hrc])
        return pd.DataFrame({name: columns[name] for name in names}, copy=False)


def _read_votes(
    record: Record, keys: list[tuple[int, int]], progress: Progress
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The votes of the responses with these showings and subjects, oldest first, and their distinct labels.

    A vote's `response` is a position in `keys`, and its `labels` a row of the second table.
    """
    (last,) = record.execute("SELECT coalesce(max(id), 1) FROM votes").fetchone()
    cursor = record.execute(
        f'SELECT (showing << 32) + subject, "offset", score, json_array({", ".join(_LABELS)})'
        " FROM votes ORDER BY id"
    )
    wanted = pd.Index([(showing << 32) + subject for showing, subject in keys], dtype="int64")
    labels: dict[str, int] = {}
    batches: list[pd.DataFrame] = []
    is_more = True
    while is_more:
        progress("Reading the record", min(1, len(batches) * _BATCH / last))
        stored: npt.NDArray[Any] = np.fromiter(islice(cursor, _BATCH), _STORED)
        is_more = len(stored) == _BATCH
        codes, distinct = pd.factorize(stored["labels"])
        batch = pd.DataFrame(
            {
                "response": wanted.get_indexer(pd.Index(stored["response"])).astype("int32"),
                "labels": np.array([labels.setdefault(each, len(labels)) for each in distinct], "i4")[codes],
                "offset": stored["offset"],
                "score": stored["score"],
            }
        )
        batches.append(batch[batch["response"] >= 0])
    return pd.concat(batches, ignore_index=True), pd.DataFrame(map(json.loads, labels), columns=list(_LABELS))
