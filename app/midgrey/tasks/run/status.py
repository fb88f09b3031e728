"""Who has seen what, and what is left."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime

from midgrey.record import read
from midgrey.record.file import is_locked, reading
from midgrey.study.folder import Study
from midgrey.study.plan import TRAINING, Plan
from midgrey.study.settings import Settings
from midgrey.study.viewers import Viewer, ordering, screening_failures, subject_number
from midgrey.tasks.plan.planning import as_voted, current_plan


@dataclass(frozen=True)
class SessionStatus:
    """How far one group has come in one session."""

    session: int
    trials: int
    done: frozenset[int]
    """The numbers of the trials that were shown to their end."""
    complete: bool
    flagged: tuple[int, ...]
    """The trials whose last showing dropped a frame or had the wrong length."""
    wrong_length: tuple[int, ...] = ()
    """Those of the flagged trials that dropped no frame."""

    @property
    def faults(self) -> str:
        """Why trials are flagged, in words."""
        dropped = [number for number in self.flagged if number not in self.wrong_length]
        causes = (("frames were dropped", dropped), ("playback had the wrong length", self.wrong_length))
        return ", and ".join(
            f"{cause} in trial {', '.join(map(str, trials))}" for cause, trials in causes if trials
        )


@dataclass(frozen=True)
class GroupStatus:
    """One group's seats, and how far it has come in its training and its sessions."""

    group: int
    randomization: int
    seats: dict[int, int]
    """The subject in each seat."""
    training: SessionStatus | None
    sessions: tuple[SessionStatus, ...]
    """In the order in which this group sees them."""
    break_ends: float | None
    """As a POSIX time, where a session has ended and another is to come."""

    @property
    def next_session(self) -> int | None:
        """The session that is due: an unfinished one, or else the next in order. Never the training."""
        left = [each for each in self.sessions if not each.complete]
        return max(left, key=lambda each: bool(each.done)).session if left else None

    @property
    def needs_training(self) -> bool:
        return bool(
            self.training and not self.training.complete and not any(each.done for each in self.sessions)
        )

    @property
    def break_left(self) -> float:
        """The seconds that are left of the group's break."""
        return max(0.0, (self.break_ends or 0) - datetime.now().timestamp())


@dataclass(frozen=True)
class ViewerStatus:
    """How far one viewer has come, and whether their votes count."""

    viewer: Viewer
    number: str
    voted: int
    """Test trials with a whole vote."""
    problems: tuple[str, ...]
    """Why the viewer does not count: the screening at enrolment, too many failed votes, or a session missed."""
    finished: bool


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
    plan, settings = current_plan(study), study.settings
    with reading(study.folder) as record:
        viewers, simulated = read.viewers(record), read.is_simulated(record)
        showings = read.showings(record) if plan else []
        dropped, outcomes = read.showings_with_drops(record), read.vote_outcomes(record)
        mistimed = set(read.wrong_lengths(record))
        sat = {(run.session, subject) for run in read.runs(record) for subject in run.seats.values()}
    by_group: dict[int, list[read.Showing]] = defaultdict(list)
    for showing in showings:
        by_group[showing.group].append(showing)
    seats: dict[int, dict[int, int]] = defaultdict(dict)
    for viewer in sorted(viewers, key=lambda each: (each.group, each.seat)):
        seats[viewer.group][viewer.seat] = viewer.subject
    groups = {
        group: _group(group, seats[group], by_group[group], dropped, mistimed, plan, settings)
        for group in seats
    }
    return Status(
        planned=plan is not None,
        frozen=simulated is not None,
        simulated=bool(simulated),
        running=is_locked(study.folder),
        tests=sum(t.kind == "test" and t.randomization == 1 for t in plan.trials) if plan else 0,
        groups=tuple(groups.values()),
        viewers=tuple(
            _viewer(v, groups[v.group], outcomes.get(v.subject, {}), sat, settings) for v in viewers
        ),
        needed=settings.viewers.needed,
        warnings=tuple(warnings),
    )


def _group(
    group: int,
    seats: dict[int, int],
    showings: list[read.Showing],
    dropped: set[int],
    mistimed: set[int],
    plan: Plan | None,
    settings: Settings,
) -> GroupStatus:
    order = ordering(group, settings.design)
    last: dict[int, dict[int, read.Showing]] = defaultdict(dict)
    for showing in showings:
        if showing.completed:
            last[showing.trial.session][showing.trial.number] = showing

    def status(session: int) -> SessionStatus:
        trials, done = plan.session(order.randomization, session) if plan else (), last[session]
        complete = bool(trials) and all(t.number in done for t in trials if t.kind != "stabilization")
        flagged = tuple(
            sorted(number for number, showing in done.items() if showing.id in dropped | mistimed)
        )
        wrong_length = tuple(number for number in flagged if done[number].id not in dropped)
        return SessionStatus(session, len(trials), frozenset(done), complete, flagged, wrong_length)

    training, sessions = status(TRAINING), tuple(map(status, order.sessions))
    ends = [
        s.completed for each in sessions if each.complete for s in last[each.session].values() if s.completed
    ]
    resting = ends and not all(each.complete for each in sessions)
    break_ends = max(ends).timestamp() + 60 * settings.timing.break_minutes if resting else None
    return GroupStatus(
        group, order.randomization, seats, training if training.trials else None, sessions, break_ends
    )


def _viewer(
    viewer: Viewer,
    group: GroupStatus,
    outcomes: dict[int, tuple[int, int]],
    sat: set[tuple[int, int]],
    settings: Settings,
) -> ViewerStatus:
    problems, allowed = screening_failures(viewer, settings), settings.viewers.failed_votes
    problems += [
        f"failed {failed} votes in session {session}"
        for session, (_, failed) in outcomes.items()
        if allowed is not None and failed > allowed
    ]
    problems += [
        f"was enrolled after group {group.group} had sat session {each.session}, and needs a new group"
        for each in group.sessions
        if each.complete and each.session not in outcomes and (each.session, viewer.subject) not in sat
    ][:1]
    finished = group.next_session is None and len(outcomes) == len(group.sessions)
    voted = sum(whole for whole, _ in outcomes.values())
    return ViewerStatus(viewer, subject_number(viewer, settings), voted, tuple(problems), finished)
