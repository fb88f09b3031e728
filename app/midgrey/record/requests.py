"""What a viewer played and scored in a trial whose clips play on request."""

from typing import Literal, NamedTuple

from midgrey.record import read, write
from midgrey.record.file import Record

Kind = Literal["play", "played to its end", "score"]


class Request(NamedTuple):
    """One act of a viewer's. `letter` is a version's, or the labelled reference's."""

    time: float
    kind: Kind
    letter: str
    score: float | None = None


def add_request(record: Record, showing: int, subject: int, request: Request) -> None:
    """Log an act in a showing."""
    write.add_row(record, "requests", showing, subject, *request)


def unfinished_requests(record: Record, showing: int, subject: int) -> list[Request]:
    """A viewer's acts on this showing's trial since they last finished it, oldest first."""
    showings = {each.id: each for each in read.showings(record)}
    runs = {run.id: run for run in read.runs(record)}
    rows = record.execute(
        "SELECT showing, subject, time, kind, letter, value FROM requests JOIN showings ON showings.id = showing"
        " WHERE trial = (SELECT trial FROM showings WHERE id = ?) ORDER BY requests.id",
        (showing,),
    )
    acts: list[Request] = []
    for earlier, stored, *request in rows:
        if _viewer(runs[showings[earlier].run], showings[earlier].trial.number, stored) == subject:
            acts = [] if showings[earlier].completed else [*acts, Request(*request)]
    return acts


REQUEST_COLUMNS = ("time", "viewer", "session", "trial", "source", "act", "letter", "hrc", "score")


def request_rows(record: Record) -> list[list[object]]:
    """Every act of every viewer, in `REQUEST_COLUMNS`."""
    rows = record.execute(
        "SELECT run, requests.at, subject, session, number, source, requests.kind, letter,"
        " CASE length(letter) WHEN 1 THEN json_extract(stimuli, '$[' || (unicode(letter) - 65) || ']') END, value"
        " FROM requests JOIN showings ON showings.id = showing JOIN trials ON trials.id = trial"
        " ORDER BY requests.id"
    )
    runs = {run.id: run for run in read.runs(record)}
    return [
        [at, viewer, session, trial, *rest]
        for run, at, stored, session, trial, *rest in rows
        if run in runs and (viewer := _viewer(runs[run], trial, stored))
    ]


def _viewer(run: read.Run, trial: int, stored_subject: int) -> int | None:
    """Whose act it really was. It is nobody's where the run is void, or the seat was empty."""
    return run.viewers_of(trial).get(run.seat_of_stored(stored_subject) or 0)
