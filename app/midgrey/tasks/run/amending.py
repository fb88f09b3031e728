"""Putting a run right: voiding it, or saying who really sat there. Nothing is deleted, and all can be undone."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from midgrey.errors import MidgreyError
from midgrey.record import read, write
from midgrey.record.amendments import Amendment, Kind
from midgrey.record.attendance import attendance
from midgrey.record.counting import Response, counting, responses
from midgrey.record.file import Record, exclusive, reading, writing
from midgrey.record.run import Run
from midgrey.study.folder import Study
from midgrey.study.plan import TRAINING
from midgrey.words import counted, listed


@dataclass(frozen=True)
class Proposal:
    """An amendment that has been checked and not yet stored, and what it would do to the votes that count."""

    run: Run
    amendment: Amendment
    taken_out: dict[int, int]
    """For each subject, how many of the run's votes would be theirs no more."""
    replaced: dict[int, int]
    """For each subject, how many votes would give way to others on the same trials."""

    @property
    def question(self) -> str:
        """What the operator must agree to first, or nothing where no vote is replaced."""
        return f"This will replace {votes_of(self.replaced)}." if self.replaced else ""

    def __str__(self) -> str:
        loss = f" That takes out {votes_of(self.taken_out)}." if self.taken_out else ""
        return f"{self.run.name.capitalize()}: {self.amendment.description}.{loss}"


def votes_of(counts: Mapping[int, int]) -> str:
    """Whose votes and how many, such as "12 votes of subject 1 and 1 vote of subject 2"."""
    return listed(
        (f"{counted(n, 'vote')} of subject {who}" for who, n in sorted(counts.items())), len(counts)
    )


def propose_voiding(study: Study, run_id: int, void: bool = True) -> Proposal:
    """Propose to take a run's votes out or, with `void` false, back in."""
    with reading(study.folder) as record:
        run = _run(record, run_id)
        if run.void == void:
            raise MidgreyError(f"Run {run.id} is {'void already' if void else 'not void'}. Check its number.")
        return _proposal(record, run, "void" if void else "unvoid", {})


def propose_reassigning(study: Study, run_id: int, moves: Iterable[tuple[int, int | None]]) -> Proposal:
    """Propose to give the votes of some subjects to others. None stands for nobody: that seat was empty."""
    with reading(study.folder) as record:
        run, seats = _run(record, run_id), dict[int, int | None]()
        for named, real in moves:
            if (seat := _seat(run, named, may_be_empty=True)) in seats:
                raise MidgreyError(f"Subject {named}'s votes are given away twice. Name one viewer for them.")
            seats[seat] = real
        changed = {seat: real for seat, real in sorted(seats.items()) if real != run.seats.get(seat)}
        if not changed:
            raise MidgreyError(f"Run {run.id} has those viewers in those seats already.")
        sitters = Counter(each for each in (run.seats | changed).values() if each is not None)
        if twice := [subject for subject, count in sitters.items() if count > 1]:
            raise MidgreyError(
                f"Subject {twice[0]} would have two seats in run {run.id}. Say too who sat in their own seat, or "
                "that it was empty."
            )
        return _proposal(record, run, "reassign", {"seats": changed})


def propose_leaving(study: Study, run_id: int, subject: int, trial: int | None) -> Proposal:
    """Propose that a viewer left before this trial, and keeps only the earlier votes. None undoes that."""
    with reading(study.folder) as record:
        run = _run(record, run_id)
        shown = sorted({each.trial.number for each in read.showings(record) if each.run == run.id})
        if trial is not None and trial not in shown:
            raise MidgreyError(
                f"Run {run.id} did not show trial {trial}. It showed {listed(shown, 20) or 'none'}."
            )
        return _proposal(record, run, "left", {"seat": _seat(run, subject), "trial": trial})


def propose_vouching(study: Study, run_id: int, subject: int) -> Proposal:
    """Propose that a viewer did sit in a run, although their slider never moved."""
    with reading(study.folder) as record:
        run = _run(record, run_id)
        return _proposal(record, run, "present", {"seat": _seat(run, subject)})


