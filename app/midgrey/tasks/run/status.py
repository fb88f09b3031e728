"""Who has seen what, and what is left."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from midgrey.record import read
from midgrey.record.attendance import Attendance, attendance_in
from midgrey.record.backups import backup_trouble
from midgrey.record.counting import responses
from midgrey.record.file import is_locked, reading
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
            plan, settings, read.showings_with_drops(record), set(read.wrong_lengths(record))
        )
        given = responses(record, showings)
        still = still_seats(record, given)
    sat = attendance_in(runs, showings, given)
    members: dict[int, list[Viewer]] = defaultdict(list)
    for viewer in sorted(viewers, key=lambda each: (each.group, each.seat)):
        members[viewer.group].append(viewer)
    owners = _owners(runs, viewers)
    groups = {group: _group(each, sat, owners, reader) for group, each in members.items()}
    return Status(
        planned=plan is not None,
        frozen=simulated is not None,
        simulated=bool(simulated),
        running=is_locked(study.folder),
        tests=sum(t.kind == "test" and t.randomization == 1 for t in plan.trials) if plan else 0,
        groups=tuple(groups.values()),
        viewers=tuple(_viewer(v, groups[v.group], sat[v.subject], reader, settings) for v in viewers),
        needed=settings.viewers.needed,
        warnings=tuple(warnings),
        still_seats=tuple(each for each in still if each.run.session != TRAINING and not each.is_vouched_for),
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
    showings = {showing.id: showing for each in own for showing, _ in each.showings}
    seen_by_all = set.intersection(
        *({(s.trial.session, s.trial.number) for s, _ in each.showings} for each in own)
    )
    seen = [
        each
        for _, each in sorted(showings.items())
        if owners.get(each.run) == group or (each.trial.session, each.trial.number) in seen_by_all
    ]
    begun = (each.trial.randomization for each in seen if each.trial.session != TRAINING)
    course = reader.course(next(begun, order.randomization), order.sessions, seen)
    return GroupStatus(**vars(course), group=group, seats={each.seat: each.subject for each in members})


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
