"""What a viewer played and scored in a trial whose clips play on request."""

from typing import Literal, NamedTuple

from midgrey.record import write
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
    rows = record.execute(
        "WITH own AS (SELECT requests.* FROM requests JOIN showings ON showings.id = showing"
        "  WHERE subject = ? AND trial = (SELECT trial FROM showings WHERE id = ?))"
        " SELECT time, kind, letter, value FROM own"
        " WHERE showing > (SELECT coalesce(max(showing), 0) FROM own JOIN completions USING (showing)) ORDER BY id",
        (subject, showing),
    )
    return [Request(*row) for row in rows]


REQUEST_COLUMNS = ("time", "viewer", "session", "trial", "source", "act", "letter", "hrc", "score")


def request_rows(record: Record) -> list[list[object]]:
    """Every act of every viewer, in `REQUEST_COLUMNS`."""
    rows = record.execute(
        "SELECT requests.at, subject, session, number, source, requests.kind, letter,"
        " CASE length(letter) WHEN 1 THEN json_extract(stimuli, '$[' || (unicode(letter) - 65) || ']') END, value"
        " FROM requests JOIN showings ON showings.id = showing JOIN trials ON trials.id = trial"
        " ORDER BY requests.id"
    )
    return [list(row) for row in rows]
