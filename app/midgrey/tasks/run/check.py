"""Finding, before the viewers arrive, all that would spoil a session."""

import os
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Literal

from midgrey.display.base import Display, Surround
from midgrey.display.desktop import application
from midgrey.display.outputs import open_display
from midgrey.display.pacing import judder
from midgrey.errors import MidgreyError
from midgrey.presenter import cache, playback
from midgrey.progress import Progress, part, silent
from midgrey.record.file import exclusive
from midgrey.report.screen_timing import screen_timing
from midgrey.room.monitors import current_verifications
from midgrey.room.seating import seat_group
from midgrey.room.settings import Room, load_room
from midgrey.study.clips import conforming_notes, inspect_clips, pairs_needed
from midgrey.study.folder import Study
from midgrey.study.ordering.rules import measure
from midgrey.study.plan import Plan
from midgrey.study.table_matrix import unlisted_note
from midgrey.study.timeline import Clips
from midgrey.tasks.material.study_doubts import warnings_of_pairs
from midgrey.tasks.plan.planning import current_plan, make_plan
from midgrey.tasks.room.sliders import Answer, check_announcements, check_sliders
from midgrey.tasks.run import preparing
from midgrey.tasks.run.check_sound import check_sound
from midgrey.tasks.run.finding import Finding
from midgrey.tasks.run.range_check import check_range
from midgrey.tasks.run.sameness import check_same_clips
from midgrey.tasks.run.status import study_status
from midgrey.video.clip import Clip
from midgrey.video.conforming import as_stored
from midgrey.video.depth import can_exceed_depth
from midgrey.video.formats import VideoFormat
from midgrey.video.side_by_side import SideBySide
from midgrey.video.uncompressed import UncompressedClip
from midgrey.words import counted

_TRIAL_SECONDS = 3
_DISK_HEADROOM = 1.2


def check_study(study: Study, room_path: Path | None = None, progress: Progress = silent) -> list[Finding]:
    """Check a study and its room for all that would spoil a session.

    It takes over the display and the sliders for a few seconds, so a console runs it as a process.
    """
    room, plan = load_room(room_path), current_plan(study) or make_plan(study)
    with exclusive(study.folder):
        clips, faults = inspect_clips(study, pairs_needed(plan.trials), part(progress, 0, 4))
        faults |= _undecodable(
            {pair: clip for pair, clip in clips.items() if pair not in faults}, part(progress, 1, 4)
        )
        whole = [clip for pair, clip in clips.items() if pair not in faults]
        checks = {
            "Plan": _plan(plan),
            "Clips": _each(
                "Clips", "failed", list(faults.values()), f"All {len(clips)} are present and whole."
            ),
            "Conform": _conforming(study, {pair: clips[pair] for pair in clips if pair not in faults}),
            "Pictures": _pictures(study, [pair for pair in clips if pair not in faults]),
            "Same clips": check_same_clips(study, clips, part(progress, 2, 4)),
            "Range": check_range(room, room_path, whole, part(progress, 2, 4)),
            "Sound": check_sound(study, room, clips, lambda label, _: progress(label, 0.5)),
            "Sessions": _sessions(study, plan, clips, room) if not faults else iter(()),
            "Viewers": _viewers(study, room),
            "Disk": _disk(study, whole, part(progress, 2, 4)),
            "Display": _display(study, room, whole, part(progress, 3, 4)),
            "Monitors": _monitors(room_path),
            "Sliders": _sliders(room),
        }
        findings: list[Finding] = []
        for name, check in checks.items():
            try:
                for finding in check:  # one by one, to keep those made before a fault
                    findings.append(finding)
            except MidgreyError as error:
                findings.append(Finding(name, "failed", str(error)))
    return findings


def _each(
    name: str, result: Literal["warning", "failed"], faults: list[str], otherwise: str
) -> Iterator[Finding]:
    yield from [Finding(name, result, fault) for fault in faults] or [Finding(name, "ok", otherwise)]


def _plan(plan: Plan) -> Iterator[Finding]:
    relaxed = [rule.complaint for rule in measure(plan) if not rule.met]
    yield from _each("Plan", "warning", relaxed, "The trial order meets every rule.")


def _conforming(study: Study, clips: Clips) -> Iterator[Finding]:
    for note in conforming_notes(clips):
        yield Finding("Conform", "ok", f"{note['file']} (HRC {note['hrc']}): {note['done']}.")
    if study.clip_table and (unlisted := unlisted_note(study.clip_table, study.settings.material)):
        yield Finding("Table", "warning", unlisted)


