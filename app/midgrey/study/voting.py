"""Reading one seat's votes off the logs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from midgrey.study.logs import SliderLog
from midgrey.study.plan import Trial
from midgrey.study.settings import REFERENCE
from midgrey.study.timeline import Passage

SAMPLE_SECONDS = Fraction(1, 2)


@dataclass(frozen=True, slots=True)
class Vote:
    shown: Literal["source", "processed"]
    score: float | None
    """None is a missing vote."""
    offset: int | None = None
    """SSCQE's sample number, from 1."""


def pair_of_votes(trial: Trial, a: float | None, b: float | None) -> list[Vote]:
    """The marks on scales A and B, put on the clips that A and B were."""
    if trial.order == "SP":
        return [Vote("source", a), Vote("processed", b)]
    return [Vote("processed", a), Vote("source", b)]


def sample_count(frames: int, rate: Fraction) -> int:
    """A frame's grace lets 1,798 frames at 29.97, 7 ms short of a minute, hold 120 samples."""
    return (frames + (rate.denominator != 1)) / rate // SAMPLE_SECONDS


def _dscqs(passage: Passage, onsets: Sequence[float], close: float, log: SliderLog, seat: int) -> list[Vote]:
    opened = onsets[passage.start_of("A*")] - 1 / passage.rate  # a swap is timed after it is seen
    if not any(log.moved(seat, scale, opened, close) for scale in "AB"):
        return pair_of_votes(passage.trial, None, None)
    return pair_of_votes(passage.trial, log.position(seat, "A", close), log.position(seat, "B", close))


def _sscqe(passage: Passage, onsets: Sequence[float], close: float, log: SliderLog, seat: int) -> list[Vote]:
    shown: Literal["source", "processed"] = "source" if passage.trial.hrc == REFERENCE else "processed"
    votes = []
    for offset in range(1, sample_count(passage.frames, passage.rate) + 1):
        # Timed from the frame then on the screen, so that a display's drift or stall moves no sample.
        due = offset * SAMPLE_SECONDS * passage.rate
        frame = min(int(due), len(onsets) - 1)
        time = onsets[frame] + float((due - frame) / passage.rate)
        votes.append(Vote(shown, log.position(seat, "A", time), offset))
    return votes


@dataclass(frozen=True)
class Voting:
    scales: str
    """The scales that each seat has."""
    continuous: bool
    """Trials follow one another with no gap, and their votes are stored as the next one plays."""
    read: Callable[[Passage, Sequence[float], float, SliderLog, int], list[Vote]]
    """A seat's votes, given when each frame of the passage was first seen and when the voting closed."""


VOTING = {"dscqs": Voting("AB", False, _dscqs), "sscqe": Voting("A", True, _sscqe)}
