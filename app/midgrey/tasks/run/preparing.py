"""Working out what a group is to see next, and all that is wrong with that, before anyone sits down."""

import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from midgrey import __version__
from midgrey.errors import MidgreyError
from midgrey.presenter.cache import all_playable
from midgrey.presenter.sitting import Part, Sitting
from midgrey.progress import Progress, silent
from midgrey.record import read, write
from midgrey.record.counting import failed_votes
from midgrey.record.file import reading
from midgrey.room.monitors import current_verifications
from midgrey.room.seating import room_with, seat_group
from midgrey.room.settings import Room
from midgrey.study.clips import conforming_notes, open_clips
from midgrey.study.folder import Study
from midgrey.study.languages import languages
from midgrey.study.ordering.rules import measure
from midgrey.study.plan import TRAINING, Trial, session_name
from midgrey.study.timeline import Timeline
from midgrey.tasks.material.study_doubts import study_warnings
from midgrey.tasks.plan.planning import current_plan, make_plan
from midgrey.tasks.run.range_check import require_range
from midgrey.tasks.run.status import GroupStatus, SessionStatus, study_status

_FREE_BYTES = 50_000_000


@dataclass(frozen=True)
class Request:
    """What the operator asks to play, to which group and on which output."""

    group: int
    session: int | None = None
    """0 is the training. None is whatever comes next: the first time, the training and then a session."""
    replay: tuple[int, ...] = ()
    """Trials of `session` to show again, in place of those not yet seen."""
    room: Path | None = None
    output: str | None = None
    simulate: bool = False
    pages: bool = True


def prepare_sitting(
    study: Study, request: Request, progress: Progress = silent, decode: bool = False
) -> Sitting:
    """Work out what a group is to see, and open its clips.

    Raises for what would spoil the sitting. With `decode`, slow clips are decoded ahead too.
    """
    settings, room = study.settings, room_with(request.room, output=request.output)
    plan, status = current_plan(study) or make_plan(study), study_status(study)
    group = next((each for each in status.groups if each.group == request.group), None)
    if group is None:
        known = (
            f"The groups are {', '.join(str(each.group) for each in status.groups)}." if status.groups else ""
        )
        raise MidgreyError(
            f"{study.folder}: no viewer is in group {request.group}. {known or 'Add some with `midgrey enroll`.'}"
        )
    sessions, screens = _sessions(group, request), dict[int, str | None]()
    if not request.simulate:
        if room.display.output == "none":
            raise MidgreyError('The output "none" shows nothing, and is for --simulate only. Name a screen.')
        room, screens = seat_group(room, group.seats, study.method)
    with reading(study.folder) as record:
        write.refuse_mixing(record, request.simulate)
        failed = {each.session: failed_votes(record, each.session) for each in sessions}
    require_space(study.folder)
    trials = {each.session: plan.session(group.randomization, each.session) for each in sessions}
    clips = open_clips(study, [trial for each in trials.values() for trial in each], progress)
    require_range(room, list(clips.values()))
    doubts = study_warnings(study, clips, progress)
    conformed = conforming_notes(clips)
    if decode:
        clips = all_playable(clips, progress, together=1 + study.method.side_by_side)
    tracks = None
    if settings.material.sound and not request.simulate:
        from midgrey.sound.study_tracks import StudyTracks

        tracks = StudyTracks(study, clips, progress)
        tracks.require_all()
        doubts = [*doubts, *tracks.warnings()]
    parts = []
    for each in sessions:
        whole = study.method.timeline(trials[each.session], clips)
        if has_timecode(study, room):
            require_one_rate(whole)
        wanted = _to_play(trials[each.session], each, request)
        title, closing = _titles(group, each, settings.language)
        parts.append(
            Part(
                each.session,
                whole,
                [p for p in whole if p.trial in wanted],
                title,
                closing,
                failed[each.session],
            )
        )
    flagged = [each for each in status.viewers if each.viewer.group == group.group and each.problems]
    notices = [f"Subject {each.viewer.subject} is flagged: {'; '.join(each.problems)}." for each in flagged]
    notices += [rule.complaint for rule in measure(plan) if not (rule.met or status.frozen)]
    is_new = not any(each.done for each in (group.training, *group.sessions) if each)
    return Sitting(
        study,
        room,
        group.group,
        group.seats,
        screens,
        tuple(parts),
        study.instructions() if is_new or request.session == TRAINING else "",
        request.simulate,
        request.pages and not request.simulate,
        warnings=(*doubts, *_warnings(study, group, parts, request)),
        notices=tuple(notices),
        details={
            "midgrey": __version__,
            "language": settings.language,
            "timing": settings.timing.model_dump(mode="json"),
            "picture": settings.picture.model_dump() | {"trim": settings.material.trim},
            "conformed": conformed,
            "paper_seats": [seat for seat in group.seats if seat in room.paper and not request.simulate],
            "monitors": current_verifications(request.room),
        },
        tracks=tracks,
    )


