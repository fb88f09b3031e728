"""Checking an amendment before it is stored, and working out whose votes it would touch."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from midgrey.errors import MidgreyError
from midgrey.record import read
from midgrey.record.amendments import Amendment, Kind
from midgrey.record.attendance import attendance
from midgrey.record.counting import Response, counting, responses
from midgrey.record.file import Record
from midgrey.record.run import Run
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


def propose(record: Record, run: Run, kind: Kind, details: dict[str, Any]) -> Proposal:
    """Check an amendment to a run, and count the votes that it would take out or replace."""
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
