"""What a container's packets tell of its video with none decoded: its length, its timing and its bytes."""

import re
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from statistics import median_low
from typing import NamedTuple

from av.container import InputContainer

from midgrey.errors import MidgreyError

_DURATION = re.compile(r"([0-9]+):([0-9]+):([0-9]+\.?[0-9]*)")
"""Matroska states a time in place of a count of frames. Elsewhere a tag of that name may hold anything."""


@dataclass(frozen=True)
class Packets:
    """The frames of a video stream, as counted from its packets."""

    sizes: list[int]
    """Of each frame in bytes, in the order of decoding."""
    uneven_times: tuple[Fraction, ...]
    """Where the rate varies: the second at which each frame begins, and last that of the clip's end."""


class _Packet(NamedTuple):
    is_corrupt: bool
    is_discarded: bool
    time: int | None
    duration: int
    size: int


def read_packets(path: Path, container: InputContainer, rate: Fraction, may_vary: bool) -> Packets:
    """Count the packets, since a truncated file's header still promises them all."""
    stream, is_avi = container.streams.video[0], container.format.name == "avi"
    packets = [
        # AVI has no times of its own, but leaves a gap in its count where a frame was dropped.
        _Packet(
            each.is_corrupt, each.is_discard, each.dts if is_avi else each.pts, each.duration or 0, each.size
        )
        for each in container.demux(stream)
        if each.size
    ]
    shown, tick = [each for each in packets if not each.is_discarded], Fraction(str(stream.time_base or 0))
    times = _times(shown, tick)
    is_uneven = may_vary and any(abs(time * rate - number) > 0.5 for number, time in enumerate(times[:-1]))
    is_uneven |= may_vary and bool(times) and (times[-1] - times[-2]) * rate > 1.5  # it ends in a freeze
    promised, seconds = stream.frames, None
    if tagged := _DURATION.fullmatch(stream.metadata.get("DURATION", "")):
        hours, minutes, rest = map(float, tagged.groups())
        seconds = 3600 * hours + 60 * minutes + rest - float((stream.start_time or 0) * tick)
    elif is_avi and tick:
        seconds = float(promised * tick)
    if seconds is not None:
        missing = round((seconds - times[-1]) * rate) if is_uneven else round(seconds * rate) - len(packets)
        promised = len(packets) + (0 if tagged and missing == 1 else missing)  # the time is rounded
    whole = sum(not each.is_corrupt for each in packets)
    if whole < (total := max(promised, len(packets))):
        cause = "It is truncated. Copy the file again."
        if not may_vary:
            cause = f"It is truncated, or its rate varies. Copy the file again, or {_CURE}."
        raise MidgreyError(f"{path}: only {whole} of its {total} frames are there. {cause}")
    if not (may_vary or is_avi):
        _require_even(path, times[:-1], rate)
    return Packets([each.size for each in shown], tuple(times) if is_uneven else ())


_CURE = 'convert it to a constant rate, or add "rate" to material.conform'


def _times(packets: list[_Packet], tick: Fraction) -> list[Fraction]:
    """When each frame begins, counted from the first, and when the last ends. Empty where any is unknown."""
    timed = sorted((each.time, each.duration) for each in packets if each.time is not None)
    if len(timed) != len(packets) or len(timed) < 2:
        return []
    starts = [time for time, _ in timed]
    usual = median_low(later - earlier for earlier, later in pairwise(starts))
    # Where frames are reordered, a packet's duration may be that of another frame.
    is_in_order = starts == [each.time for each in packets]
    end = starts[-1] + max(usual, timed[-1][1] if is_in_order else 0)
    return [(time - starts[0]) * tick for time in (*starts, end)] if end > starts[0] else []


def _require_even(path: Path, times: list[Fraction], rate: Fraction) -> None:
    """Played at one rate, a freeze that lies in the time stamps would vanish."""
    for number, (earlier, later) in enumerate(pairwise(map(float, times)), 1):
        if abs((later - earlier) * rate - 1) > 0.5:
            raise MidgreyError(
                f"{path}: its rate varies: frame {number} lasts {1000 * (later - earlier):.0f} ms, not "
                f"{1000 / float(rate):.0f}. To show its freezes, {_CURE}."
            )
