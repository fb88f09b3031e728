"""Putting a run right: voiding it, or saying who really sat there. Nothing is deleted, and all can be undone."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from midgrey.errors import MidgreyError
from midgrey.record import read, write
from midgrey.record.counting import responses
from midgrey.record.file import Record, exclusive, reading, writing
from midgrey.record.run import Run
from midgrey.record.stillness import StillSeat, still_seats
from midgrey.study.folder import Study
from midgrey.study.plan import TRAINING
from midgrey.tasks.run.proposal import Proposal, propose
from midgrey.words import listed


def propose_voiding(study: Study, run_id: int, void: bool = True) -> Proposal:
    """Propose to take a run's votes out or, with `void` false, back in."""
    with reading(study.folder) as record:
        run = _run(record, run_id)
        if run.void == void:
            raise MidgreyError(f"Run {run.id} is {'void already' if void else 'not void'}. Check its number.")
        return propose(record, run, "void" if void else "unvoid", {})


def propose_reassigning(study: Study, run_id: int, moves: Iterable[tuple[int, int | None]]) -> Proposal:
    """Propose to give the votes of some subjects to others. None stands for nobody: that seat was empty."""
    with reading(study.folder) as record:
        run, seats = _run(record, run_id), dict[int, int | None]()
        for named, real in moves:
            if (seat := _seat(run, named, may_be_empty=True)) in seats:
                raise MidgreyError(f"Subject {named}'s votes are given away twice. Name one viewer for them.")
            seats[seat] = real
        if not (changed := _changed_seats(run, seats)):
            raise MidgreyError(f"Run {run.id} has those viewers in those seats already.")
        return propose(record, run, "reassign", {"seats": changed})


def propose_sitters(
    study: Study, run: Run, seats: Mapping[int, int | None], left: Mapping[int, int | None]
) -> list[Proposal]:
    """Propose whatever makes a run agree with who sat in each seat, and with the trial before which they left."""
    with reading(study.folder) as record:
        changed = _changed_seats(run, seats)
        return [
            *([propose(record, run, "reassign", {"seats": changed})] if changed else []),
            *(
                propose(record, run, "left", {"seat": seat, "trial": trial})
                for seat, trial in left.items()
                if trial != run.left.get(seat)
            ),
        ]


def propose_leaving(study: Study, run_id: int, subject: int, trial: int | None) -> Proposal:
    """Propose that a viewer left before this trial, and keeps only the earlier votes. None undoes that."""
    with reading(study.folder) as record:
        run = _run(record, run_id)
        shown = sorted({each.trial.number for each in read.showings(record) if each.run == run.id})
        if trial is not None and trial not in shown:
            raise MidgreyError(
                f"Run {run.id} did not show trial {trial}. It showed {listed(shown, 20) or 'none'}."
            )
        return propose(record, run, "left", {"seat": _seat(run, subject), "trial": trial})


def propose_vouching(study: Study, run_id: int, subject: int) -> Proposal:
    """Propose that a viewer did sit in a run, although their slider never moved."""
    with reading(study.folder) as record:
        run = _run(record, run_id)
        return propose(record, run, "present", {"seat": _seat(run, subject)})


def amend(study: Study, proposals: Sequence[Proposal], reason: str = "") -> None:
    """Store all of these amendments, or none. It is refused if the votes have changed since they were proposed."""
    with exclusive(study.folder), writing(study.folder) as record:
        for each in proposals:
            run = _run(record, each.run.id)
            now = propose(record, run, each.amendment.kind, each.amendment.details)
            if run != each.run or now.replaced != each.replaced:
                raise MidgreyError(f"Run {run.id} or its viewers' votes have changed meanwhile. Try again.")
        for each in proposals:
            write.add_amendment(
                record, each.run.id, each.amendment.kind, each.amendment.details, reason.strip()
            )


def answer_for_still_seat(study: Study, still: StillSeat, was_empty: bool) -> None:
    """Say whether a seat that never moved was empty. If it was still in the training too, the same holds there."""
    if not was_empty:
        amend(study, [propose_vouching(study, still.run.id, still.subject)])
        return
    with reading(study.folder) as record:
        training = _training_before(still.run, read.runs(record))
        was_still = training and StillSeat(training, still.seat) in still_seats(record, responses(record))
    runs = [training, still.run] if training and was_still else [still.run]
    proposals = [propose_reassigning(study, run.id, [(still.subject, None)]) for run in runs]
    amend(study, proposals, "its slider never moved")


def training_note(proposal: Proposal, runs: Sequence[Run]) -> str:
    """A reminder that the same mistake may hold for the training, which is a run of its own."""
    training = _training_before(proposal.run, runs)
    if training is None or proposal.amendment.kind not in ("void", "reassign"):
        return ""
    return f"The training before it is run {training.id}, which is unchanged."


def _training_before(run: Run, runs: Sequence[Run]) -> Run | None:
    """The training that led straight into this run, if it still names the same viewers."""
    earlier = next((each for each in runs if each.id == run.id - 1), None)
    is_same = earlier and earlier.session == TRAINING and not earlier.void and earlier.seats == run.seats
    return earlier if is_same else None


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


def _changed_seats(run: Run, seats: Mapping[int, int | None]) -> dict[int, int | None]:
    """Those of these seats that the run has otherwise. Raises if someone would have two."""
    changed = {seat: subject for seat, subject in sorted(seats.items()) if subject != run.seats.get(seat)}
    sitters = Counter(each for each in (run.seats | changed).values() if each is not None)
    if twice := [subject for subject, count in sitters.items() if count > 1]:
        raise MidgreyError(
            f"Subject {twice[0]} would have two seats in run {run.id}. Say too who sat in their own seat, or "
            "that it was empty."
        )
    return changed
