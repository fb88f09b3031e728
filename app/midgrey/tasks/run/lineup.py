"""Which trials a sitting plays, and to whom. It goes by what each viewer has seen."""

from collections.abc import Collection
from dataclasses import dataclass

from midgrey.errors import MidgreyError
from midgrey.study.plan import TRAINING, Plan, Trial, session_name
from midgrey.tasks.run.course import Course
from midgrey.tasks.run.presence import Presence, seat_viewers, subjects_named
from midgrey.tasks.run.status import GroupStatus, Status, ViewerStatus


@dataclass(frozen=True)
class Lineup:
    """The viewers and the trials of one sitting."""

    group: GroupStatus
    viewers: dict[int, ViewerStatus]
    """By seat."""
    randomization: int
    trials: dict[int, tuple[Trial, ...]]
    """The trials to play of each session, in the order of playing."""
    is_make_up: bool
    left_out: tuple[ViewerStatus, ...]
    """The members who were not named as absent, but have nothing to see here."""

    @property
    def session(self) -> int:
        """The session that the sitting ends with."""
        return list(self.trials)[-1]

    @property
    def seats(self) -> dict[int, int]:
        """The subject in each seat."""
        return {seat: each.viewer.subject for seat, each in self.viewers.items()}

    @property
    def course(self) -> Course:
        """The course that this sitting takes further."""
        return next(iter(self.viewers.values())).course if self.is_make_up else self.group


def line_up(
    status: Status,
    plan: Plan,
    group: GroupStatus,
    presence: Presence,
    session: int | None = None,
    replay: Collection[int] = (),
) -> Lineup:
    """Work out who sees what. With no `session` it is the next one, after the training if anyone lacks that."""
    present = seat_viewers(status, group, presence)
    if session is None and replay:
        raise MidgreyError(f"Group {group.group}: there is nothing to play. A replay needs --session.")
    chosen = _next_session(status, group, presence, present.values()) if session is None else session
    _require_session(group, chosen)
    is_over = group[chosen].complete and chosen != TRAINING and not replay
    if is_over and session is not None and not (presence.only or presence.absent or presence.seats):
        raise _finished(status, group, chosen)
    is_make_up = bool(presence.only) or is_over
    viewers = {
        seat: each for seat, each in present.items() if _takes_part(each, group, presence, chosen, replay)
    }
    if not viewers and not replay:
        raise _finished(status, group, chosen)
    if unseen := set(replay).difference(*(each.course[chosen].done for each in viewers.values())):
        raise MidgreyError(
            f"Group {group.group} has not seen trial {min(unseen)} of that session, so it cannot be replayed."
        )
    randomization = shared_randomization(plan, group, list(viewers.values()), is_make_up)
    whole = plan.session(randomization, chosen)
    wanted = set(replay) or _lacking(whole, group, viewers.values(), is_make_up)
    trials = {chosen: tuple(t for t in whole if t.kind == "stabilization" or t.number in wanted)}
    if session is None and any(each.course.needs_training for each in viewers.values()):
        training = plan.session(randomization, TRAINING)
        wanted = _lacking(training, group, [v for v in viewers.values() if v.course.needs_training], True)
        trials = {TRAINING: tuple(t for t in training if t.number in wanted), **trials}
    left_out = tuple(each for seat, each in present.items() if seat not in viewers)
    return Lineup(group, viewers, randomization, trials, is_make_up, left_out)


def may_join(plan: Plan, viewer: ViewerStatus, randomization: int) -> bool:
    """Whether a viewer has the same trials to see as those who follow this order of trials.

    Where every group has an order of its own and there is one session, any order serves one who has not begun.
    """
    design, course = plan.settings.design, viewer.course
    is_free = design.fit_to_material and design.sessions == 1 and not course.has_begun
    return is_free or course.randomization == randomization


def possible_guests(status: Status, plan: Plan, group: GroupStatus, session: int) -> list[ViewerStatus]:
    """The viewers of other groups who have this session still to see, with the same trials."""
    return [
        each
        for each in status.viewers
        if each.viewer.group != group.group
        and not each.course[session].complete
        and may_join(plan, each, group.randomization)
    ]


