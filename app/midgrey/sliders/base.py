"""What the presenter asks of a voting device, or of anything else that follows a session."""

from dataclasses import dataclass
from typing import Any

from midgrey.study.logs import Reading
from midgrey.study.timeline import Passage, Segment


@dataclass(frozen=True)
class Cue:
    """A segment reached the screen at `time`. With no segment it is a page or a pause."""

    time: float
    passage: Passage | None = None
    segment: Segment | None = None


class Follower:
    """Told what is on the screen. `cue` and `tick` run between frames, so they must never wait."""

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


class Slider(Follower):
    """A stream of timed positions, for one scale or many."""

    scales: frozenset[tuple[int, str]] = frozenset()
    """The seat and scale of each of its sliders."""

    lag: float = 0.0
    """Seconds by which a reading may come in after its own time, at most."""

    def poll(self, now: float) -> list[Reading]:
        """The readings since the last call, without waiting.

        They are timed on `midgrey.clock`, less the device's stated latency. A slider that is lost
        reads None from the last moment at which it was known to be there.
        """
        raise NotImplementedError

    def complete_until(self, now: float) -> float:
        """The time up to which `poll` has given all readings. Votes are read once that is past their close."""
        return now - self.lag

    def lost(self) -> frozenset[tuple[int, str]]:
        """The scales that have no signal now. One that has merely not moved yet is not lost."""
        return frozenset()

    def holds_trial(self) -> bool:
        """Whether the trial's last grey must go on until the viewer confirms."""
        return False
