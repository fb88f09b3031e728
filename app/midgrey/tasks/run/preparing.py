"""Working out what a group is to see next, and all that is wrong with that, before anyone sits down."""

import shutil
from dataclasses import dataclass
from pathlib import Path

from midgrey import __version__
from midgrey.errors import MidgreyError
from midgrey.presenter.cache import all_playable
from midgrey.presenter.sitting import FormsDue, Part, Sitting
from midgrey.progress import Progress, silent
from midgrey.record import write
from midgrey.record.counting import failed_votes
from midgrey.record.file import reading
from midgrey.room.monitors import current_verifications
from midgrey.room.seating import room_with, seat_group
from midgrey.room.settings import Room
from midgrey.study.clips import conforming_notes, open_clips
from midgrey.study.folder import Study
from midgrey.study.languages import languages
from midgrey.study.ordering.rules import measure
from midgrey.study.plan import TRAINING
from midgrey.study.timeline import Timeline
from midgrey.tasks.material.study_doubts import study_warnings
from midgrey.tasks.plan.planning import current_plan, make_plan
from midgrey.tasks.run.cautions import viewer_notices, viewer_warnings
from midgrey.tasks.run.forms_due import answers_given, forms_due, without_decliners
from midgrey.tasks.run.lineup import Lineup, line_up
from midgrey.tasks.run.presence import AS_ENROLLED, Presence
from midgrey.tasks.run.range_check import require_range
from midgrey.tasks.run.sameness import ClipsChanged, changed_conditions, fingerprint_clips, planned_conditions
from midgrey.tasks.run.status import study_status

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
    presence: Presence = AS_ENROLLED
    accept_changes: bool = False
    """Go on although a clip or a viewing condition is not what earlier viewers had."""


def prepare_sitting(
    study: Study, request: Request, progress: Progress = silent, decode: bool = False
) -> Sitting:
    """Work out what a group is to see, and open its clips.

    Raises for what would spoil the sitting. With `decode`, slow clips are decoded ahead too.
    """
    settings, room = study.settings, room_with(request.room, output=request.output)
    plan, status = current_plan(study) or make_plan(study), study_status(study)
    group = status.group(request.group)
    given = answers_given(study)
    presence, decliners = without_decliners(request.presence, group, given)
    lineup = line_up(status, plan, group, presence, request.session, request.replay)
    seats, screens = lineup.seats, dict[int, str | None]()
    forms, on_paper = FormsDue(), list[str]()
    if not request.simulate:
        if room.display.output == "none":
            raise MidgreyError('The output "none" shows nothing, and is for --simulate only. Name a screen.')
        room, screens = seat_group(room, seats, study.method)
        forms, on_paper = forms_due(study, lineup, given, {*screens, *room.phone_seats})
    with reading(study.folder) as record:
        write.refuse_mixing(record, request.simulate)
        failed = {session: failed_votes(record, session) for session in lineup.trials}
    require_space(study.folder)
    trials = {session: plan.session(lineup.randomization, session) for session in lineup.trials}
    clips = open_clips(study, [trial for each in trials.values() for trial in each], progress)
    require_range(room, list(clips.values()))
    fingerprints, changed_clips = fingerprint_clips(study, clips, progress=progress)
    if changed_clips and not request.accept_changes:
        raise ClipsChanged(changed_clips)
    conditions = planned_conditions(study, room)
    changes = [*filter(None, [changed_clips]), *changed_conditions(study, conditions)]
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
    for session, to_play in lineup.trials.items():
        whole = study.method.timeline(trials[session], clips)
        if has_timecode(study, room):
            require_one_rate(whole)
        title, closing = _titles(lineup, session, settings.language)
        parts.append(
            Part(session, whole, [p for p in whole if p.trial in to_play], title, closing, failed[session])
        )
    notices = [*decliners, *viewer_notices(lineup, status.runs)]
    notices += [rule.complaint for rule in measure(plan) if not (rule.met or status.frozen)]
    (notices if request.accept_changes else doubts).extend(changes)
    is_new = any(each.course.is_new for each in lineup.viewers.values())
    return Sitting(
        study,
        room,
        group.group,
        seats,
        screens,
        tuple(parts),
        study.instructions() if is_new or request.session == TRAINING else "",
        request.simulate,
        request.pages and not request.simulate,
        warnings=(*doubts, *_warnings(study, lineup, parts), *on_paper),
        notices=tuple(notices),
        enrolled={v.viewer.subject: (v.viewer.group, v.viewer.seat) for v in lineup.viewers.values()},
        details={
            "midgrey": __version__,
            "language": settings.language,
            **conditions,
            "conformed": conformed,
            "paper_seats": [seat for seat in seats if seat in room.paper and not request.simulate],
            "monitors": current_verifications(request.room),
            "make_up": lineup.is_make_up,
        },
        tracks=tracks,
        fingerprints=fingerprints,
        forms=forms,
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


def _titles(lineup: Lineup, session: int, language: str) -> tuple[str, str]:
    """A session's opening and closing words. The viewers count their sessions in the order that they sit them."""
    words, course = languages()[language], lineup.course
    if session == TRAINING:
        return words.training, words.training_over
    others = [each for each in course.sessions if each.session != session]
    place = (
        course.sessions.index(course[session])
        if course[session].complete
        else sum(e.complete for e in others)
    )
    title = words.session.format(number=place + 1, count=len(course.sessions))
    return title, words.test_over if all(each.complete for each in others) else words.session_over


def _warnings(study: Study, lineup: Lineup, parts: list[Part]) -> list[str]:
    warnings = [warning for each in parts for warning in length_warnings(study, each.whole)]
    return [*warnings, *viewer_warnings(lineup, study.settings.timing)]
