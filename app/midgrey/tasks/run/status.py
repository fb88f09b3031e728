"""Who has seen what, and what is left."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from midgrey.errors import MidgreyError
from midgrey.record import read
from midgrey.record.attendance import Attendance, attendance_in
from midgrey.record.backups import backup_trouble
from midgrey.record.counting import responses
from midgrey.record.file import is_locked, reading
from midgrey.record.sound_faults import sound_faults
from midgrey.record.stillness import StillSeat, still_seats
from midgrey.study.folder import Study
from midgrey.study.plan import TRAINING
from midgrey.study.settings import Settings
from midgrey.study.viewers import Viewer, ordering, screening_failures
from midgrey.tasks.plan.planning import as_voted, current_plan
from midgrey.tasks.run.course import Course, CourseReader
from midgrey.tasks.run.course import SessionStatus as SessionStatus


@dataclass(frozen=True)
class GroupStatus(Course):
    """One group's seats, and how far it has come. It goes on without a viewer who is absent."""

    group: int
    seats: dict[int, int]
    """The subject who is enrolled in each seat."""


@dataclass(frozen=True)
class ViewerStatus:
    """How far one viewer has come, and whether their votes count."""

    viewer: Viewer
    number: str
    voted: int
    """Test trials with a whole vote."""
    problems: tuple[str, ...]
    """Why the viewer does not count: the screening at enrolment, or too many failed votes."""
    finished: bool
    course: Course
    missed: tuple[int, ...]
    """The sessions that their group has finished and they have not. Each needs a make-up sitting."""
    unanswered: dict[int, frozenset[int]]
    """In each session, the trials that they saw and that lack a vote."""
    votes: dict[tuple[int, int], int]
    """How many real votes count, by session and trial. A showing again would replace them."""


@dataclass(frozen=True)
class Status:
    """How far a study has come, by group and by viewer."""

    planned: bool
    frozen: bool
    simulated: bool
    running: bool
    tests: int
    """Test trials for each viewer."""
    groups: tuple[GroupStatus, ...]
    viewers: tuple[ViewerStatus, ...]
    needed: int
    warnings: tuple[str, ...]
    still_seats: tuple[StillSeat, ...] = ()
    """The seats that never moved in a session, and that the operator has yet to say were taken or empty."""
    runs: tuple[read.Run, ...] = ()

    def group(self, number: int) -> GroupStatus:
        """The group of this number. Raises if no viewer is in it."""
        for each in self.groups:
            if each.group == number:
                return each
        known = f"The groups are {', '.join(str(each.group) for each in self.groups)}."
        raise MidgreyError(
            f"No viewer is in group {number}. {known if self.groups else 'Add some with `midgrey enroll`.'}"
        )

    def viewer(self, subject: int) -> ViewerStatus:
        """The viewer who is enrolled under this number. Raises if there is none."""
        if subject in self._by_subject:
            return self._by_subject[subject]
        raise MidgreyError(f"Subject {subject} is not enrolled. Check the number, or enrol them first.")

    @cached_property
    def _by_subject(self) -> dict[int, ViewerStatus]:
        return {each.viewer.subject: each for each in self.viewers}

    @property
    def to_enroll(self) -> int:
        """How many more valid viewers the test plan asks for, if all those enrolled finish."""
        return max(0, self.needed - sum(not each.problems for each in self.viewers))

    @property
    def valid(self) -> int:
        """Viewers who have finished and count, before the statistical screening."""
        return sum(each.finished and not each.problems for each in self.viewers)


def study_status(study: Study) -> Status:
    """Read from a study's record who has seen what, and what is left."""
    study, warnings = as_voted(study)
    warnings += filter(None, [backup_trouble(study.folder)])
    plan, settings = current_plan(study), study.settings
    with reading(study.folder) as record:
        viewers, simulated = read.viewers(record), read.is_simulated(record)
        runs, showings = read.runs(record), read.showings(record) if plan else []
        reader = CourseReader(
            plan,
            settings,
            read.showings_with_drops(record),
            set(read.wrong_lengths(record)),
            set(sound_faults(record)),
        )
        given = responses(record, showings)
        still = still_seats(record, given)
    sat = attendance_in(runs, showings, given)
    members: dict[int, list[Viewer]] = defaultdict(list)
    for viewer in sorted(viewers, key=lambda each: (each.group, each.seat)):
        members[viewer.group].append(viewer)
    owners = _owners(runs, viewers)
    groups = {group: _group(each, sat, owners, reader) for group, each in members.items()}
    statuses = {v.subject: _viewer(v, groups[v.group], sat[v.subject], reader, settings) for v in viewers}
    return Status(
        planned=plan is not None,
        frozen=simulated is not None,
        simulated=bool(simulated),
        running=is_locked(study.folder),
        tests=sum(t.kind == "test" and t.randomization == 1 for t in plan.trials) if plan else 0,
        groups=tuple(_with_flags_of(g, [statuses[s] for s in g.seats.values()]) for g in groups.values()),
        viewers=tuple(statuses.values()),
        needed=settings.viewers.needed,
        warnings=tuple(warnings),
        still_seats=tuple(each for each in still if each.run.session != TRAINING and not each.is_vouched_for),
        runs=tuple(runs),
    )


