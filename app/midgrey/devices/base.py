"""What the presenter asks of a voting device."""

from dataclasses import dataclass
from typing import Literal

from midgrey.study.followers import Follower
from midgrey.study.logs import Reading, Receipt, SeatLetter
from midgrey.study.prompts import Prompter


@dataclass(frozen=True)
class PhoneStatus:
    """How a seat's phone is doing, for the operator. One that is "absent" has never connected."""

    state: Literal["absent", "connected", "lost"]
    delay_ms: int | None = None
    has_second: bool = False
    """Another phone asks for the seat."""


class Slider(Follower):
    """A voting device: a stream of timed positions, for one slider or many."""

    scales: frozenset[SeatLetter] = frozenset()
    """The seat and letter of each of its sliders."""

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

    def lost(self) -> frozenset[SeatLetter]:
        """The sliders that have no signal now. One that has merely not moved yet is not lost."""
        return frozenset()

    def holds_trial(self) -> bool:
        """Whether the trial's last grey must go on until the viewer confirms."""
        return False

    def acknowledge(self, receipt: Receipt) -> None:
        """A confirmed vote, of this device or another, is on the disk or was refused."""

    def is_behind(self) -> bool:
        """Whether it is out of reach and may still hold votes, so that the session's end should wait a little."""
        return False

    def phone(self, seat: int) -> PhoneStatus | None:
        """The status of this seat's phone, if the device serves it one."""
        return None

    def prompters(self) -> dict[int, Prompter]:
        """The seats to which it can put a prompt."""
        return {}

    def unseat(self, seat: int) -> None:
        """Nobody sits at this seat after all, so wait for nothing from it."""

    def take_events(self) -> list[tuple[str, str]]:
        """The kind and the detail of whatever the record should log, since the last call."""
        return []
