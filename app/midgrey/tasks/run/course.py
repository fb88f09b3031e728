"""The way of one viewer, or one group, through the training and the sessions."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime

from midgrey.record import read
from midgrey.study.plan import TRAINING, Plan
from midgrey.study.settings import Settings


@dataclass(frozen=True)
class SessionStatus:
    """How far one viewer or group has come in one session."""

    session: int
    trials: int
    done: frozenset[int]
    """The numbers of the trials that were shown to their end."""
    complete: bool
    flagged: tuple[int, ...]
    """The trials whose last showing dropped a frame, had the wrong length, or had a fault in its sound."""
    wrong_length: tuple[int, ...] = ()
    """Those of the flagged trials that had the wrong length, and dropped no frame."""
    bad_sound: tuple[int, ...] = ()
    """Those whose picture was right."""

    @property
    def faults(self) -> str:
        """Why trials are flagged, in words."""
        dropped = [number for number in self.flagged if number not in self.wrong_length + self.bad_sound]
        causes = (
            ("frames were dropped", dropped),
            ("playback had the wrong length", self.wrong_length),
            ("the sound had a fault", self.bad_sound),
        )
        return ", and ".join(
            f"{cause} in trial {', '.join(map(str, trials))}" for cause, trials in causes if trials
        )


@dataclass(frozen=True)
class Course:
    """How far a viewer or a group has come in the training and the sessions."""

    randomization: int
    training: SessionStatus | None
    sessions: tuple[SessionStatus, ...]
    """In the order that is planned for the group."""
    break_ends: float | None
    """As a POSIX time, where a session has ended and another is to come."""

    @property
    def with_training(self) -> list[SessionStatus]:
        """The training, where there is one, and then the sessions."""
        return [each for each in (self.training, *self.sessions) if each]

    @property
    def sessions_left(self) -> list[int]:
        """The sessions still to finish, in order, but with any that has been begun first."""
        left = [each for each in self.sessions if not each.complete]
        return [each.session for each in sorted(left, key=lambda each: not each.done)]

    @property
    def next_session(self) -> int | None:
        """The session that is due. Never the training."""
        return next(iter(self.sessions_left), None)

    @property
    def has_begun(self) -> bool:
        """Whether a trial has been seen that is no part of the training."""
        return any(each.done for each in self.sessions)

    @property
    def is_new(self) -> bool:
        """Whether nothing at all has been seen, so that the instructions are still to be read."""
        return not (self.has_begun or (self.training and self.training.done))

    @property
    def needs_training(self) -> bool:
        return bool(self.training and not self.training.complete and not self.has_begun)

    @property
    def break_left(self) -> float:
        """The seconds that are left of the break."""
        return max(0.0, (self.break_ends or 0) - datetime.now().timestamp())

    def __getitem__(self, session: int) -> SessionStatus:
        return next(each for each in self.with_training if each.session == session)


@dataclass(frozen=True)
class CourseReader:
    """Works out a course from the showings that someone saw."""

    plan: Plan | None
    settings: Settings
    dropped: set[int]
    """The showings that dropped a frame."""
    mistimed: set[int]
    """The showings that had the wrong length."""
    bad_sound: set[int]
    """The showings that had a fault in their sound."""

    def course(self, randomization: int, order: Sequence[int], showings: Iterable[read.Showing]) -> Course:
        """The course of someone who saw these showings, given oldest first."""
        last: dict[int, dict[int, read.Showing]] = defaultdict(dict)
        for showing in showings:
            if showing.completed:
                last[showing.trial.session][showing.trial.number] = showing
        training, *sessions = (self._session(randomization, each, last[each]) for each in (TRAINING, *order))
        ends = [
            s.completed
            for each in sessions
            if each.complete
            for s in last[each.session].values()
            if s.completed
        ]
        resting = ends and not all(each.complete for each in sessions)
        break_ends = max(ends).timestamp() + 60 * self.settings.timing.break_minutes if resting else None
        return Course(randomization, training if training.trials else None, tuple(sessions), break_ends)

    def _session(self, randomization: int, session: int, done: dict[int, read.Showing]) -> SessionStatus:
        trials = self.plan.session(randomization, session) if self.plan else ()
        complete = bool(trials) and all(t.number in done for t in trials if t.kind != "stabilization")
        flagged = sorted(n for n, each in done.items() if each.id in self.dropped or each.id in self.mistimed)
        wrong_length = tuple(number for number in flagged if done[number].id not in self.dropped)
        bad_sound = tuple(n for n in sorted(done) if done[n].id in self.bad_sound and n not in flagged)
        faults = tuple(sorted((*flagged, *bad_sound))), wrong_length, bad_sound
        return SessionStatus(session, len(trials), frozenset(done), complete, *faults)
