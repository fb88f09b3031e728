"""A session's tape: what should be on it, and why one that comes in is not it."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from midgrey.errors import MidgreyError
from midgrey.progress import Progress, silent
from midgrey.record import read, write
from midgrey.record.counting import counting, responses
from midgrey.record.file import Record, reading
from midgrey.study.clips import conforming_notes, inspect_clips, open_clips, pairs_needed
from midgrey.study.folder import Study
from midgrey.study.plan import Plan, session_name
from midgrey.study.timeline import Timeline
from midgrey.tape.layout import Tape, tape_of
from midgrey.tape.takes import Take
from midgrey.tasks.material.study_doubts import warnings_of_pairs
from midgrey.tasks.plan.planning import current_plan
from midgrey.tasks.run.lineup import shared_randomization
from midgrey.tasks.run.preparing import require_one_rate
from midgrey.tasks.run.presence import AS_ENROLLED, Presence, seat_viewers
from midgrey.tasks.run.proposal import votes_of
from midgrey.tasks.run.status import GroupStatus, SessionStatus, study_status

_RENDERED = "rendered"

TapeKey = tuple[int, int]
"""A randomization, and a session's number."""


@dataclass(frozen=True)
class TapeSitting:
    """A group, and the tape of the session that it is to vote on."""

    study: Study
    group: int
    session: TapeKey
    seats: dict[int, int]
    timeline: Timeline
    tape: Tape
    renders: dict[int, TapeKey]
    """What each mark was rendered for, oldest first."""
    is_make_up: bool = False
    done: frozenset[int] = frozenset()
    """The trials that these viewers have behind them."""

    def clip_warnings(self) -> list[str]:
        """The doubts about the clips from which the tape was made."""
        return warnings_of_pairs(
            self.study, pairs_needed(trial_timeline.trial for trial_timeline in self.timeline)
        )

    def conformed(self) -> list[dict[str, str]]:
        """What was done to the clips from which the tape was made, for the record."""
        pairs = pairs_needed(trial_timeline.trial for trial_timeline in self.timeline)
        return (
            conforming_notes(inspect_clips(self.study, pairs)[0])
            if self.study.settings.material.conform
            else []
        )

    def complaint(self, take: Take) -> str:
        """Why no vote can be placed by this take, or nothing."""
        wanted = f"group {self.group} needs {tape_name(self.session)}"
        if take.backwards:
            return "The time code runs backwards."
        if take.mark and take.mark != self.tape.mark:
            theirs = self.renders.get(take.mark)
            if theirs == self.session and self.tape.mark:
                return (
                    f"This tape of {tape_name(theirs)} was rendered before the plan, the timing or a clip's length "
                    "changed, so its trials lie elsewhere. Undo the change, or render it again."
                )
            if not self.tape.mark:
                return "This tape is marked by Midgrey, and says itself where it starts. Leave out --start."
            if theirs:
                return f"This is the tape of {tape_name(theirs)}, and {wanted}."
            return f"This tape is of another study, plan or session, and {wanted}."
        if take.mark != self.tape.mark:
            return (
                "This time code lacks Midgrey's mark, so nothing shows which session it is. If you are sure "
                f"that the tape holds {tape_name(self.session)}, give its first frame's time code with --start."
            )
        if not take.rate.counts_like(self.tape.rate):
            return f"This time code counts at {take.rate}, and the session's tape at {self.tape.rate}."
        return ""


def tape_name(session: TapeKey) -> str:
    return f"{session_name(session[1])} of randomization {session[0]}"


def timeline_of(study: Study, plan: Plan, session: TapeKey, progress: Progress = silent) -> Timeline:
    if study.method.on_request:
        raise MidgreyError(
            f"{study.folder}: in {study.method.abbreviation} the viewer chooses what plays, so it cannot go on a "
            "tape. Run it from this computer."
        )
    trials = plan.session(*session)
    if not trials:
        raise MidgreyError(f"{study.folder}: the plan has no {tape_name(session)}. See `midgrey status`.")
    timeline = study.method.timeline(trials, open_clips(study, trials, progress))
    require_one_rate(timeline)
    return timeline


