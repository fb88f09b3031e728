"""Seats whose sliders never moved, which may have been empty."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from midgrey.record import read
from midgrey.record.counting import Response
from midgrey.record.file import Record

_WIDEST_JITTER = 5.0
"""Of 100. A trace that spreads further within one clip has moved, and its readings need not be read."""


@dataclass(frozen=True)
class StillSeat:
    """A seat whose slider did not move from the first frame of a run to the last."""

    run: read.Run
    seat: int

    @property
    def subject(self) -> int:
        return self.run.seats[self.seat]

    @property
    def is_vouched_for(self) -> bool:
        """Whether the operator has said that the viewer sat there."""
        return self.seat in self.run.vouched

    def __str__(self) -> str:
        return f"The slider of seat {self.seat} (subject {self.subject}) never moved in {self.run.name}."


def still_seats(record: Record, all_responses: Iterable[Response]) -> list[StillSeat]:
    """The seats that never moved in a run that counts, the training included. A booklet has no slider."""
    has_moved: dict[tuple[int, int], bool] = defaultdict(bool)
    for each in all_responses:
        if each.viewer is not None and each.seat is not None and each.showing.trial.kind != "stabilization":
            # Without a movement, a vote that is not continuous is stored as missing.
            moved = each.spread > _WIDEST_JITTER if each.continuous else each.real > 0
            has_moved[each.showing.run, each.seat] |= moved
    suspects = sorted(place for place, moved in has_moved.items() if not moved)
    if not suspects:
        return []
    runs = {run.id: run for run in read.runs(record)}
    rows = record.execute("SELECT run, seat, max(time) FROM readings WHERE moved GROUP BY run, seat")
    last_moved = {(run, seat): time for run, seat, time in rows}
    return [
        StillSeat(runs[run], seat)
        for run, seat in suspects
        if not _is_on_paper(record, runs[run], seat)
        and last_moved.get((run, seat), float("-inf")) <= _first_frame_time(record, run)
    ]


def _is_on_paper(record: Record, run: read.Run, seat: int) -> bool:
    query = (
        "SELECT 1 FROM showings JOIN votes ON showing = showings.id"
        " WHERE run = ? AND subject = ? AND origin = 'paper'"
    )
    return record.execute(query, (run.id, run.stored_seats[seat])).fetchone() is not None


def _first_frame_time(record: Record, run: int) -> float:
    """Movements before it do not count: anyone may try a slider on the opening page. A tape has no frame log."""
    query = "SELECT min(actual) FROM frames WHERE showing = (SELECT min(id) FROM showings WHERE run = ?)"
    (time,) = record.execute(query, (run,)).fetchone()
    return float("-inf") if time is None else float(time)