def _pictures(study: Study, pairs: list[tuple[str, str]]) -> Iterator[Finding]:
    if pairs:
        warnings = warnings_of_pairs(study, pairs)
        yield from _each("Pictures", "warning", warnings, "No sign of a wrong colour, scan or depth.")


def _undecodable(clips: Clips, progress: Progress) -> dict[tuple[str, str], str]:
    """Find the clips that cannot be decoded to their end.

    An uncompressed clip is proved whole by its size, unless a sample could exceed its depth.
    """
    faults = {}
    for index, (pair, clip) in enumerate(clips.items()):
        clip = as_stored(clip)
        try:
            is_proved = isinstance(clip, UncompressedClip) and not can_exceed_depth(clip.format)
            for number, _ in enumerate(() if is_proved else clip.frames()):
                progress(f"Decoding {clip.path.name}", (index + number / clip.length) / len(clips))
        except MidgreyError as error:
            faults[pair] = str(error)
    return faults


def _sessions(study: Study, plan: Plan, clips: Clips, room: Room) -> Iterator[Finding]:
    study.instructions()
    timelines = [study.method.timeline(trials, clips) for trials in plan.sessions.values()]
    for timeline in timelines if preparing.has_timecode(study, room) else ():
        preparing.require_one_rate(timeline)
    warnings = dict.fromkeys(
        warning for each in timelines for warning in preparing.length_warnings(study, each)
    )
    longest = max(timelines, key=lambda timeline: sum(trial_timeline.seconds for trial_timeline in timeline))
    seconds = round(sum(trial_timeline.seconds for trial_timeline in longest))
    yield from _each(
        "Sessions", "warning", list(warnings), f"The longest lasts {seconds // 60} min {seconds % 60} s."
    )
    for answer in check_announcements(room, study.settings.language, max(timelines, key=len)):
        yield _answered("Announcements", answer, "They are ready.")


def _viewers(study: Study, room: Room) -> Iterator[Finding]:
    status, faults = study_status(study), {}
    for group in status.groups:
        try:
            if group.next_session:
                seat_group(room, group.seats, study.method)
        except MidgreyError as error:
            faults[str(error)] = Finding("Viewers", "failed", f"Group {group.group}: {error}")
    yield from faults.values()
    warnings = [
        f"Subject {v.viewer.subject} is flagged: {'; '.join(v.problems)}."
        for v in status.viewers
        if v.problems
    ]
    if status.to_enroll:
        warnings.append(f"The test plan needs {status.to_enroll} more valid viewers.")
    if warnings or not faults:
        yield from _each(
            "Viewers", "warning", warnings, f"{len(status.viewers)} are enrolled, and each seat can vote."
        )


def _disk(study: Study, clips: list[Clip], progress: Progress) -> Iterator[Finding]:
    preparing.require_space(study.folder)
    if not clips:
        return
    together = 1 + study.method.side_by_side
    if slow := cache.too_slow(dict(enumerate(clips)), progress, together):
        size = f"{cache.require_room(slow) / 1e9:.1f} GB"
        yield Finding(
            "Decoding",
            "ok",
            f"{counted(len(slow), 'clip')} will be decoded ahead. There is room for the {size}.",
        )
    clip = cache.playable(_heaviest(clips), progress, together)
    progress("Timing the disk", 0)
    with suppress(AttributeError, OSError), clip.path.open("rb") as file:  # only Linux can be told to forget
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
    speed = cache.reading_speed(clip, round(_TRIAL_SECONDS * clip.format.rate))
    detail = (
        f"The heaviest clip, {_heaviest(clips).path.name}, is read at {min(speed, 999):.1f} times its rate."
    )
    if speed < _DISK_HEADROOM * together:
        raise MidgreyError(f"{detail} Copy the clips to a faster disk.")
    yield Finding("Disk", "ok", detail)