def note_render(record: Record, session: TapeKey, mark: int) -> None:
    write.add_event(
        record, None, _RENDERED, f"randomization {session[0]}, session {session[1]}, mark {mark:08X}"
    )


def renders_of(study: Study) -> dict[int, TapeKey]:
    with reading(study.folder) as record:
        details = [event.detail for event in read.events(record) if event.kind == _RENDERED]
    renders: dict[int, TapeKey] = {}
    for randomization, session, mark in (re.findall(r" ([0-9A-F]+)", each) for each in details):
        renders.pop(int(mark, 16), None)
        renders[int(mark, 16)] = (int(randomization), int(session))
    return renders


def group_status(study: Study, group: int) -> GroupStatus:
    groups = {each.group: each for each in study_status(study).groups}
    if group not in groups:
        raise MidgreyError(f"{study.folder}: no viewer is in group {group}. Add them with `midgrey enroll`.")
    return groups[group]


def session_status(status: GroupStatus, session: int) -> SessionStatus:
    return next(each for each in (*status.sessions, status.training) if each and each.session == session)


def votes_at_stake(record: Record, sitting: TapeSitting, trials: Collection[int]) -> dict[int, int]:
    """How many votes each of a sitting's viewers has on these trials of its session."""
    counted = counting(responses(record))
    votes = {
        subject: sum(
            each.real
            for each in counted.get(subject, ())
            if (trial := each.showing.trial).session == sitting.session[1]
            and trial.number in trials
            and trial.kind != "stabilization"
        )
        for subject in sitting.seats.values()
    }
    return {subject: count for subject, count in votes.items() if count}


def replacing(votes: Mapping[int, int]) -> str:
    """A sentence that says whose votes `--replace` would supersede, with a space before it."""
    return f" That would replace {votes_of(votes)}." if votes else ""


def sitting_of(
    study: Study,
    status: GroupStatus,
    session: int | None,
    start: str | None = None,
    progress: Progress = silent,
    presence: Presence = AS_ENROLLED,
) -> TapeSitting:
    """Work out a group's sitting with a tape: that of its next session, unless one is named.

    `start` is the time code at which the operator says an unmarked tape begins.
    """
    plan, renders = current_plan(study), renders_of(study)
    if plan is None:
        raise MidgreyError(
            f"{study.folder}: there is no plan, or study.toml has changed since it was made, so no tape can be "
            "trusted. Undo the change, or make the tapes with `midgrey render`."
        )
    present = seat_viewers(study_status(study), status, presence)
    leader = next(iter(present.values())).course if presence.only else status
    if session is None and (session := leader.next_session) is None:
        raise MidgreyError(f"Group {status.group} has seen every session. Name one with --session.")
    key = (shared_randomization(plan, status, list(present.values()), bool(presence.only)), session)
    timeline = timeline_of(study, plan, key, progress)
    is_make_up, done = bool(presence.only), status[session].done
    if is_make_up:
        done = frozenset.intersection(*(each.course[session].done for each in present.values()))
    elif not status[session].complete:  # whoever has seen it already, as a guest, keeps those votes
        present = {
            seat: each for seat, each in present.items() if not each.course[session].complete
        } or present
    seats = {seat: each.viewer.subject for seat, each in present.items()}
    tape = tape_of(timeline)
    if start is not None:
        marks = [mark for mark, each in renders.items() if each == key]
        if marks and marks[-1] != tape.mark:
            raise MidgreyError(
                f"{study.folder}: the plan, the timing or a clip's length has changed since {tape_name(key)} was "
                "rendered, so its trials lie elsewhere. Undo the change, or render it again."
            )
        tape = replace(tape, start=tape.rate.frame_of(start), mark=0)
    return TapeSitting(study, status.group, key, seats, timeline, tape, renders, is_make_up, done)
