"""How a session lies along time code, and the mark by which its tape is known."""

import hashlib
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from midgrey.sound.samples import Samples
from midgrey.study.timeline import Timeline
from midgrey.tape.ltc import MARKED, CodeRate, code_rate_for

START = "01:00:00:00"
"""The time code of a session's first frame. The leader comes before the hour."""


@dataclass(frozen=True)
class Tape:
    """How a session lies along time code, and the mark by which its tape is known."""

    video_rate: Fraction
    rate: CodeRate
    start: int
    """The frame of time code at which the session begins."""
    mark: int = 0

    @classmethod
    def at(cls, video_rate: Fraction, mark: int = 0) -> Self:
        rate = code_rate_for(video_rate)
        return cls(video_rate, rate, rate.frame_of(START), mark)

    def places(self, frames: ArrayLike) -> Samples:
        """Where frames of the session lie, in frames of time code: at 50 a second, every other is half way."""
        return self.start + np.asarray(frames, np.float64) * float(self.rate.rate / self.video_rate)

    def code_of(self, frame: int) -> int:
        return self.start + frame * self.rate.rate // self.video_rate

    def label(self, frame: int) -> str:
        return self.rate.label(self.code_of(frame))


def tape_of(timeline: Timeline) -> Tape:
    """The tape of a session's timeline: its rates, its start and its mark."""
    return Tape.at(timeline[0].rate, mark_of(timeline))


def mark_of(timeline: Timeline) -> int:
    """User bits that change with anything that would move a vote to another clip or another frame.

    Tapes outlive versions of Midgrey, so what goes into a mark must never change.
    """
    lines = (
        (
            *each.trial.row,
            *(() if each.trial.has_usual_stimuli else each.trial.stimuli),
            each.first_frame,
            each.rate,
            *(f"{s.label} {s.start} {s.frames}" for s in each.segments),
        )
        for each in timeline
    )
    text = "\n".join("\t".join(map(str, line)) for line in lines)
    return MARKED | int.from_bytes(hashlib.sha256(text.encode()).digest()[:3])
