"""Writing each session as a tape for another machine to play, with its edit decision lists."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from midgrey.display.base import GREY, Card, Picture, Surround
from midgrey.display.file import TapeFile, tape_file
from midgrey.display.ranges import range_of
from midgrey.display.raster import Raster
from midgrey.errors import MidgreyError
from midgrey.exchange.edl import Edit, EditList, write_cmx, write_table
from midgrey.progress import Progress, part, silent
from midgrey.record.file import writing
from midgrey.sound.study_tracks import StudyTracks
from midgrey.sound.tape_sound import TapeSound
from midgrey.study.clips import open_clips, pairs_needed
from midgrey.study.folder import Study
from midgrey.study.languages import languages
from midgrey.study.plan import session_name
from midgrey.study.timeline import Timeline, formats_in
from midgrey.tape.layout import tape_of
from midgrey.tasks.material.study_doubts import warnings_of_pairs
from midgrey.tasks.plan.planning import current_plan, make_plan
from midgrey.tasks.run.preparing import length_warnings
from midgrey.tasks.run.status import study_status
from midgrey.tasks.tapes.tape_sitting import TapeKey, note_render, tape_name, timeline_of
from midgrey.video.formats import PIXELS, VideoFormat
from midgrey.video.packing import Planes
from midgrey.video.patterns import pattern_clip
from midgrey.words import listed

LEADER_SECONDS = 30.0
_PATTERNS = ("bars", "pluge", "grey-scale")
_KEPT_BYTES = 1_000_000_000  # of a clip before it is coded
_TAIL_SECONDS = 2  # of grey, so that time code outlasts the last vote


@dataclass(frozen=True)
class Rendered:
    """One session's tape, once it is written."""

    video: Path
    start: str
    end: str
    """The time code of the first trial's first frame, and of the frame after the last trial."""
    groups: list[int]
    warnings: list[str]


def render_study(
    study: Study,
    out: Path,
    session: int | None = None,
    randomization: int | None = None,
    leader: float = LEADER_SECONDS,
    progress: Progress = silent,
) -> list[Rendered]:
    """Write a tape for every session of every randomization, unless one is named.

    All clips are checked before the first tape is written.
    """
    plan = current_plan(study) or make_plan(study)
    groups, rendered = study_status(study).groups, []
    orders = {randomization} if randomization else {key[0] for key in plan.sessions}
    if not randomization and study.settings.design.fit_to_material:  # most of its orders are held in reserve
        orders = {each.randomization for each in groups} or {1}
    wanted = [key for key in plan.sessions if key[0] in orders and session in (None, key[1])]
    if not wanted:
        raise MidgreyError(f"{study.folder}: the plan has no such session or randomization. See plan.csv.")
    timelines = {key: timeline_of(study, plan, key, lambda label, _: progress(label, 0)) for key in wanted}
    for timeline in timelines.values():
        _require_one_range(timeline)
    tracks = None
    if study.settings.material.sound:
        clips = open_clips(study, [trial for key in wanted for trial in plan.sessions[key]])
        tracks = StudyTracks(study, clips, lambda label, _: progress(label, 0))
        tracks.require_all()
    for index, (key, timeline) in enumerate(timelines.items()):
        name = re.sub(r"[^\w-]+", "_", study.settings.name)[:60]
        video = out / f"{name}_r{key[0]}_{session_name(key[1]).replace(' ', '')}.mkv"
        format, warnings = _common_format(formats_in(timeline))
        sound = TapeSound(timeline, tracks) if tracks else None
        warnings += tracks.warnings() if tracks and index == 0 else []
        _render(study, key, timeline, sound, format, video, leader, part(progress, index, len(timelines)))
        tape, frames = tape_of(timeline), sum(trial_timeline.frames for trial_timeline in timeline)
        with writing(study.folder) as record:
            note_render(record, key, tape.mark)
        audience = [each.group for each in groups if each.randomization == key[0]]
        warnings += length_warnings(study, timeline)
        warnings += warnings_of_pairs(study, pairs_needed(plan.sessions[key]))
        rendered.append(Rendered(video, tape.label(0), tape.label(frames), audience, warnings))
    return rendered


def _require_one_range(timeline: Timeline) -> None:
    """A tape is tagged as SDR, PQ or HLG throughout, so a clip of another range would be shown wrongly."""
    clips = (clip for trial in timeline for segment in trial.segments for clip in segment.clips)
    examples = {range_of(clip.format): clip.path.name for clip in clips}
    if len(examples) > 1:
        found = listed(f"{name} is {range.upper()}" for range, name in sorted(examples.items()))
        raise MidgreyError(
            f"{found}, but a tape has one range, and Midgrey converts none. If a clip's tag is wrong or missing, "
            "give its transfer (material.transfer). Otherwise convert it, or give each range a study of its own.",
            "material.transfer",
        )