def _next_session(
    status: Status, group: GroupStatus, presence: Presence, present: Collection[ViewerStatus]
) -> int:
    """The group's next session that someone here lacks. A make-up takes the first that they all lack."""
    leader = next(iter(present)).course
    for session in () if presence.only else group.sessions_left:
        if any(not each.course[session].complete for each in present):
            return session
    for session in leader.sessions_left:
        if not any(each.course[session].complete for each in present):
            return session
    if presence.only:
        whose = subjects_named([each.viewer.subject for each in present])
        raise MidgreyError(f"There is no session that {whose} still lacks. Name one with --session.")
    raise MidgreyError(
        f"Group {group.group}: there is nothing to play. It has seen every session"
        f"{_make_up_advice(status, group) or ': export the votes.'}"
    )


def _require_session(group: GroupStatus, session: int) -> None:
    if not any(each.session == session for each in group.with_training):
        fix = (
            f"They run from 1 to {len(group.sessions)}." if session else "List sources in material.training."
        )
        raise MidgreyError(f"This study has no {session_name(session)}. {fix}")


def _finished(status: Status, group: GroupStatus, session: int) -> MidgreyError:
    whose = f"Group {group.group}" if group[session].complete else "Every viewer who is present"
    return MidgreyError(
        f"{whose} has finished session {session}{_make_up_advice(status, group, session) or '.'} Leave --session "
        "out to play the next one, name trials to show again with --replay, or one viewer with --only."
    )


def _make_up_advice(status: Status, group: GroupStatus, session: int | None = None) -> str:
    for viewer in map(status.viewer, group.seats.values()):
        for missed in viewer.missed:
            if session in (None, missed):
                subject = viewer.viewer.subject
                return (
                    f", but subject {subject} has not. Their make-up is --session {missed} --only {subject}."
                )
    return ""


def _takes_part(
    viewer: ViewerStatus, group: GroupStatus, presence: Presence, session: int, replay: Collection[int]
) -> bool:
    """Whether a viewer who is present has something to see. One who was asked for by name has, or is refused."""
    subject, own = viewer.viewer.subject, viewer.course[session]
    if replay:
        takes_part, lack = not own.done.isdisjoint(replay), "has not seen those trials"
    else:
        is_wanted = session == TRAINING or subject in presence.only
        has_gaps = group[session].complete and session in viewer.unanswered
        takes_part, lack = is_wanted or has_gaps or not own.complete, f"has seen session {session} already"
    if not takes_part and viewer.viewer.group != group.group:
        raise MidgreyError(f"Subject {subject} {lack}, and cannot be a guest here. Check the number.")
    return takes_part


def shared_randomization(
    plan: Plan, group: GroupStatus, viewers: list[ViewerStatus], is_make_up: bool
) -> int:
    """The one order of trials that these viewers can all follow. Raises if one would see some clips twice."""
    members = [each for each in viewers if each.viewer.group == group.group]
    randomization = members[0].course.randomization if is_make_up and members else group.randomization
    for each in viewers:
        if not may_join(plan, each, randomization):
            fix = "Let them sit apart" if each.course.has_begun else f"Enrol them in group {group.group}"
            raise MidgreyError(
                f"Subject {each.viewer.subject} has other trials to see: those of randomization "
                f"{each.course.randomization}, and group {group.group} has {randomization}. {fix}, or seat them "
                "with a group of their own randomization."
            )
    return randomization


def _lacking(
    trials: tuple[Trial, ...], group: GroupStatus, viewers: Collection[ViewerStatus], is_make_up: bool
) -> set[int]:
    """The numbers of the trials to play: all of them, where none is lacking.

    A group goes on from where it stopped. A make-up has all that its viewers missed or did not vote on.
    """
    session, numbers = trials[0].session, {each.number for each in trials if each.kind != "stabilization"}
    unseen = {number for each in viewers for number in numbers - each.course[session].done}
    if not is_make_up:
        return (unseen - group[session].done) or unseen or numbers
    if session == TRAINING:
        return unseen or numbers
    return unseen.union(*(each.unanswered.get(session, ()) for each in viewers)) or numbers
