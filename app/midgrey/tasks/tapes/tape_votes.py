"""Storing the votes on trials that something other than the presenter played."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from midgrey.errors import MidgreyError
from midgrey.record import read, write
from midgrey.record.file import Record
from midgrey.sound.pace import Ties
from midgrey.study.logs import SliderLog
from midgrey.study.methods import Method
from midgrey.study.plan import Trial, session_name
from midgrey.study.timeline import TrialTimeline
from midgrey.tape.placing import Played
from midgrey.tasks.tapes.tape_sitting import TapeSitting

ORIGIN = "capture"


@dataclass
class TapeOutcome:
    """What was stored from a tape, and which trials the session still lacks."""

    group: int
    session: int
    trials: list[int] = field(default_factory=list)
    """Those whose votes were stored, in the order played."""
    left: list[int] = field(default_factory=list)
    """Those that the session still lacks."""
    votes: int = 0
    missing: int = 0
    warnings: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        count = len(set(self.trials))
        noun = "trial" if count == 1 else "trials"
        stored = f"stored {self.votes:,} votes on {count} {noun}, {self.missing or 'none'} missing"
        left = f"Still to be shown: {trial_list(self.left)}." if self.left else "The session is complete."
        return f"Group {self.group}, {session_name(self.session)}: {stored}. {left}"


@dataclass
class TapeBallot:
    """Reads the votes of some seats off a log, and adds them to showings."""

    method: Method
    seats: Mapping[int, int]
    outcome: TapeOutcome
    log: SliderLog = field(default_factory=SliderLog)

    def cast(
        self,
        record: Record,
        showing: int,
        trial_timeline: TrialTimeline,
        onsets: Sequence[float],
        close: float,
    ) -> None:
        for seat, subject in self.seats.items():
            votes = self.method.read_votes(trial_timeline, onsets, close, self.log, seat)
            write.add_votes(record, showing, subject, votes, ORIGIN)
            self.outcome.votes += len(votes)
            self.outcome.missing += sum(vote.score is None for vote in votes)
        self.outcome.trials.append(trial_timeline.trial.number)
        self.log.forget_before(close - 1)


class TapeRun:
    """Stores a tape's showings and votes as one run in the record.

    Given an earlier `run` of the same capture, it votes on that run's showings again.
    """

    def __init__(
        self,
        record: Record,
        sitting: TapeSitting,
        collector: TapeBallot,
        details: Mapping[str, Any],
        run: int | None = None,
    ) -> None:
        self.collector = collector
        self.latency = display_latency(details)
        tape = {
            "start": sitting.tape.label(0),
            "rate": str(sitting.tape.rate),
            "mark": f"{sitting.tape.mark:08X}",
        }
        self.id = run or write.add_run(
            record,
            sitting.group,
            sitting.session[1],
            sitting.seats,
            {
                "elsewhere": True,
                "tape": tape,
                "make_up": sitting.is_make_up,
                "conformed": sitting.conformed(),
                **details,
            },
        )
        self._own: dict[Trial, list[int]] = defaultdict(list)
        self._shown_since: set[Trial] = set()
        subjects = set(sitting.seats.values())
        for each in read.showings(record):
            if each.completed and each.run == self.id:
                self._own[each.trial].append(each.id)
            elif each.completed and each.run > self.id and subjects.intersection(each.seats.values()):
                self._shown_since.add(each.trial)

    def store(self, record: Record, played: Played, ties: Ties) -> None:
        trial = played.trial_timeline.trial
        if played.times is None:
            note = f"Trial {trial.number} was not played whole, so that showing has no votes."
            write.add_event(record, self.id, "cut short", note)
            self.collector.outcome.warnings.append(note)
            return
        if self._own[trial]:
            showing = self._own[trial].pop(0)
        elif trial in self._shown_since:
            return  # as a new showing, this older one would supersede the one that came after it
        else:
            showing = write.add_showing(record, self.id, played.trial_timeline)
            write.complete_showing(record, showing)
        *onsets, close = (ties.clock(played.times) + self.latency).tolist()
        self.collector.cast(record, showing, played.trial_timeline, onsets, close)


def display_latency(details: Mapping[str, Any]) -> float:
    """The display's latency in seconds, as the room stated it for a run."""
    return float(details.get("display", {}).get("latency_ms", 0)) / 1000


def voting_seats(
    method: Method, seats: Mapping[int, int], scales: Collection[tuple[int, str]]
) -> dict[int, int]:
    """The seats, with their subjects, that have a slider for each scale of the method."""
    needed = method.letters
    for seat in seats:
        lacking = [scale for scale in needed if (seat, scale) not in scales]
        if 0 < len(lacking) < len(needed):
            raise MidgreyError(
                f"Seat {seat} has no slider for scale {lacking[0]}. Give it one in `channels`."
            )
    return {seat: subject for seat, subject in seats.items() if (seat, needed[0]) in scales}


def trials_left(trials: Iterable[Trial], done: Collection[int]) -> list[int]:
    return [each.number for each in trials if each.kind != "stabilization" and each.number not in done]


def trial_list(numbers: Sequence[int]) -> str:
    """Trial numbers in words, such as "trials 3, 7 to 12"."""
    firsts = [number for number in numbers if number - 1 not in numbers]
    lasts = [number for number in numbers if number + 1 not in numbers]
    spans = (
        f"{first} to {last}" if last > first else str(first)
        for first, last in zip(firsts, lasts, strict=True)
    )
    return f"trial{'s' if len(numbers) > 1 else ''} {', '.join(spans)}"
