"""What a recorded capture holds."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import Any

import numpy as np

from midgrey.progress import Progress, silent
from midgrey.sound.recordings import Recording
from midgrey.sound.samples import Samples
from midgrey.tape.ltc import CodeRate
from midgrey.tape.takes import CodeFinder, Take
from midgrey.tape.tones import HOP, UNCALIBRATED, ToneReader, Travel

_FAULTS_LISTED = 10


class Tone:
    """One channel's tone, and a tally of what became of it."""

    def __init__(
        self, channel: int, sample_rate: int, travel: Travel = UNCALIBRATED, carrier: float | None = None
    ) -> None:
        self.channel, self.travel = channel, travel
        self.lowest, self.highest, self.lost_seconds = math.inf, 0.0, 0.0
        self._reader = ToneReader(sample_rate, travel, carrier)
        self._overshot_seconds = 0.0

    @property
    def carrier(self) -> float | None:
        return self._reader.demodulator.carrier if self.highest else None

    @property
    def clipped(self) -> int:
        return self._reader.demodulator.clipped

    def feed(self, block: Samples) -> tuple[Samples, Samples]:
        """New times and amplitudes, from a block with a column a channel."""
        times, amplitudes = self._reader.feed(block[:, self.channel])
        heard = amplitudes[~np.isnan(amplitudes)]
        self.lowest = float(heard.min(initial=self.lowest))
        self.highest = float(heard.max(initial=self.highest))
        self.lost_seconds += HOP * (amplitudes.size - heard.size)
        self._overshot_seconds += HOP * int(np.count_nonzero(heard > 1.05 * self.travel.loudest))
        return times, amplitudes

    def warnings(self) -> Iterator[str]:
        name, calibrated = f"Input {self.channel + 1}", self.travel is not UNCALIBRATED
        if self.clipped:
            yield f"{name} was clipped in {self.clipped:,} samples, where it reads too low. Turn the input down."
        if calibrated and not self.highest:
            yield f"{name} has no tone, so all of its votes are missing. Check its lead."
        elif self.highest and self.lost_seconds > 0.5:
            yield f"{name} lost its tone for {self.lost_seconds:.1f} s, where its votes are missing."
        if calibrated and self._overshot_seconds > 0.5:
            yield (
                f"{name} reached {self.highest:.3f}, well above its calibrated {self.travel.loudest:.3f}. "
                "The level has changed, or the sliders were swapped: calibrate again."
            )


@dataclass(frozen=True)
class Survey:
    """What a recorded capture holds: its takes of time code and its tones."""

    recording: Recording
    code_channel: int | None
    takes: list[Take]
    tones: list[Tone]

    @property
    def rate(self) -> CodeRate:
        return max(self.takes, key=lambda take: take.count).rate

    def warnings(self) -> list[str]:
        faults = list(islice(code_faults(self.takes), _FAULTS_LISTED + 1))
        if len(faults) > _FAULTS_LISTED:
            faults[-1] = "The time code has more faults."
        if self.recording.unclosed_from is not None:
            faults.append(
                f"{self.recording.path} was cut short, or never closed. "
                f"The {self.recording.seconds:.1f} s that it holds were read."
            )
        return faults + [warning for tone in self.tones for warning in tone.warnings()]

    def as_json(self) -> dict[str, Any]:
        """A `channel` counts from 0, and an `input` from 1."""
        recording = self.recording
        return {
            "timecode": None if self.code_channel is None else self._code_json(self.code_channel),
            "sample_rate": recording.sample_rate,
            "channels": recording.channels,
            "seconds": round(recording.seconds, 3),
            "encoding": recording.encoding,
            "tones": [
                {
                    "channel": tone.channel,
                    "input": tone.channel + 1,
                    "carrier": round(tone.carrier, 1),
                    "lowest": round(tone.lowest, 5),
                    "highest": round(tone.highest, 5),
                    "lost_seconds": round(tone.lost_seconds, 2),
                    "clipped": tone.clipped,
                }
                for tone in self.tones
                if tone.carrier
            ],
            "warnings": self.warnings(),
        }

    def _code_json(self, channel: int) -> dict[str, Any]:
        takes = [
            {
                "first": take.rate.label(take.first),
                "last": take.rate.label(take.last),
                "frames": take.count,
                "bridged": sum(frames for _, frames in take.gaps),
                "from_seconds": round(take.began, 4),
                "to_seconds": round(take.ended, 4),
                "backwards": take.backwards,
                "mark": f"{take.mark:08X}" if take.mark else None,
            }
            for take in self.takes
        ]
        return {
            "channel": channel,
            "first": takes[0]["first"],
            "last": takes[-1]["last"],
            "frames": sum(take.count for take in self.takes),
            "input": channel + 1,
            "rate": str(self.rate),
            "takes": takes,
        }


def survey(recording: Recording, progress: Progress = silent, tones: bool = True) -> Survey:
    """Read a capture's time code and, unless told not to, its tones."""
    channels = range(recording.channels)
    finder = CodeFinder(recording.sample_rate, channels)
    heard = [Tone(channel, recording.sample_rate) for channel in channels if tones]
    for block in recording.blocks(progress):
        finder.feed(block)
        heard = [tone for tone in heard if tone.channel != finder.channel]
        for tone in heard:
            tone.feed(block)
    return Survey(recording, finder.channel, finder.takes, heard)


def code_faults(takes: list[Take]) -> Iterator[str]:
    """A sentence for each place where the time code runs backwards or jumps."""
    for take in takes:
        if take.backwards:
            first, last = take.rate.label(take.first), take.rate.label(take.last)
            yield f"The time code runs backwards from {first} to {last}. No vote is placed there."
    for before, after in pairwise(takes):
        if not (before.backwards or after.backwards):
            silence = after.began - before.ended
            yield (
                f"The time code jumps from {before.rate.label(before.last)} to {after.rate.label(after.first)}, "
                f"{after.began:.1f} s into the capture"
                + (f", after {silence:.1f} s without any." if silence > 0.5 else ".")
            )
    for take in takes:
        for frame, late in take.slips:
            yield f"The time code jumps by {abs(late):.2f} s at {take.rate.label(frame)}, and is followed."
    for take in takes:
        for frame, count in take.gaps:
            yield f"The time code has a gap of {count} frames from {take.rate.label(frame)}, which was bridged."
