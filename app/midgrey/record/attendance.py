"""What each viewer really sat through: which trials, in which order and seat, and on which day."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from midgrey.record import read
from midgrey.record.counting import Response, counting, responses
from midgrey.record.file import Record
from midgrey.study.plan import TRAINING
from midgrey.study.settings import Settings
from midgrey.study.viewers import Viewer, subject_number


@dataclass
class Attendance:
    """One viewer's part in a study. Void runs, and seats that were empty, are no part of it."""

    showings: list[tuple[read.Showing, int]] = field(default_factory=list)
    """Each showing that they saw to its end or voted on, with their seat. The oldest run comes first."""
    responses: list[Response] = field(default_factory=list)
    """Those that count."""
    first_day: date | None = None

    @property
    def randomization(self) -> int | None:
        """The order of trials that they have begun. None until they have seen more than the training."""
        return self._after_training[0][0].trial.randomization if self._after_training else None

    @property
    def sessions(self) -> tuple[int, ...]:
        """The sessions that they have begun, in the order in which they did."""
        return tuple(dict.fromkeys(showing.trial.session for showing, _ in self._after_training))

    @property
    def seat(self) -> int | None:
        """The seat from which they saw the most trials."""
        seats = Counter(seat for _, seat in self._after_training)
        return seats.most_common(1)[0][0] if seats else None

    def number(self, viewer: Viewer, settings: Settings) -> str:
        """Their subject number, which says the order of sessions and the seat that they really had."""
        return subject_number(viewer, settings, self.sessions, self.seat)

    @cached_property
    def _after_training(self) -> list[tuple[read.Showing, int]]:
        return [each for each in self.showings if each[0].trial.session != TRAINING]


def attendance(record: Record) -> defaultdict[int, Attendance]:
    """Each subject's attendance, which is empty for one who has not sat yet."""
    showings = read.showings(record)
    return attendance_in(read.runs(record), showings, responses(record, showings))


def attendance_in(
    runs: Iterable[read.Run], showings: Iterable[read.Showing], all_responses: list[Response]
) -> defaultdict[int, Attendance]:
    """Like `attendance`, from what has been read already."""
    began = {run.id: run.at for run in runs}
    voted = {(each.showing.id, each.seat) for each in all_responses if not each.showing.completed}
    found: defaultdict[int, Attendance] = defaultdict(Attendance)
    for showing in sorted(showings, key=lambda each: began[each.run]):  # a merged run may be the older
        for seat, subject in showing.seats.items():
            if showing.completed or (showing.id, seat) in voted:
                own = found[subject]
                own.showings.append((showing, seat))
                own.first_day = own.first_day or began[showing.run].date()
    for subject, counted in counting(all_responses).items():
        found[subject].responses = counted
    return found
