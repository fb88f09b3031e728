"""Corrections to what a run says about who sat there. Each is a row of its own, and the last one holds."""

import json
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from midgrey.record.file import Record

Kind = Literal["void", "unvoid", "reassign", "left", "present"]


@dataclass(frozen=True)
class Amendment:
    """One correction to a run. `details` names seats, so it means the same in every copy of a study.

    - `void` and `unvoid` take the run's votes out, and back in.
    - `reassign` has `seats`: who really sat in each seat that it names, or null where that seat was empty.
    - `left` has `seat` and `trial`: the first trial that the viewer there did not see, or null to undo that.
    - `present` has `seat`: the operator vouches that someone sat there, although the slider never moved.
    """

    at: datetime
    run: int
    kind: Kind
    details: dict[str, Any]
    reason: str

    @property
    def seats(self) -> dict[int, int | None]:
        """The seats that it gives to another viewer, or to nobody."""
        return {int(seat): subject for seat, subject in self.details.get("seats", {}).items()}

    @property
    def description(self) -> str:
        """What it says, in words that follow a run's name."""
        if self.kind == "reassign":
            return "; ".join(
                f"seat {seat} was empty" if subject is None else f"seat {seat} was taken by subject {subject}"
                for seat, subject in self.seats.items()
            )
        if self.kind == "left" and self.details["trial"] is None:
            return f"seat {self.details['seat']} was taken to the end"
        if self.kind == "left":
            return f"seat {self.details['seat']} was empty from trial {self.details['trial']} on"
        if self.kind == "present":
            return f"seat {self.details['seat']} was taken, although its slider never moved"
        return "voided" if self.kind == "void" else "counted again"


def amendments(record: Record) -> list[Amendment]:
    """Every amendment, in the order in which they apply."""
    rows = record.execute("SELECT at, run, kind, details, reason FROM amendments ORDER BY id")
    return [
        Amendment(datetime.fromisoformat(at), run, kind, json.loads(details), reason)
        for at, run, kind, details, reason in rows
    ]