def amend(study: Study, proposals: Sequence[Proposal], reason: str = "") -> None:
    """Store all of these amendments, or none. It is refused if the votes have changed since they were proposed."""
    with exclusive(study.folder), writing(study.folder) as record:
        for each in proposals:
            run = _run(record, each.run.id)
            now = _proposal(record, run, each.amendment.kind, each.amendment.details)
            if run != each.run or now.replaced != each.replaced:
                raise MidgreyError(f"Run {run.id} or its viewers' votes have changed meanwhile. Try again.")
        for each in proposals:
            write.add_amendment(
                record, each.run.id, each.amendment.kind, each.amendment.details, reason.strip()
            )


def training_before(run: Run, runs: Sequence[Run]) -> Run | None:
    """The training that led straight into this run, if it still names the viewers that this run began with."""
    earlier = next((each for each in runs if each.id == run.id - 1), None)
    if earlier and earlier.session == TRAINING and not earlier.void and earlier.seats == run.stored_seats:
        return earlier
    return None


def _run(record: Record, run_id: int) -> Run:
    runs = {run.id: run for run in read.runs(record)}
    if run_id not in runs:
        known = f"Its runs are {listed(runs)}." if runs else "Nothing has been played yet."
        raise MidgreyError(f"This study has no run {run_id}. {known}")
    return runs[run_id]


def _seat(run: Run, subject: int, may_be_empty: bool = False) -> int:
    """A subject's seat. One that was declared empty goes by the subject that the run was begun with."""
    emptied = {
        each: seat for seat, each in run.stored_seats.items() if may_be_empty and seat not in run.seats
    }
    seats = emptied | {each: seat for seat, each in run.seats.items()}
    if subject not in seats:
        raise MidgreyError(
            f"Subject {subject} has no seat in {run.name}. Its subjects are {listed(seats, len(seats)) or 'none'}."
        )
    return seats[subject]


def _proposal(record: Record, run: Run, kind: Kind, details: dict[str, Any]) -> Proposal:
    amendment = Amendment(datetime.now().astimezone(), run.id, kind, details, "")
    amended = run.amended(amendment)
    _require_fitting_viewers(record, run, amended)
    before = [each for each in responses(record) if each.showing.trial.kind != "stabilization"]
    after = [
        each._replace(viewer=amended.viewers_of(each.showing.trial.number).get(each.seat or 0))
        if each.showing.run == run.id
        else each
        for each in before
    ]
    counted_before, counted_after = _counted(before), _counted(after)
    taken_out, replaced = Counter[int](), Counter[int]()
    for old, new in zip(before, after, strict=True):
        if old.real and _key(old) in counted_before and _key(old) not in counted_after:
            if new.viewer is not None:
                replaced[new.viewer] += old.real
            elif old.viewer is not None:
                taken_out[old.viewer] += old.real
    return Proposal(run, amendment, dict(taken_out), dict(replaced))


def _key(response: Response) -> tuple[int, int]:
    return response.showing.id, response.stored_subject


def _counted(candidates: Iterable[Response]) -> set[tuple[int, int]]:
    return {_key(each) for own in counting(candidates).values() for each in own}


def _require_fitting_viewers(record: Record, run: Run, amended: Run) -> None:
    """Raise unless whoever gains the run's votes is enrolled, and has voted in no other order of trials."""
    gaining = set(amended.viewers_of(0).values()) - set(run.viewers_of(0).values())
    newcomers = set(amended.seats.values()) - set(run.seats.values())
    if strangers := (gaining | newcomers) - {each.subject for each in read.viewers(record)}:
        raise MidgreyError(
            f"Subject {min(strangers)} is not enrolled. Check the number, or enrol them first."
        )
    orders = {each.trial.randomization for each in read.showings(record) if each.run == run.id}
    sat = attendance(record)
    for subject in sorted(gaining) if orders and run.session != TRAINING else ():
        others = {
            showing.run
            for showing, _ in sat[subject].showings
            if showing.trial.session != TRAINING and showing.trial.randomization not in orders
        }
        if others:
            raise MidgreyError(
                f"Subject {subject} has other trials, of another randomization, in run {listed(sorted(others))}, "
                f"so the votes of run {run.id} cannot join theirs. Void whichever is not to count. If two groups "
                "were mixed up, void one's runs, reassign them all, and undo the voiding."
            )
