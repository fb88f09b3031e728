"""A session as numbered frames."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction

from midgrey.study.plan import Trial
from midgrey.study.settings import Pair
from midgrey.video.clip import Clip
from midgrey.video.formats import VideoFormat
from midgrey.video.side_by_side import SideBySide

Clips = Mapping[Pair, Clip]
"""A study's clips, by source and HRC."""


class Voting(IntEnum):
    """How far the voting is open. Each level includes those before it."""

    CLOSED = 0
    SLIDERS = 1
    """A slider's movement counts towards a vote."""
    OWN_SCREEN = 2
    """Scales that do not share the picture's screen are open."""
    ALL = 3
    """Every clip has been shown, and scales on the picture's screen are open too."""


@dataclass(frozen=True)
class Segment:
    """A run of frames: of grey, of one clip from its frame `start`, or of two clips side by side."""

    label: str
    """Names it to the operator and in edit lists, and goes into a tape's mark. No code compares it."""
    frames: int
    clips: tuple[Clip, ...] = ()
    start: int = 0
    caption: str = ""
    """What a grey shows, and what is announced."""
    voting: Voting = Voting.CLOSED
    until_confirmed: bool = False
    """This closing grey ends as soon as every seat has confirmed its vote."""

    @property
    def picture(self) -> Clip | None:
        """Its clips as one clip, or None for a grey."""
        if len(self.clips) > 1:
            return SideBySide(*self.clips)
        return self.clips[0] if self.clips else None


@dataclass(frozen=True)
class TrialTimeline:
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

    @property
    def voting_opens(self) -> int:
        """The frame, counted within the trial, from which a slider's movement counts."""
        index = next(i for i, each in enumerate(self.segments) if each.voting >= Voting.SLIDERS)
        return sum(segment.frames for segment in self.segments[:index])


Timeline = Sequence[TrialTimeline]


def formats_in(timeline: Timeline) -> list[VideoFormat]:
    """Each format of picture that a display will be given."""
    pictures = (segment.picture for trial_timeline in timeline for segment in trial_timeline.segments)
    return list(dict.fromkeys(picture.format for picture in pictures if picture))
