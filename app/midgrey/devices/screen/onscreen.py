"""On-screen scales: when they are open, and where their marks stand. `scale_view` draws them."""

from collections.abc import Callable
from typing import Any

from midgrey.devices.base import Slider
from midgrey.study.followers import Cue
from midgrey.study.logs import Reading
from midgrey.study.methods import Method
from midgrey.study.timeline import Voting

_START = 50.0


class OnScreenScales(Slider):
    """One seat's scales. `shared` ones lie on the picture's own screen."""

    def __init__(self, seat: int, method: Method, shared: bool, now: Callable[[], float]) -> None:
        self.scales = frozenset((seat, scale) for scale in method.letters)
        self.continuous, self.shared = method.continuous, shared
        self.marks: dict[str, float | None] = dict.fromkeys(method.letters)
        self.chosen = "A"
        self.is_open = method.continuous
        self.is_playing = False
        self._seat, self._now = seat, now
        self._confirmed = False
        self._readings: list[Reading] = []

    @property
    def can_confirm(self) -> bool:
        return self.is_open and not self.continuous and None not in self.marks.values()

    def cue(self, cue: Cue) -> None:
        self.is_playing = cue.trial_timeline is not None
        if self.continuous:
            return
        if cue.opens_trial:
            self.marks, self.chosen, self._confirmed = dict.fromkeys(self.marks), "A", False
            self._readings += [Reading(cue.time, self._seat, scale, None) for scale in self.marks]
        voting = cue.segment.voting if cue.segment else Voting.CLOSED
        self.is_open = voting >= (Voting.ALL if self.shared else Voting.OWN_SCREEN) and not self._confirmed

    def mark(self, scale: str, position: float) -> None:
        if self.is_open:
            self.chosen, self.marks[scale] = scale, min(100.0, max(0.0, position))
            self._readings.append(Reading(self._now(), self._seat, scale, self.marks[scale], moved=True))

    def unset(self) -> None:
        """The viewer can no longer move the mark, so where it stands is no vote."""
        if self.marks["A"] is not None:
            self.marks["A"] = None
            self._readings.append(Reading(self._now(), self._seat, "A", None))

    def lost(self) -> frozenset[tuple[int, str]]:
        return self.scales if self.continuous and self.is_playing and self.marks["A"] is None else frozenset()

    def alarms(self) -> list[str]:
        return (
            [f"Seat {self._seat} has no mark on its scale: the mouse must move there."] if self.lost() else []
        )

    def nudge(self, points: float) -> None:
        position = self.marks[self.chosen]
        self.mark(self.chosen, (_START if position is None else position) + points)

    def choose(self, scale: str) -> None:
        if self.is_open and scale in self.marks:
            self.chosen = scale

    def confirm(self) -> None:
        if self.can_confirm:
            time = self._now()
            self._readings += [
                Reading(time, self._seat, *mark, confirmed=True) for mark in self.marks.items()
            ]
            self._confirmed, self.is_open = True, False

    def poll(self, now: float) -> list[Reading]:
        readings, self._readings = self._readings, []
        return readings

    def holds_trial(self) -> bool:
        return self.shared and not self.continuous and not self._confirmed

    def describe(self) -> dict[str, Any]:
        return {"kind": "screen", "seat": self._seat, "screen": "the picture's" if self.shared else "its own"}
