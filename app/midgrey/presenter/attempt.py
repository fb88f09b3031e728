"""What the presenter knows of one showing of a trial."""

from dataclasses import dataclass, field
from uuid import uuid4

from midgrey.study.logs import Shown
from midgrey.study.timeline import TrialTimeline
from midgrey.study.voting import Vote


@dataclass(eq=False)
class Attempt:
    """One showing of a trial."""

    trial_timeline: TrialTimeline
    name: str = field(default_factory=lambda: uuid4().hex)
    """What devices know it by: see `Cue.showing`."""
    id: int = 0
    """Known only to the record writer's thread."""
    frames: list[Shown] = field(default_factory=list)
    length: int = 0
    """The frames that it came to, once it has ended: fewer than planned where every seat confirmed early."""
    stored_frames: int = 0
    confirmed: set[int] = field(default_factory=set)
    held_until: float = 0.0
    fault: str = ""
    """The first reason to show it again, in words that follow "Trial 3"."""
    marks: dict[int, dict[str, float | None]] = field(default_factory=dict)
    """By seat and letter, the positions that were confirmed or that named this showing."""
    votes: dict[int, list[Vote]] = field(default_factory=dict)
    """By seat, the votes last sent to the record."""
    closed_at: float | None = None
    """When its voting closed, once every seat's votes have been read."""