def require_space(folder: Path) -> None:
    if (free := shutil.disk_usage(folder).free) < _FREE_BYTES:
        raise MidgreyError(
            f"{folder}: the disk is nearly full, with {free / 1e6:.0f} MB left, and the votes need room. "
            f"Free at least {_FREE_BYTES / 1e6:.0f} MB."
        )


def has_timecode(study: Study, room: Room) -> bool:
    return study.method.continuous or bool(room.sound.timecode_channel)


def require_one_rate(timeline: Timeline) -> None:
    for each in timeline:
        if each.rate != timeline[0].rate:
            raise MidgreyError(
                f"Sources {timeline[0].trial.source} and {each.trial.source} differ in frame rate, and a session "
                "with time code can have only one. Convert one of them."
            )


def length_warnings(study: Study, timeline: Timeline) -> list[str]:
    timing, session = study.settings.timing, timeline[0].trial.session
    minutes = sum(trial_timeline.seconds for trial_timeline in timeline) / 60
    if session == TRAINING:
        least, most = timing.training_minutes or (0, timing.session_minutes)
        if least <= round(minutes, 1) <= most:
            return []
        return [
            f"The training lasts {minutes:.1f} minutes, and the test plan asks for {least:g} to {most:g}."
        ]
    if round(minutes, 1) <= timing.session_minutes:
        return []
    return [
        f"Session {session} lasts {minutes:.1f} minutes, more than the {timing.session_minutes:g} that viewers "
        "can attend for. Raise design.sessions."
    ]


def _sessions(group: GroupStatus, request: Request) -> list[SessionStatus]:
    by_number = {each.session: each for each in (group.training, *group.sessions) if each}
    if request.session is None:
        if request.replay or group.next_session is None:
            fault = (
                "A replay needs --session."
                if request.replay
                else "It has seen every session: export the votes."
            )
            raise MidgreyError(f"Group {group.group}: there is nothing to play. {fault}")
        coming = by_number[group.next_session]
        return [by_number[TRAINING], coming] if group.needs_training else [coming]
    if request.session not in by_number:
        fix = (
            f"They run from 1 to {len(group.sessions)}."
            if request.session
            else "List sources in material.training."
        )
        raise MidgreyError(f"This study has no {session_name(request.session)}. {fix}")
    chosen = by_number[request.session]
    if chosen.complete and chosen.session != TRAINING and not request.replay:
        raise MidgreyError(
            f"Group {group.group} has finished session {chosen.session}. Leave --session out to play its next one, "
            "or name trials to show again with --replay."
        )
    if unseen := set(request.replay) - chosen.done:
        raise MidgreyError(
            f"Group {group.group} has not seen trial {min(unseen)} of that session, so it cannot be replayed."
        )
    return [chosen]


def _to_play(trials: Sequence[Trial], status: SessionStatus, request: Request) -> set[Trial]:
    """The trials to play.

    A resume or a replay opens with the stabilization again.
    """
    again = set(request.replay) or {
        t.number for t in trials if status.complete or t.number not in status.done
    }
    return {trial for trial in trials if trial.kind == "stabilization" or trial.number in again}


def _titles(group: GroupStatus, status: SessionStatus, language: str) -> tuple[str, str]:
    words = languages()[language]
    if status.session == TRAINING:
        return words.training, words.training_over
    title = words.session.format(number=group.sessions.index(status) + 1, count=len(group.sessions))
    is_last = all(each.complete for each in group.sessions if each is not status)
    return title, words.test_over if is_last else words.session_over


def _warnings(study: Study, group: GroupStatus, parts: list[Part], request: Request) -> list[str]:
    warnings = [warning for each in parts for warning in length_warnings(study, each.whole)]
    session, timing = parts[-1].session, study.settings.timing
    begins = session != TRAINING and not next(each for each in group.sessions if each.session == session).done
    if begins and group.break_left > 0:
        had = max(0.0, timing.break_minutes - group.break_left / 60)
        warnings.append(
            f"The break has lasted {had:.0f} minutes, and the test plan asks for {timing.break_minutes:g}."
        )
    if begins and session != group.next_session:
        warnings.append(f"Session {group.next_session} is this group's next, and its subject numbers say so.")
    if begins and request.session and group.needs_training:
        warnings.append("This group has not had its training.")
    with reading(study.folder) as record:
        earlier = read.runs(record)[-1:] if read.is_frozen(record) else []
    before = earlier[0].details.get("timing", {}) if earlier else {}
    if changed := [
        key
        for key in ("gap", "between", "vote", "stabilization", "still")
        if before.get(key) is not None and before[key] != getattr(timing, key)
    ]:
        warnings.append(
            f"timing.{changed[0]} has changed from {before[changed[0]]:g} since the last session."
        )
    return warnings
