"""On-screen scales: when they are open, and where their marks stand. `scale_view` shows them."""

from collections.abc import Callable
from typing import Any

from midgrey.devices.base import Slider
from midgrey.study.followers import Cue
from midgrey.study.logs import Reading
from midgrey.study.methods import Method
from midgrey.study.scale import TRAVEL
from midgrey.study.timeline import Voting

_SECOND_DIGIT_SECONDS = 1.5
"""A 0 this soon after a 1 makes 10. Any later, the viewer has changed their mind."""


class OnScreenScales(Slider):
    """One seat's scales. `shared` ones lie on the picture's own screen."""

    def __init__(self, seat: int, method: Method, shared: bool, now: Callable[[], float]) -> None:
        self.scales = frozenset((seat, scale) for scale in method.letters)
        self.scale, self.continuous, self.shared = method.scale, method.continuous, shared
        self.marks: dict[str, float | None] = dict.fromkeys(method.letters)
        """The position of each letter's mark."""
        self.chosen = "A"
        """The letter that the keys act on."""
        self.trial = 0
        self.is_open = method.continuous
        self.is_playing = False
        self._seat, self._now = seat, now
        self._confirmed = self._is_empty = False
        self._typed, self._typed_at = "", 0.0
        self._readings: list[Reading] = []

    @property
    def can_confirm(self) -> bool:
        return self.is_open and not self.continuous and None not in self.marks.values()

    @property
    def look(self) -> object:
        """All that its page shows. The page is painted again when this changes."""
        return *self.marks.items(), self.chosen, self.trial

    @property
    def is_choice(self) -> bool:
        """Whether the viewer picks one of two clips, and gives no grade."""
        return self.scale.is_choice

    @property
    def numbers(self) -> tuple[float, ...]:
        """What the viewer sees and types for each category."""
        return self.scale.numbers

    def category(self, letter: str) -> int | None:
        """The index of the category that is marked."""
        position = self.marks[letter]
        return None if position is None else self.scale.categories.index(self.scale.score_at(position))

    def unseat(self, seat: int) -> None:
        if seat == self._seat:
            self._is_empty, self.is_open, self.is_playing = True, False, False
            self._readings.clear()

    def cue(self, cue: Cue) -> None:
        if self._is_empty:
            return
        self.is_playing = cue.trial_timeline is not None
        if self.continuous:
            return
        if cue.opens_trial and cue.trial_timeline:
            self.trial, self._typed = cue.trial_timeline.trial.number, ""
            self.marks, self.chosen, self._confirmed = dict.fromkeys(self.marks), "A", False
            self._readings += [Reading(cue.time, self._seat, scale, None) for scale in self.marks]
        voting = cue.segment.voting if cue.segment else Voting.CLOSED
        self.is_open = voting >= (Voting.ALL if self.shared else Voting.OWN_SCREEN) and not self._confirmed

    def mark(self, letter: str, position: float) -> None:
        """Put a letter's mark at a position from 0 to 100."""
        if self.is_open:
            self.chosen, self.marks[letter], self._typed = letter, min(TRAVEL, max(0.0, position)), ""
            self._readings.append(Reading(self._now(), self._seat, letter, self.marks[letter], moved=True))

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

    def nudge(self, steps: int) -> None:
        """Move the chosen mark up by so many points or categories. An unset one starts from the middle."""
        position, count = self.marks[self.chosen], len(self.scale.categories)
        if not count:
            self.mark(self.chosen, (TRAVEL / 2 if position is None else position) + steps)
        elif (index := self.category(self.chosen)) is None:
            self._mark_category((count - 1) // 2 if steps > 0 else count // 2)
        else:
            self._mark_category(min(max(index - steps, 0), count - 1))

    def type(self, character: str) -> None:
        """Take a digit or a sign of a category's number. A number that no category has does nothing."""
        if not self.is_open:
            return
        goes_on = self._typed == "-" or self._now() - self._typed_at < _SECOND_DIGIT_SECONDS
        candidates = [self._typed + character, character] if goes_on else [character]
        typed = character
        if character.isdigit():
            typed = next((each for each in candidates if int(each) in self.numbers), "")
            if typed:
                self._mark_category(self.numbers.index(int(typed)))
        self._typed, self._typed_at = typed, self._now()

    def _mark_category(self, index: int) -> None:
        self.mark(self.chosen, self.scale.position_of(self.scale.categories[index]))

    def choose(self, letter: str) -> None:
        """Let the keys act on this letter's scale, if there is one."""
        if self.is_open and letter in self.marks:
            self.chosen, self._typed = letter, ""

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
