"""The one long table of votes that export and analysis read."""

import pandas as pd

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


def votes_table(record: Record, settings: Settings, superseded: bool = False) -> pd.DataFrame:
    """The votes that count or, with `superseded`, those that were replaced or that an amendment took out.

    `subject` is the subject number, as text, and `viewer` the number enrolled. `group` and `seat` say where
    the vote was cast. A missing vote's `score` is NaN, and `offset` is NA but in a continuous method.
    Comparisons end in `order`, which is SP where `hrc` came second, and `against`.
    """
    showings = read.showings(record)
    given = responses(record, showings)
    sat = attendance_in(read.runs(record), showings, given)
    counted = {(each.showing.id, each.stored_subject) for own in sat.values() for each in own.responses}
    owners = pd.DataFrame(
        [
            (*key, each.viewer or each.stored_subject, each.seat or 0, key in counted)
            for each in given
            for key in [(each.showing.id, each.stored_subject)]
        ],
        columns=["showing", "stored", "viewer", "seat", "counts"],
    ).astype("int64")
    votes = pd.read_sql_query(
        "SELECT subject AS stored, trials.session, number AS trial, kind, source,"
        ' coalesce(votes.hrc, trials.hrc) AS hrc, shown, question, against, "offset", score,'
        ' randomization, "group", simulated, origin, "order", showing'
        " FROM votes JOIN showings ON showings.id = showing"
        " JOIN runs ON runs.id = run JOIN trials ON trials.id = trial ORDER BY votes.id",
        record,
        dtype={
            "stored": "int64",
            "showing": "int64",
            "offset": "Int64",
            "score": "float64",
            "simulated": "bool",
        },
    ).merge(owners, on=["showing", "stored"])
    corrected = votes.duplicated(["stored", "showing", "question", "offset"], keep="last")
    votes = votes[((votes["counts"] == 1) & ~corrected) != superseded]
    numbers = {each.subject: sat[each.subject].number(each, settings) for each in read.viewers(record)}
    votes = votes.assign(
        subject=votes["viewer"].map(numbers),
        lab=settings.lab,
        score=votes["score"].round(1),  # as the .dat files have it, so that every export agrees
    )
    columns = [*COLUMNS, "order", "against"] if method_of(settings).measure == "comparison" else list(COLUMNS)
    return votes.sort_values(["viewer", "session", "trial"], kind="stable", ignore_index=True)[columns]
