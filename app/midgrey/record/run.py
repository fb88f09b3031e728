"""A run, and who really sat in it."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import Any

from midgrey.record.amendments import Amendment
from midgrey.study.plan import session_name


@dataclass(frozen=True)
class Run:
    """One start of the presenter, as its amendments leave it. docs/files.md lists the keys of `details`."""

    id: int
    at: datetime
    group: int
    session: int
    simulated: bool
    seats: dict[int, int]
    """The subject who really sat in each seat."""
    details: dict[str, Any]
    stored_seats: dict[int, int]
    """The subject in each seat as the run was begun. Its rows of votes bear these numbers, whoever cast them."""
    void: bool = False
    left: dict[int, int] = field(default_factory=dict)
    """For each seat whose viewer left early, the first trial that they did not see."""
    vouched: frozenset[int] = frozenset()
    """The seats that the operator says were taken, although their sliders never moved."""

    @property
    def name(self) -> str:
        return f"run {self.id} (group {self.group}, {session_name(self.session)})"

    @property
    def is_make_up(self) -> bool:
        """Whether it was for some viewers only, and so takes their group no further."""
        return bool(self.details.get("make_up"))

    def viewers_of(self, trial: int) -> dict[int, int]:
        """The subject in each seat for whom this run's showing of a trial counts."""
        if self.void:
            return {}
        if not self.left:
            return self.seats
        return {seat: each for seat, each in self.seats.items() if trial < self.left.get(seat, trial + 1)}

    def seat_of_stored(self, stored_subject: int) -> int | None:
        """The seat that the votes stored under this subject came from."""
        return self._seats_by_stored_subject.get(stored_subject)

    def stored_subject(self, subject: int) -> int | None:
        """The number under which this viewer's votes are stored, or None if they did not sit here."""
        return next((self.stored_seats[seat] for seat, each in self.seats.items() if each == subject), None)

    def amended(self, amendment: Amendment) -> "Run":
        """The run after one more amendment."""
        if amendment.kind == "reassign":
            seats = sorted((self.seats | amendment.seats).items())
            taken = {seat: each for seat, each in seats if each is not None and seat in self.stored_seats}
            return replace(self, seats=taken)
        if amendment.kind == "left":
            left = self.left | {amendment.details["seat"]: amendment.details["trial"]}
            return replace(self, left={seat: trial for seat, trial in left.items() if trial is not None})
        if amendment.kind == "present":
            return replace(self, vouched=self.vouched | {amendment.details["seat"]})
        return replace(self, void=amendment.kind == "void")

    @cached_property
    def _seats_by_stored_subject(self) -> dict[int, int]:
        return {subject: seat for seat, subject in self.stored_seats.items()}
