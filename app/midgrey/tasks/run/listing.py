"""The list of a study's runs, as the operator sees it."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from midgrey.record import read
from midgrey.record.amendments import Amendment, amendments
from midgrey.record.counting import counting, responses
from midgrey.record.file import reading
from midgrey.record.run import Run
from midgrey.record.stillness import still_seats
from midgrey.study.folder import Study

HEADINGS = ("Run", "When", "Group", "Session", "Seat: subject", "Trials", "Votes", "Notes")


@dataclass(frozen=True)
class ListedRun:
    """A run, with what it showed and what has been said of it since."""

    run: Run
    trials: tuple[int, ...]
    """The numbers of the trials that it showed to their end."""
    votes: int
    """The real votes that it holds, and that count."""
    still: tuple[int, ...]
    """The seats whose sliders never moved."""
    amendments: tuple[Amendment, ...]

    @property
    def cells(self) -> tuple[object, ...]:
        """Its row in the list of runs, under `HEADINGS`."""
        run = self.run
        place = run.id, f"{run.at:%Y-%m-%d %H:%M}", run.group, run.session or "training"
        return *place, self.seating, len(self.trials), self.votes, self.notes

    @property
    def seating(self) -> str:
        """Each seat and its subject, such as "1: 7; 2: empty"."""
        return "; ".join(
            f"{seat}: {self.run.seats.get(seat, 'empty')}" for seat in sorted(self.run.stored_seats)
        )

    @property
    def notes(self) -> str:
        """All that sets it apart from an ordinary run."""
        run = self.run
        notes = ["void"] if run.void else []
        notes += ["make-up"] if run.is_make_up else []
        notes += ["reassigned"] if run.seats != run.stored_seats else []
        notes += [f"seat {seat} left before trial {trial}" for seat, trial in run.left.items()]
        return "; ".join([*notes, *(f"seat {seat} never moved" for seat in self.still)])


def list_runs(study: Study) -> list[ListedRun]:
    """Every run of a study, oldest first."""
    with reading(study.folder) as record:
        runs, showings, amended = read.runs(record), read.showings(record), amendments(record)
        given = responses(record, showings)
        still = still_seats(record, given)
    trials, votes = defaultdict[int, set[int]](set), Counter[int]()
    for showing in showings:
        if showing.completed:
            trials[showing.run].add(showing.trial.number)
    for own in counting(given).values():
        for response in own:
            votes[response.showing.run] += response.real
    return [
        ListedRun(
            run,
            tuple(sorted(trials[run.id])),
            votes[run.id],
            tuple(each.seat for each in still if each.run.id == run.id),
            tuple(each for each in amended if each.run == run.id),
        )
        for run in runs
    ]
