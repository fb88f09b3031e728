"""Whatever follows a session as it plays: a voting device, an announcer, a sender of time code."""

from dataclasses import dataclass
from typing import Any

from midgrey.study.timeline import Segment, TrialTimeline


@dataclass(frozen=True)
class Cue:
    """The news that a segment reached the screen at `time`.

    With no segment it is a page or a pause.
    """

    time: float
    trial_timeline: TrialTimeline | None = None
    segment: Segment | None = None
    opens_trial: bool = False
    """It is the first segment of a showing, so whatever stands on a scale is left over from the one before."""
    showing: str = ""
    """Tells this showing of the trial from every other, in any run. It says nothing of the clips."""


class Follower:
    """Something that keeps in step with a session, and is told what is on the screen.

    `cue` and `tick` run between frames, so they must never wait.
    """

    def start(self) -> None:
        """Open the device before the first frame, or raise `MidgreyError`."""

    def cue(self, cue: Cue) -> None:
        """A new segment is on the screen."""

    def tick(self, frame: int, time: float) -> None:
        """This frame of the session's timeline reached the screen. Replays and resumes make it jump."""

    def stop(self) -> None:
        """Release the device, even if `start` failed."""

    def describe(self) -> dict[str, Any]:
        """What the record keeps about the device with each run, such as its calibration, as JSON data."""
        return {}

    def alarms(self) -> list[str]:
        """What is wrong with the device right now, for the operator. Any thread may ask."""
        return []

    def failure(self) -> str:
        """Why the session cannot go on with this device, if it cannot. It then stops, and can be resumed."""
        return ""
