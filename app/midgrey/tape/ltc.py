"""Linear time code: the 80 bits of a frame, and the wave that carries them."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np

from midgrey.sound.samples import Samples
from midgrey.video.formats import rate_text
from midgrey.video.timecode import Label, frame_of, frames_in_a_day, label, label_of

CELLS = 160
"""Half bits in a frame. The level turns over as each bit begins, and again in the middle of a one."""
SYNC = (0, 0, *[1] * 12, 0, 1)
"""Bits 64 to 79. Time code holds twelve ones in a row nowhere else."""
DIGITS = ((48, 56, 2), (32, 40, 3), (16, 24, 3), (0, 8, 2))
"""Hours, minutes, seconds and frames: where the units lie, where the tens, and how many bits the tens have."""
DROP_BIT = 10
USER_BITS = tuple(8 * group + 4 + bit for group in range(8) for bit in range(4))
MARKED = 0x4D000000
"""User bits that begin with this byte are a mark: the other three say which session the tape holds."""

LEVEL = 0.35
"""Of full scale, for the time code that Midgrey sends and renders."""

_EDGE_SECONDS = 68e-6  # half a sine of this length rises from 10% to 90% in 40 µs


@dataclass(frozen=True)
class CodeRate:
    """A rate of time code, and its way of counting."""

    rate: Fraction
    drop: bool = False

    @property
    def base(self) -> int:
        """The labels in a second."""
        return round(self.rate)

    @property
    def day(self) -> int:
        return frames_in_a_day(self.rate, self.drop)

    def label(self, frame: int) -> str:
        return label(frame, self.rate, self.drop)

    def frame_of(self, code: str | Label) -> int:
        return frame_of(code, self.rate, self.drop)

    def counts_like(self, other: "CodeRate") -> bool:
        """24 and 23.976 have the same labels, and differ only in a speed that a sound card cannot vouch for."""
        return (self.base, self.drop) == (other.base, other.drop)

    def __str__(self) -> str:
        return rate_text(self.rate) + ("df" if self.drop else "")


RATES = {
    str(each): each
    for each in (
        CodeRate(Fraction(24000, 1001)),
        CodeRate(Fraction(24)),
        CodeRate(Fraction(25)),
        CodeRate(Fraction(30000, 1001), drop=True),
        CodeRate(Fraction(30000, 1001)),
        CodeRate(Fraction(30)),
    )
}


def code_rate_for(video: Fraction) -> CodeRate:
    """The time code that goes with a video rate: its own, a whole multiple or part of it, or else 25."""
    related = (each for each in RATES.values() if 1 in (video / each.rate).as_integer_ratio())
    return next(related, RATES["25"])


def waveform(positions: Samples, rate: CodeRate, sample_rate: int, user_bits: int = 0) -> Samples:
    """The sound wave of time code, from −1 to 1, at rising positions in frames.

    The positions may fall anywhere, so its speed may vary.
    """
    cells = positions * CELLS
    nearest = np.rint(cells).astype(np.int64)
    first, last = int(nearest[0] - 1) // CELLS, int(nearest[-1]) // CELLS
    levels = np.concatenate([_levels(frame, rate, user_bits) for frame in range(first, last + 1)])
    before, after = levels[nearest - first * CELLS - 1], levels[nearest - first * CELLS]
    # An edge spans two samples at least, so that its place between them can be read.
    edge = min(1.0, max(_EDGE_SECONDS, 2 / sample_rate) * CELLS * float(rate.rate))
    swing = np.sin(np.pi * np.clip((cells - nearest) / edge, -0.5, 0.5))
    return np.asarray((before + after + (after - before) * swing) / 2)


@lru_cache(maxsize=8)
def _levels(frame: int, rate: CodeRate, user_bits: int) -> Samples:
    turns = np.ones(CELLS, np.int64)
    turns[1::2] = _bits(frame, rate, user_bits)
    return np.asarray(2.0 * (turns.cumsum() % 2) - 1)


def _bits(frame: int, rate: CodeRate, user_bits: int) -> list[int]:
    code = label_of(frame, rate.rate, rate.drop)
    word = code.drop << DROP_BIT
    for value, (units, tens, _) in zip(
        (code.hours, code.minutes, code.seconds, code.frames), DIGITS, strict=True
    ):
        word |= value % 10 << units | value // 10 << tens
    word |= sum((user_bits >> index & 1) << place for index, place in enumerate(USER_BITS))
    # An even count of ones makes every frame begin with a rise, so each can be made on its own.
    word |= (word.bit_count() + sum(SYNC)) % 2 << (59 if rate.base == 25 else 27)
    return [*(word >> place & 1 for place in range(64)), *SYNC]
