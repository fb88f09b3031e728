"""What a trial asks, and the votes that answer it."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

SAMPLE_SECONDS = Fraction(1, 2)
"""How often a continuous method reads each slider."""
LABELLED_REFERENCE = "reference"
"""Where clips play on request, the label of the source that viewers know as such. It is not scored."""


@dataclass(frozen=True, slots=True)
class Question:
    """One scale that a trial asks the viewer to answer on, and what the answer is stored as."""

    letter: str
    """Tells it from the trial's other questions: on the screen, on paper and on a seat's sliders."""
    hrc: str
    shown: Literal["source", "processed"]
    """Whether the answer is about the source itself, or about the source through `hrc`."""
    against: str | None = None
    """The other HRC of a comparison."""
    mirrored: bool = False
    """The viewer rates `against` against `hrc`, so the answer is turned end for end before it is stored."""


@dataclass(frozen=True, slots=True)
class Vote:
    """One viewer's answer to one question."""

    question: Question
    score: float | None
    """In the scale's own units. None is a missing vote."""
    offset: int | None = None
    """In a continuous method, the sample's number, from 1."""


def sample_count(frames: int, rate: Fraction) -> int:
    """How many samples a continuous method takes of a clip.

    A frame's grace lets 1,798 frames at 29.97, 7 ms short of a minute, hold 120 samples.
    """
    return (frames + (rate.denominator != 1)) / rate // SAMPLE_SECONDS
