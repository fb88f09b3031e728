"""What the presenter is asked to do."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from midgrey.record.stimuli import Hashes
from midgrey.room.settings import Room
from midgrey.study.folder import Study
from midgrey.study.forms import FormQuestion
from midgrey.study.settings import Pair
from midgrey.study.timeline import Timeline

if TYPE_CHECKING:  # a study without sound loads none of it
    from midgrey.sound.study_tracks import StudyTracks


@dataclass(frozen=True)
class Part:
    """One session, or the training."""

    session: int
    whole: Timeline
    to_play: Timeline
    title: str
    closing: str
    failed_votes: dict[int, set[int]] = field(default_factory=dict)
    """For each subject, the trials failed in earlier runs of this session."""


@dataclass(frozen=True)
class FormsDue:
    """What the seats that have a phone or a screen are still to be asked."""

    consent_text: str = ""
    consent: set[int] = field(default_factory=set)
    before: dict[int, tuple[FormQuestion, ...]] = field(default_factory=dict)
    after: dict[int, tuple[FormQuestion, ...]] = field(default_factory=dict)


@dataclass(frozen=True)
class Sitting:
    """A group's stay in the room: a session, with the training before it the first time."""

    study: Study
    room: Room
    group: int
    seats: dict[int, int]
    """The subject in each seat."""
    screens: dict[int, str | None]
    """The seats that vote on screen, each with the screen of its scales; None is the picture's."""
    parts: tuple[Part, ...]
    instructions: str
    """Empty for a group that has read them."""
    simulated: bool
    pages: bool
    """Whether to wait on opening pages."""
    warnings: tuple[str, ...]
    """For the operator to accept before the start."""
    notices: tuple[str, ...]
    details: dict[str, Any]
    """For the record, beside what the devices say."""
    tracks: "StudyTracks | None" = None
    """The clips' sound, where it is to be played."""
    enrolled: dict[int, tuple[int, int]] = field(default_factory=dict)
    """The group and the seat in which each subject was enrolled as the sitting was prepared."""
    fingerprints: Mapping[Pair, Hashes] = field(default_factory=dict)
    forms: FormsDue = field(default_factory=FormsDue)


@dataclass(frozen=True)
class Outcome:
    """How a sitting ended, and what went wrong in its playback."""

    stage: Literal["finished", "stopped"]
    session: int
    late: int
    dropped: int
    alarms: tuple[str, ...]
    flagged: tuple[int, ...] = ()
    """The trials of the last session that should be shown again."""