def _owners(runs: Sequence[read.Run], viewers: Sequence[Viewer]) -> dict[int, int]:
    """The group that each run took further: its own or, if none of that group sat there, the one that did."""
    group_of, owners = {each.subject: each.group for each in viewers}, {}
    for run in runs:
        groups = [group_of[subject] for subject in run.seats.values() if subject in group_of]
        if groups and not run.is_make_up and (run.group in groups or run.seats != run.stored_seats):
            owners[run.id] = run.group if run.group in groups else Counter(groups).most_common(1)[0][0]
    return owners


def _group(
    members: Sequence[Viewer], sat: Mapping[int, Attendance], owners: Mapping[int, int], reader: CourseReader
) -> GroupStatus:
    """A group has seen what it saw together, and what all its members have seen apart."""
    group, own = members[0].group, [sat[each.subject] for each in members]
    order = ordering(group, reader.settings.design)
    by_id = {showing.id: showing for each in own for showing, _ in each.showings}
    showings = [showing for _, showing in sorted(by_id.items())]
    together = [each for each in showings if owners.get(each.run) == group]
    apart = set.intersection(*({_place(s) for s, _ in each.showings if s.completed} for each in own))
    apart -= {_place(each) for each in together if each.completed}
    seen = together + [each for each in showings if _place(each) in apart]
    begun = (each.trial.randomization for each in seen if each.trial.session != TRAINING)
    course = reader.course(next(begun, order.randomization), order.sessions, seen)
    return GroupStatus(**vars(course), group=group, seats={each.seat: each.subject for each in members})


def _place(showing: read.Showing) -> tuple[int, int]:
    return showing.trial.session, showing.trial.number


def _with_flags_of(group: GroupStatus, members: Sequence[ViewerStatus]) -> GroupStatus:
    """A trial stays flagged for a group until it has been shown well to each member who saw it go wrong."""

    def flagged(session: SessionStatus) -> SessionStatus:
        own = [each.course[session.session] for each in members]
        return replace(
            session,
            flagged=tuple(sorted({number for each in own for number in each.flagged})),
            wrong_length=tuple(sorted({number for each in own for number in each.wrong_length})),
        )

    return replace(group, sessions=tuple(map(flagged, group.sessions)))


def _viewer(
    viewer: Viewer, group: GroupStatus, sat: Attendance, reader: CourseReader, settings: Settings
) -> ViewerStatus:
    course = reader.course(
        sat.randomization or group.randomization,
        [each.session for each in group.sessions],
        [showing for showing, _ in sat.showings],
    )
    answered = [
        (each.showing.trial, each) for each in sat.responses if each.showing.trial.kind != "stabilization"
    ]
    tests = [(trial, each) for trial, each in answered if trial.kind == "test"]
    failures = Counter(trial.session for trial, each in tests if each.failed)
    problems, allowed = screening_failures(viewer, settings), settings.viewers.failed_votes
    problems += [
        f"failed {failed} votes in session {session}"
        for session, failed in sorted(failures.items())
        if allowed is not None and failed > allowed
    ]
    unanswered: dict[int, set[int]] = defaultdict(set)
    for trial, each in answered:
        if each.failed or not each.real:
            unanswered[trial.session].add(trial.number)
    return ViewerStatus(
        viewer,
        sat.number(viewer, settings),
        voted=len(tests) - failures.total(),
        problems=tuple(problems),
        finished=course.next_session is None and len({t.session for t, _ in tests}) == len(course.sessions),
        course=course,
        missed=tuple(
            each.session for each in group.sessions if each.complete and not course[each.session].complete
        ),
        unanswered={session: frozenset(numbers) for session, numbers in unanswered.items()},
        votes={(trial.session, trial.number): each.real for trial, each in answered},
    )