def _common_format(formats: Sequence[VideoFormat]) -> tuple[VideoFormat, list[str]]:
    """A format that holds each clip unscaled, at the greatest depth and the finest chroma among them."""
    formats = [replace(side, width=each.width) for each in formats for side in each.sides or (each,)]
    base = max(formats, key=lambda each: (each.interlaced, each.width * each.height))
    shape = (
        max(each.pixels.depth for each in formats),
        min(each.pixels.across for each in formats),
        min(each.pixels.down for each in formats),
    )
    common = replace(
        base,
        width=max(each.width for each in formats),
        height=max(each.height for each in formats),
        pixels=next(each for each in PIXELS.values() if (each.depth, each.across, each.down) == shape),
    )

    def colour(format: VideoFormat) -> tuple[object, ...]:
        return (
            format.pixels.layout == "rgb",
            format.pixels.across,
            format.pixels.down,
            format.matrix,
            format.full_range,
        )

    converted = (each for each in dict.fromkeys(formats) if colour(each) != colour(common))
    return common, [
        f"A tape has one format, so {each} clips were converted to {common}." for each in converted
    ]


def _render(
    study: Study,
    key: TapeKey,
    timeline: Timeline,
    sound: TapeSound | None,
    format: VideoFormat,
    path: Path,
    leader: float,
    progress: Progress,
) -> None:
    settings, tape = study.settings, tape_of(timeline)
    raster = Raster(format, Surround(settings.picture.grey, settings.picture.border))
    title, frames = (
        f"{settings.name}: {tape_name(key)}",
        sum(trial_timeline.frames for trial_timeline in timeline),
    )
    stills = list(_leader(study, key, raster))
    each = round(leader * format.rate / len(stills))
    edits = [
        Edit((n - len(stills)) * each, each, name, "leader") for n, (name, _) in enumerate(stills) if each
    ]
    with tape_file(path, title, format, tape, each * len(stills), sound) as file:
        for _, planes in stills if each else ():
            file.write(file.encode(planes), each)
        edits += _write_trials(
            study, timeline, raster, file, lambda done: progress(f"Rendering {path.name}", done / frames)
        )
        edits.append(Edit(frames, max(1, round(_TAIL_SECONDS * format.rate)), "grey", "tail"))
        file.write(file.encode(raster.planes(GREY)), edits[-1].frames)
    edl = EditList(title, edits, format.rate, tape.rate.rate, tape.start)
    write_cmx(path.with_suffix(".edl"), edl)
    write_table(path.with_suffix(".csv"), edl)


def _leader(study: Study, key: TapeKey, raster: Raster) -> Iterator[tuple[str, Planes]]:
    """Patterns for the monitor, a slate for the operator, and a page for the viewers. No border hides them."""
    settings = study.settings
    for name in _PATTERNS:
        try:
            yield name, next(pattern_clip(name, raster.format).planes())
        except MidgreyError:  # the picture is too small for patterns
            yield "grey", raster.planes(GREY)
    yield "slate", raster.planes(Card(heading=settings.name, body=tape_name(key).capitalize()))
    words = languages()[settings.language]
    request = words.centre_slider if study.method.continuous else ""
    yield "page", raster.planes(Card(heading=words.welcome if key[1] else words.training, body=request))


def _write_trials(
    study: Study, timeline: Timeline, raster: Raster, file: TapeFile, reached: Callable[[int], None]
) -> Iterator[Edit]:
    frame = 0
    for trial_timeline in timeline:
        # Some methods show a clip twice, and coding it is most of the work.
        shown = [(each.clips, each.start, each.frames) for each in trial_timeline.segments]
        kept: dict[int, list[bytes]] = {}
        for segment, content in zip(trial_timeline.segments, shown, strict=True):
            if clip := segment.picture:
                first = shown.index(content)
                is_worth_keeping = (
                    shown.count(content) > 1 and segment.frames * raster.format.frame_bytes < _KEPT_BYTES
                )
                pictures = clip.frames(segment.start, segment.start + segment.frames)
                fresh = (file.encode(raster.planes(Picture(each, clip.format))) for each in pictures)
                earlier, kept[first] = kept.get(first), []
                for number, coded in enumerate(earlier or fresh):
                    reached(frame + number)
                    file.write(coded)
                    kept[first] += [coded] if is_worth_keeping else []
                inside = clip.path.is_relative_to(study.folder)
                name = (clip.path.relative_to(study.folder) if inside else clip.path).as_posix()
                yield Edit(frame, segment.frames, name, segment.label, trial_timeline.trial, segment.start)
            else:
                file.write(file.encode(raster.planes(Card(caption=segment.caption))), segment.frames)
                yield Edit(frame, segment.frames, "grey", segment.label, trial_timeline.trial)
            frame += segment.frames
