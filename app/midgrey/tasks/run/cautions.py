"""What the operator should know about a sitting's viewers before it starts."""

from collections.abc import Iterator, Sequence

from midgrey.record.run import Run
from midgrey.study.plan import TRAINING
from midgrey.study.settings import Timing
from midgrey.tasks.run.lineup import Lineup
from midgrey.tasks.run.presence import subjects_named
from midgrey.tasks.run.proposal import votes_of
from midgrey.tasks.run.status import ViewerStatus


def viewer_warnings(lineup: Lineup, timing: Timing) -> Iterator[str]:
    """What the operator must accept: votes that may be replaced, a short break, another order, no training."""
    session, viewers = lineup.session, list(lineup.viewers.values())
    if session == TRAINING:
        return
    at_stake = {
        each.viewer.subject: sum(each.votes.get((session, t.number), 0) for t in lineup.trials[session])
        for each in viewers
    }
    if any(at_stake.values()):
        yield f"This sitting will replace {votes_of({subject: n for subject, n in at_stake.items() if n})}."
    beginning = [each for each in viewers if not each.course[session].done]
    if tired := [each for each in beginning if each.course.break_left > 0]:
        had = max(0.0, timing.break_minutes - max(each.course.break_left for each in tired) / 60)
        whose = "" if tired == viewers else f" of {_named(tired)}"
        yield f"The break{whose} has lasted {had:.0f} minutes, and the test plan asks for {timing.break_minutes:g}."
    for due in sorted({each.course.next_session or session for each in beginning} - {session}):
        behind = [each for each in beginning if each.course.next_session == due]
        yield (
            f"Session {due} is next for {_named(behind)}. The files will give the order in which they really "
            "saw the sessions."
        )
    if TRAINING not in lineup.trials and (untrained := [v for v in beginning if v.course.needs_training]):
        is_group = len(untrained) == len(lineup.group.seats) and not lineup.is_make_up
        yield (
            "This group has not had its training."
            if is_group
            else f"No training was had by {_named(untrained)}."
        )


def viewer_notices(lineup: Lineup, runs: Sequence[Run]) -> Iterator[str]:
    """What the operator is only told: who is flagged, who is left out, and who has moved since a stop."""
    for each in lineup.viewers.values():
        if each.problems:
            yield f"Subject {each.viewer.subject} is flagged: {'; '.join(each.problems)}."
    for each in lineup.left_out:
        yield f"Subject {each.viewer.subject} has nothing to see in this sitting, so no vote is taken from them."
    if stopped := _last_run(lineup.group.group, lineup.session, runs):
        before = {subject: seat for seat, subject in stopped.seats.items()}
        for seat, subject in lineup.seats.items():
            if before.get(subject, seat) != seat:
                yield f"Subject {subject} had seat {before[subject]} earlier in this session, and now has seat {seat}."


def _last_run(group: int, session: int, runs: Sequence[Run]) -> Run | None:
    """The study's last run, if it was of this group and session: the viewers may still be in its seats."""
    last = runs[-1] if runs else None
    return last if last and not last.void and (last.group, last.session) == (group, session) else None


def _named(viewers: Sequence[ViewerStatus]) -> str:
    return subjects_named([each.viewer.subject for each in viewers])
