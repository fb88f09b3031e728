"""A session as numbered frames."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from midgrey.study.clips import Clips
from midgrey.study.plan import Trial
from midgrey.study.settings import REFERENCE, Settings
from midgrey.video.clip import Clip
from midgrey.video.formats import VideoFormat

Phase = Literal["A", "B", "A*", "B*", "vote", "clip"]


@dataclass(frozen=True)
class Segment:
    """A run of one clip's frames from `start`, or of grey. A captioned grey has the phase it announces."""

    phase: Phase
    frames: int
    clip: Clip | None = None
    start: int = 0
    caption: str = ""


@dataclass(frozen=True)
class Passage:
    """One trial's stretch of a timeline. `first_frame` is its place when the session runs straight through."""

    trial: Trial
    first_frame: int
    rate: Fraction
    segments: tuple[Segment, ...]

    @property
    def frames(self) -> int:
        return sum(segment.frames for segment in self.segments)

    @property
    def seconds(self) -> float:
        return float(self.frames / self.rate)

    def start_of(self, phase: Phase) -> int:
        """The frame, counted within the passage, at which the clip of this phase begins."""
        index = next(i for i, each in enumerate(self.segments) if each.phase == phase and each.clip)
        return sum(segment.frames for segment in self.segments[:index])


Timeline = Sequence[Passage]


def build_timeline(trials: Iterable[Trial], clips: Clips, settings: Settings) -> list[Passage]:
    timeline, frame = [], 0
    for trial in trials:
        rate = clips[trial.source, trial.hrc].format.rate
        timeline.append(Passage(trial, frame, rate, _SEGMENTS[settings.method](trial, clips, settings)))
        frame += timeline[-1].frames
    return timeline


def formats_in(timeline: Timeline) -> list[VideoFormat]:
    clips = (segment.clip for passage in timeline for segment in passage.segments)
    return list(dict.fromkeys(clip.format for clip in clips if clip))


def _dscqs(trial: Trial, clips: Clips, settings: Settings) -> tuple[Segment, ...]:
    """Grey, A, grey, B, grey, A*, grey, B*, grey: VQEG Phase I, 2.1."""
    source, processed = clips[trial.source, REFERENCE], clips[trial.source, trial.hrc]
    a, b = (source, processed) if trial.order == "SP" else (processed, source)
    trim, rate = settings.material.trim, source.format.rate
    showings: tuple[tuple[Phase, Clip], ...] = (("A", a), ("B", b), ("A*", a), ("B*", b))
    segments = []
    for phase, clip in showings:
        caption = f"{trial.number}\nA" if phase == "A" else phase
        segments.append(Segment(phase, round(settings.timing.gap * rate), caption=caption))
        segments.append(Segment(phase, clip.length - 2 * trim, clip, trim))
    segments.append(Segment("vote", max(1, round(settings.timing.vote * rate))))
    return tuple(segment for segment in segments if segment.frames)


def _sscqe(trial: Trial, clips: Clips, settings: Settings) -> tuple[Segment, ...]:
    clip, trim = clips[trial.source, trial.hrc], settings.material.trim
    frames = clip.length - 2 * trim
    if trial.kind == "stabilization":
        frames = min(frames, max(1, round(settings.timing.stabilization * clip.format.rate)))
    return (Segment("clip", frames, clip, trim),)


_SEGMENTS = {"dscqs": _dscqs, "sscqe": _sscqe}
