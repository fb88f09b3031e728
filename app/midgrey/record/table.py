"""The one long table of votes that export and analysis read."""

import pandas as pd

from midgrey.record import read
from midgrey.record.file import Record
from midgrey.study.methods import method_of
from midgrey.study.settings import Settings
from midgrey.study.viewers import subject_number

COLUMNS = (
    "subject", "session", "trial", "kind", "source", "hrc", "shown", "offset", "score",
    "lab", "randomization", "viewer", "group", "seat", "simulated", "origin",
)  # fmt: skip


def votes_table(record: Record, settings: Settings, superseded: bool = False) -> pd.DataFrame:
    """The votes that count or, with `superseded`, those that a replay or a correction replaced.

    `subject` is the subject number, as text, and `viewer` the number enrolled. A missing vote's `score`
    is NaN, and `offset` is NA but in a continuous method. Comparisons have `against` as a last column.
    """
    votes = pd.read_sql_query(
        "SELECT subject AS viewer, trials.session, number AS trial, kind, source,"
        ' coalesce(votes.hrc, trials.hrc) AS hrc, shown, question, against, "offset", score,'
        f' randomization, "group", simulated, origin, showing, {read.PRECEDENCE} AS precedence'
        " FROM votes JOIN showings ON showings.id = showing"
        " JOIN runs ON runs.id = run JOIN trials ON trials.id = trial ORDER BY votes.id",
        record,
        dtype={"offset": "Int64", "score": "float64", "simulated": "bool"},
    )
    counted = votes.groupby(["viewer", "session", "trial"])["precedence"].transform("max")
    corrected = votes.duplicated(["viewer", "showing", "question", "offset"], keep="last")
    votes = votes[((votes["precedence"] == counted) & ~corrected) != superseded]
    viewers = read.viewers(record)
    votes = votes.assign(
        subject=votes["viewer"].map({each.subject: subject_number(each, settings) for each in viewers}),
        seat=votes["viewer"].map({each.subject: each.seat for each in viewers}),
        lab=settings.lab,
        score=votes["score"].round(1),  # as the .dat files have it, so that every export agrees
    )
    columns = [*COLUMNS, "against"] if method_of(settings).measure == "comparison" else list(COLUMNS)
    return votes.sort_values(["viewer", "session", "trial"], kind="stable", ignore_index=True)[columns]
