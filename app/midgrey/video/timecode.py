"""SMPTE time code: the label of a frame, and the frame of a label."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from midgrey.errors import MidgreyError
from midgrey.video.formats import rate_text

_LABEL = re.compile(r"\s*([0-9]{1,2})[:;.]([0-9]{1,2})[:;.]([0-9]{1,2})([:;.,])([0-9]{1,3})\s*")


@dataclass(frozen=True, order=True)
class Label:
    """A time code as it is written. Which frame it names depends on the rate."""

    hours: int
    minutes: int
    seconds: int
    frames: int
    drop: bool = False

    def __str__(self) -> str:
        return (
            f"{self.hours:02}:{self.minutes:02}:{self.seconds:02}{';' if self.drop else ':'}{self.frames:02}"
        )


def drops_frames(rate: Fraction) -> bool:
    """Whether the rate has a drop-frame count: 29.97 and its multiples do, 23.976 does not."""
    return (rate / Fraction(30000, 1001)).denominator == 1


def label(frame: int, rate: Fraction, drop: bool | None = None) -> str:
    """The time code of a frame counted from 00:00:00:00, in drop frame wherever the rate has it."""
    return str(label_of(frame, rate, drop))


def label_of(frame: int, rate: Fraction, drop: bool | None = None) -> Label:
    """The `Label` of a frame counted from 00:00:00:00.

    Labels go round in 24 hours. At a rate like 12.5, which SMPTE lacks, the seconds are the clock's.
    """
    base, skipped = _counting(rate, drop)
    frame %= frames_in_a_day(rate, drop)
    if skipped:
        minute = 60 * int(base) - skipped
        tens, rest = divmod(frame, 10 * minute + skipped)
        frame += skipped * (9 * tens + max(0, rest - skipped) // minute)
    second = frame // base
    return Label(
        second // 3600, second // 60 % 60, second % 60, frame - math.ceil(second * base), skipped > 0
    )


def parse_label(text: str) -> Label:
    """Read a written time code, such as 01:00:00:00.

    A semicolon, a full stop or a comma before the frames marks drop frame.
    """
    match = _LABEL.fullmatch(text)
    if not match or int(match[1]) > 23 or int(match[2]) > 59 or int(match[3]) > 59:
        raise MidgreyError(
            f"{text[:40]!r} is no time code. Write hours, minutes, seconds and frames, like 01:00:00:00."
        )
    return Label(int(match[1]), int(match[2]), int(match[3]), int(match[5]), match[4] != ":")


def frame_of(code: str | Label, rate: Fraction, drop: bool | None = None) -> int:
    """The number of the frame that a time code names: the inverse of `label`.

    The rate and `drop` say how to count, because people type colons for drop frame too.
    """
    code = parse_label(code) if isinstance(code, str) else code
    base, skipped = _counting(rate, drop)
    minute = 60 * code.hours + code.minutes
    second = 60 * minute + code.seconds
    first, beyond = math.ceil(second * base), math.ceil((second + 1) * base)
    lowest = skipped if code.seconds == 0 and minute % 10 else 0
    if not lowest <= code.frames < beyond - first:
        counting = f"{rate_text(rate)} frames a second{', drop frame' if skipped else ''}"
        raise MidgreyError(
            f"There is no time code {code} at {counting}: that second's frames run from {lowest:02} "
            f"to {max(0, beyond - first - 1):02}. Correct the time code or the rate."
        )
    return first + code.frames - skipped * (minute - minute // 10)


@lru_cache
def frames_in_a_day(rate: Fraction, drop: bool | None = None) -> int:
    """How many frames time code counts in 24 hours."""
    base, skipped = _counting(rate, drop)
    return math.ceil(86400 * base) - skipped * 24 * 54


@lru_cache
def _counting(rate: Fraction, drop: bool | None) -> tuple[int | Fraction, int]:
    """The labels in a second, and how many are skipped as nine minutes in ten begin."""
    nominal = rate * Fraction(1001, 1000)
    base = next((int(each) for each in (nominal, rate) if each.denominator == 1), rate)
    return base, int(base) // 15 if drops_frames(rate) and drop is not False else 0
