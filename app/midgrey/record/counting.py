"""Which votes count, and for whom. Export, analysis, status and the booklets all ask here."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from midgrey.record import read
from midgrey.record.file import Record

_TALLY = "count(score), count(*) - count(score), coalesce(max(score) - min(score), 0)"


class Response(NamedTuple):
    """The votes that one seat gave on one showing, after any corrections."""

    showing: read.Showing
    stored_subject: int
    """The number that its rows of votes bear."""
    seat: int | None
    viewer: int | None
    """Whose votes they are. None where the run is void, or the seat was empty."""
    real: int
    missing: int
    spread: float
    """Its highest score less its lowest."""
    continuous: bool

    @property
    def failed(self) -> bool:
        """Whether the viewer failed to vote. A gap in a continuous trace is no failure."""
        return self.missing > 0 and not self.continuous

    @property
    def rank(self) -> tuple[bool, int, int]:
        """Of a viewer's responses to a trial, the one of the highest rank counts.

        Fewer missing votes come first, so that a missing vote never replaces a real one. A response counts
        whole: neither a pair of marks nor a trace is pieced together from two showings.
        """
        return self.real > 0, -self.missing, self.showing.precedence


def responses(record: Record, showings: Iterable[read.Showing] | None = None) -> list[Response]:
    """Every response in the record, whether it counts or not. Pass `read.showings` if it is at hand."""
    runs = {run.id: run for run in read.runs(record)}
    by_id = {each.id: each for each in (read.showings(record) if showings is None else showings)}
    found = []
    for showing_id, stored, real, missing, spread, continuous in _tallies(record):
        if showing := by_id.get(showing_id):
            seat = runs[showing.run].seat_of_stored(stored)
            viewer = None if seat is None else showing.seats.get(seat)
            found.append(Response(showing, stored, seat, viewer, real, missing, spread, continuous))
    return found


def counting(candidates: Iterable[Response]) -> dict[int, list[Response]]:
    """For each viewer, the responses that count: one for each trial that they were asked about."""
    best: dict[int, dict[tuple[int, int, int], Response]] = {}
    for each in candidates:
        if each.viewer is not None:
            trial, own = each.showing.trial, best.setdefault(each.viewer, {})
            key = trial.randomization, trial.session, trial.number
            if key not in own or each.rank > own[key].rank:
                own[key] = each
    return {viewer: list(own.values()) for viewer, own in best.items()}


def failed_votes(record: Record, session: int) -> dict[int, set[int]]:
    """For each subject, the numbers of the session's test trials on which they have failed to vote."""
    showings = [s for s in read.showings(record) if s.trial.session == session and s.trial.kind == "test"]
    failed = {
        viewer: {each.showing.trial.number for each in own if each.failed}
        for viewer, own in counting(responses(record, showings)).items()
    }
    return {viewer: numbers for viewer, numbers in failed.items() if numbers}


def _tallies(record: Record) -> Iterator[tuple[int, int, int, int, float, bool]]:
    """Count the votes by showing and subject. Corrections are rare, so only they get the slower query."""
    rows = record.execute(
        f'SELECT showing, subject, {_TALLY}, max("offset"), count(DISTINCT question) FROM votes'
        " GROUP BY showing, subject"
    ).fetchall()
    for showing, subject, real, missing, spread, samples, questions in rows:
        if real + missing > questions * (samples or 1):
            real, missing, spread = record.execute(
                f"SELECT {_TALLY} FROM votes WHERE id IN"
                ' (SELECT max(id) FROM votes WHERE showing = ? AND subject = ? GROUP BY question, "offset")',
                (showing, subject),
            ).fetchone()
        yield showing, subject, real, missing, spread, samples is not None
