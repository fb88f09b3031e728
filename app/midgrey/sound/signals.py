"""Test signals for setting up a room's sound."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from midgrey.sound.samples import Samples

RATE = 48000
LINE_UP_DBFS = -18
_EDGE_SECONDS = 0.002


@dataclass(frozen=True)
class Tone:
    """A sine whose peaks are at the line-up level, on some channels, from `start` for so many `seconds`."""

    channels: tuple[int, ...]
    start: float
    seconds: float
    hertz: float = 1000


def signal(tones: Iterable[Tone], seconds: float, channels: int) -> Samples:
    """So many seconds of silence, a column a channel, with these tones in it."""
    samples = np.zeros((round(seconds * RATE), channels), np.float32)
    for tone in tones:
        part = samples[round(tone.start * RATE) : round((tone.start + tone.seconds) * RATE)]
        times = np.arange(len(part)) / RATE
        edges = (np.minimum(times, times[::-1]) / _EDGE_SECONDS).clip(0, 1)
        wave = 10 ** (LINE_UP_DBFS / 20) * edges * np.sin(2 * np.pi * tone.hertz * times)
        part[:, list(tone.channels)] = wave[:, np.newaxis]
    return samples
