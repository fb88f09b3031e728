"""One seat's marks and confirmed votes on each showing."""

import math
from dataclasses import dataclass
from typing import Literal

from midgrey.study.logs import Reading, Receipt

_GRACE = 0.5
"""Seconds after a showing in which a touch still counts for it, since the phone hears of the end that late."""
_MOST_REFUSALS_LOGGED = 200


@dataclass
class Ballot:
    """What one seat has answered on one showing."""

    trial: int
    marks: dict[str, float | None]
    has_opened: bool = False
    closed_at: float = math.inf
    state: Literal["blank", "confirmed", "taken", "refused"] = "blank"


class Ballots:
    """Sends each of a seat's marks and votes to the showing that it names, or refuses it and logs that.

    What counts is when the finger moved, not when the message came. A phone that is cut off goes on showing the
    old scales, and what is marked there after the showing's end may be meant for the next clip.
    """

    def __init__(self, seat: int, readings: list[Reading], events: list[tuple[str, str]]) -> None:
        self._seat, self._readings, self._events = seat, readings, events
        self.by_showing: dict[str, Ballot] = {}
        self.answers: dict[str, bool] = {}
        """For the phone: by showing, whether its vote was taken."""
        self._logged: set[tuple[str, str]] = set()

    def begin(self, showing: str, trial: int, letters: str, time: float) -> None:
        self.by_showing[showing] = Ballot(trial, dict.fromkeys(letters))
        self._readings += [Reading(time, self._seat, letter, None, showing=showing) for letter in letters]

    def mark(self, showing: str, letter: str, position: float | None, time: float) -> None:
        """Take a mark that was made at `time`."""
        ballot = self.by_showing.get(showing)
        if reason := _objection(ballot, time):
            self._log("mark refused", showing, reason)
        elif ballot and ballot.state == "blank" and letter in ballot.marks:
            ballot.marks[letter] = position
            time = min(time, _just_before(ballot.closed_at))
            self._readings.append(Reading(time, self._seat, letter, position, moved=True, showing=showing))

    def confirm(self, showing: str, marks: dict[str, float], time: float) -> None:
        """Take a confirmed vote. A repeat gets the first one's answer."""
        ballot = self.by_showing.get(showing)
        if ballot and ballot.state != "blank":
            if ballot.state != "confirmed":
                self.answers[showing] = ballot.state == "taken" and marks == ballot.marks
            return
        # Marks that were made in time count even unconfirmed, so the button itself may come late.
        reason = "" if ballot and marks == ballot.marks else _objection(ballot, time)
        if ballot and not reason and marks.keys() != ballot.marks.keys():
            reason = "it does not answer the trial's questions"
        if reason or not ballot:
            positions = ", ".join(f"{letter} {position:.1f}" for letter, position in sorted(marks.items()))
            self._log("vote refused", showing, f"{reason} (positions: {positions})")
            self.answers[showing] = False
            return
        ballot.marks, ballot.state = dict(marks), "confirmed"
        time = min(time, _just_before(ballot.closed_at))
        self._readings += [
            Reading(time, self._seat, letter, position, confirmed=True, showing=showing)
            for letter, position in marks.items()
        ]

    def acknowledge(self, receipt: Receipt) -> None:
        if ballot := self.by_showing.get(receipt.showing):
            ballot.state = "taken" if receipt.is_stored else "refused"
            self.answers[receipt.showing] = receipt.is_stored

    def _log(self, kind: str, showing: str, reason: str) -> None:
        if (kind, showing) not in self._logged and len(self._logged) < _MOST_REFUSALS_LOGGED:
            self._logged.add((kind, showing))
            ballot = self.by_showing.get(showing)
            self._events.append(
                (kind, f"seat {self._seat}{f', trial {ballot.trial}' if ballot else ''}: {reason}")
            )


def _objection(ballot: Ballot | None, time: float) -> str:
    if ballot is None:
        return "it answers a showing of an earlier run"
    if not ballot.has_opened:
        return "the voting had not opened"
    return "it was made after the voting had closed" if time > ballot.closed_at + _GRACE else ""


def _just_before(time: float) -> float:
    """A late mark is logged within its own showing, so that it does not seem to stand in the next."""
    return math.nextafter(time, -math.inf)
