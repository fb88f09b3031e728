"""Finding the frames of linear time code in sound, at any level, either way up and in either direction."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from midgrey.sound.samples import Samples
from midgrey.tape.ltc import CELLS, DIGITS, DROP_BIT, MARKED, SYNC, USER_BITS

_WORKING_RATE = 16000  # faster sound is averaged down towards this, which also quietens its noise
_OVERLAP = 0.06  # seconds of each block that are read again with the next: more than a frame
_BASELINE = 0.003  # seconds, at least, whose mean is taken for DC and hum
_LEVEL = 0.005  # seconds over which the level is measured
_QUIETEST = 2e-4
_SHORTEST, _DIVIDE, _LONGEST = 90e-6, 335e-6, 700e-6  # half a bit lasts 208 to 261 µs at playing speed
_ONES_FROM, _ONES = 132, 24  # the cells of the sync word's twelve ones
_UNITS, _TENS, _TENS_BITS = np.array(DIGITS).T


class Word(NamedTuple):
    """One frame of time code, as it was read."""

    time: float
    """When it began to sound, in seconds from the first sample."""
    length: float
    frame: int
    """Counted from 00:00:00:00."""
    base: int
    drop: bool
    mark: int
    """The user bits if Midgrey wrote them, else 0: other makers change theirs as a tape runs."""
    backwards: bool


class LtcReader:
    """Reads time code from one channel of sound, given in blocks of any size."""

    def __init__(self, sample_rate: int) -> None:
        self._sample_rate = sample_rate
        self._step = max(1, sample_rate // _WORKING_RATE)
        self._kept: Samples = np.empty(0, np.float32)
        self._kept_from = 0
        self._last_time = -1.0

    def feed(self, samples: Samples) -> list[Word]:
        """The frames that have ended since the last call."""
        sound, start, step = np.concatenate([self._kept, samples]), self._kept_from, self._step
        spent = max(0, sound.size - round(_OVERLAP * self._sample_rate))
        self._kept, self._kept_from = sound[spent:].copy(), start + spent
        if sound.size < _OVERLAP / 2 * self._sample_rate:
            return []
        if step > 1:
            whole = sound.size - sound.size % step
            sound = np.mean([sound[index:whole:step] for index in range(step)], axis=0)
        edges = _edges(sound, self._sample_rate / step)
        words = _words((start + edges * step + (step - 1) / 2) / self._sample_rate)
        words = [word for word in words if word.time > self._last_time + word.length / 2]
        if words:
            self._last_time = words[-1].time
        return words


def _edges(sound: Samples, sample_rate: float) -> Samples:
    """Where the wave turns over, in samples and their fractions.

    Off a tape it sags back to zero between edges, so an edge must reach half of the level on the other side.
    """
    sums, width = sound, 1
    while width < _BASELINE * sample_rate:  # several times as fast as a running sum
        sums, width = sums[width:] + sums[:-width], 2 * width
    sums *= 1 / width
    span, half = round(_LEVEL * sample_rate), width // 2
    wave = np.zeros(sound.size + -sound.size % span, np.float32)
    wave[:half], wave[half : half + sums.size], wave[half + sums.size : sound.size] = sums[0], sums, sums[-1]
    np.subtract(sound, wave[: sound.size], out=wave[: sound.size])
    stretches = wave.reshape(-1, span)
    levels = np.einsum("ij->i", np.abs(stretches)) / span
    levels[-1] = levels[-2:].max()  # the last stretch is partly padding
    stretches *= 1 / np.maximum(levels / 2, _QUIETEST)[:, None]

    side = (wave > 1).view(np.int8) - (wave < -1).view(np.int8)
    arrivals = np.flatnonzero((np.diff(side, prepend=np.int8(0)) != 0) & (side != 0))
    turns = arrivals[np.diff(side[arrivals], prepend=np.int8(0)) != 0]
    signs = side[turns]
    after, before = wave[turns] * signs, wave[turns - 1] * signs
    return np.asarray(turns - np.clip((after - 1) / np.maximum(after - before, 1e-6), 0, 1), np.float64)


def _words(edges: Samples) -> list[Word]:
    """Lay the edges on a grid of half bits, and read a frame around each run of twelve ones."""
    gaps = np.diff(edges)
    widths = (gaps > _DIVIDE).view(np.uint8) + np.uint8(1)
    widths[(gaps < _SHORTEST) | (gaps > _LONGEST)] = 3  # no frame can be read across this
    wide = np.flatnonzero(widths != 1)
    syncs = wide[:-1][np.diff(wide) == _ONES + 1] + 1
    if not syncs.size:
        return []
    places = np.concatenate([[CELLS], widths]).cumsum()
    grid = np.zeros(places[-1] + 2 * CELLS, np.bool_)
    grid[places] = True
    frames = sliding_window_view(grid, CELLS)

    words = []
    for backwards in (False, True):
        starts = places[syncs] - (CELLS - 1 - _ONES_FROM - _ONES if backwards else _ONES_FROM)
        cells = frames[starts][:, :: -1 if backwards else 1]
        bits = cells[:, 1::2]
        whole = cells[:, ::2].all(axis=1) & (bits[:, 64:] == np.array(SYNC, np.bool_)).all(axis=1)
        first, last = (edges[np.searchsorted(places, starts[whole] + cell)] for cell in (0, CELLS - 1))
        words += _parsed(bits[whole], first, (last - first) * CELLS / (CELLS - 1), backwards)
    return sorted(words)


def _parsed(bits: NDArray[np.bool_], times: Samples, lengths: Samples, backwards: bool) -> list[Word]:
    """Frames whose label cannot exist are left out."""
    if not times.size:
        return []
    words = np.packbits(bits[:, :64], axis=1, bitorder="little").view("<i8")[:, 0]
    units = words >> _UNITS[:, None] & 15
    tens = words >> _TENS[:, None] & (1 << _TENS_BITS[:, None]) - 1
    hours, minutes, seconds, frames = 10 * tens + units
    bases = np.array([24, 25, 30])[np.digitize(1 / lengths, [24.5, 27.5])]
    drop = bits[:, DROP_BIT] & (bases == 30)
    exists = (units < 10).all(axis=0) & (hours < 24) & (minutes < 60) & (seconds < 60) & (frames < bases)
    exists &= ~(drop & (seconds == 0) & (minutes % 10 > 0) & (frames < 2))
    minute = 60 * hours + minutes
    counts = (60 * minute + seconds) * bases + frames - 2 * drop * (minute - minute // 10)
    marks = np.packbits(bits[:, USER_BITS].copy(), axis=1, bitorder="little").view("<u4")[:, 0]
    marks[marks >> 24 != MARKED >> 24] = 0
    columns = (times, lengths, counts, bases, drop, marks, np.full(times.size, backwards))
    return list(map(Word._make, zip(*(column[exists].tolist() for column in columns), strict=True)))
