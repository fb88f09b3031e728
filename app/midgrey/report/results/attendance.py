"""What the report says of who sat there: sliders that never moved, and the runs that were put right."""

from collections.abc import Sequence

import pandas as pd

from midgrey.record import read
from midgrey.record.amendments import amendments
from midgrey.record.counting import responses
from midgrey.record.file import Record
from midgrey.record.stillness import StillSeat, still_seats
from midgrey.report.results.document import Block, Table
from midgrey.report.results.tabulating import table_of
from midgrey.study.plan import TRAINING


def attendance_account(record: Record, study_name: str) -> tuple[list[Block], list[str]]:
    """The report's tables of still sliders and of amendments, and a caution for each still slider."""
    runs = {run.id: run for run in read.runs(record)}
    still = [each for each in still_seats(record, responses(record)) if each.run.session != TRAINING]
    amended = [
        (
            f"{each.at.astimezone():%Y-%m-%d %H:%M}",
            run.name.capitalize(),
            _begun_with(run),
            each.description,
            each.reason,
        )
        for each in amendments(record)
        if (run := runs.get(each.run))
    ]
    blocks: list[Block] = []
    if still:
        rows = [
            (each.run.name.capitalize(), str(each.seat), str(each.subject), _verdict(each)) for each in still
        ]
        blocks.append(
            _table("Sliders that never moved", ("Run", "Seat", "Subject", "The operator's word"), rows)
        )
    if amended:
        headings = ("When", "Run", "Begun with (seat: subject)", "Amendment", "Reason")
        blocks.append(_table("Amendments to the runs", headings, amended))
    return blocks, [f"{study_name}: {each} {_verdict(each)}" for each in still]


def _verdict(seat: StillSeat) -> str:
    if seat.is_vouched_for:
        return "The operator confirms that the viewer sat there."
    return "The operator has not said whether the seat was empty."


def _begun_with(run: read.Run) -> str:
    return "; ".join(f"{seat}: {subject}" for seat, subject in run.stored_seats.items())


def _table(title: str, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> Table:
    return table_of(title, pd.DataFrame(rows, columns=list(headings)), {each: each for each in headings})