def _display(study: Study, room: Room, clips: list[Clip], progress: Progress) -> Iterator[Finding]:
    if not clips:
        return
    picture, formats = (
        study.settings.picture,
        list(dict.fromkeys(_as_shown(study, clip).format for clip in clips)),
    )
    clip = _as_shown(study, cache.playable(_heaviest(clips), progress, 1 + study.method.side_by_side))
    progress("Playing the heaviest clip", 0)
    seatings = _screen_seatings(study, room)
    if seatings:
        application(windows=True)  # before an SDI output starts one that has no desktop
    with closing(open_display(room.display, Surround(picture.grey, picture.border))) as display:
        warnings = display.prepare(formats)
        played = playback.show_clip(display, clip, round(_TRIAL_SECONDS * clip.format.rate))
        granted = display.describe()  # after playing, which tells more of the screen's timing
        for screens, alone in seatings:
            yield from _scales(study, room, screens, alone, display, formats)
    if refresh := granted.get("refresh_hz"):
        fields = room.display.interlaced == "fields"
        uneven = list(dict.fromkeys(filter(None, (judder(refresh, each, fields) for each in formats))))
        warnings = [warning for warning in warnings if warning not in uneven]
        # With no sync the rate is only what the system says, which may be a made-up one.
        yield from _each(
            "Refresh",
            "failed" if granted["vertical_sync"] else "warning",
            uneven,
            f"{refresh:g} Hz suits the clips.",
        )
    described = ", ".join(str(granted[key]) for key in ("output", "mode", "size") if key in granted)
    synced = ", with vertical sync" if granted.get("vertical_sync") else ""
    yield from _each("Display", "warning", warnings, f"{described}, {granted.get('bits')} bits{synced}.")
    if timing := screen_timing(granted):
        yield Finding("Timing", "ok", f"{timing}.")
    yield _pace(played, clip)


def _as_shown(study: Study, clip: Clip) -> Clip:
    """The clip alone or, in a study that shows two together, beside itself."""
    if not study.method.side_by_side:
        return clip
    return SideBySide(*study.method.showing("", clip, clip).clips)


def _pace(played: playback.Played, clip: Clip) -> Finding:
    detail = f"{played.shown} frames of {clip.format} shown: {played.late} late, {played.dropped} dropped."
    if played.wrong_lengths:
        return Finding(
            "Pace",
            "failed",
            f"{detail} The clip had the wrong length: {played.wrong_lengths[0]}. Close other programs, turn off "
            "any variable refresh rate or frame limit in the graphics driver, and check again.",
        )
    if played.dropped or played.late > played.shown / 4:
        return Finding("Pace", "failed", f"{detail} Close other programs, or use a faster computer.")
    return Finding("Pace", "warning" if played.late else "ok", detail)


def _screen_seatings(study: Study, room: Room) -> list[tuple[dict[int, str | None], bool]]:
    """The different ways in which the groups still to come vote on screen."""
    seatings = []
    for group in study_status(study).groups:
        with suppress(MidgreyError):  # the check of the viewers reports it
            _, screens = seat_group(room, group.seats, study.method)
            if group.next_session and screens and (screens, len(group.seats) == 1) not in seatings:
                seatings.append((screens, len(group.seats) == 1))
    return seatings


def _scales(
    study: Study,
    room: Room,
    screens: dict[int, str | None],
    alone: bool,
    display: Display,
    formats: list[VideoFormat],
) -> Iterator[Finding]:
    from midgrey.presenter.windows import Windows

    try:
        with closing(Windows(study.settings, room, screens, alone, display, formats)) as windows:
            yield from _each("Scales", "warning", windows.warnings, "They fit their screen at full size.")
    except MidgreyError as error:
        yield Finding("Scales", "failed", str(error))


def _monitors(room_path: Path | None) -> Iterator[Finding]:
    verifications = current_verifications(room_path)
    warnings = [
        f"The verification of {v['monitor']}: {v['verdict']}."
        for v in verifications
        if v["verdict"] != "passes"
    ]
    if not verifications:
        warnings.append("No monitor has been verified. Use the console's calibration page.")
    yield from _each("Monitors", "warning", warnings, f"{len(verifications)} verified.")


def _sliders(room: Room) -> Iterator[Finding]:
    for answer in check_sliders(room):
        yield _answered("Sliders", answer, f"{answer.device} answers for {' '.join(answer.scales)}.")


def _answered(name: str, answer: Answer, otherwise: str) -> Finding:
    if answer.fault:
        return Finding(name, "failed", answer.fault)
    return Finding(name, "warning" if answer.warning else "ok", answer.warning or otherwise)


def _heaviest(clips: list[Clip]) -> Clip:
    return max(clips, key=lambda clip: (clip.format.frame_bytes * clip.format.rate, clip.path.stat().st_size))
