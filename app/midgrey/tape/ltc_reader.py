"""Finding the frames of linear time code in sound, at any level, either way up and in either direction."""

from bisect import bisect
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from midgrey.sound.samples import Samples
from midgrey.tape.ltc import CELLS, DIGITS, DROP_BIT, MARKED, SYNC, USER_BITS
from midgrey.tape.ltc_edges import LONGEST_BIT, Wave

_WORKING_RATE = 16000  # faster sound is averaged down towards this, which also quietens its noise
_OVERLAP = 0.06  # seconds of each block that are read again with the next: more than a frame
_SHORTEST_FRAME = 1 / 30
_SHORTEST, _DIVIDE = 90e-6, 335e-6  # half a bit lasts 208 to 261 µs at playing speed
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

    def __init__(self, sample_rate: int, faintest: float = 0.0) -> None:
        """Spikes and very faint waves are not looked for below `faintest`, as a part of full scale."""
        self._sample_rate, self._faintest = sample_rate, faintest
        self._has_spikes = False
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
        wave = Wave(sound, self._sample_rate / step, self._faintest)
        words = self._read(wave, start, self._kept_from + self._kept.size)
        if words:
            self._last_time = words[-1].time
        return words

    def _read(self, wave: Wave, start: int, end: int) -> list[Word]:
        """Read the wave in the shape that it had last, and in the other only if frames are then missing."""
        words = self._new_words(wave, start, self._has_spikes)
        if self._is_unbroken(words, end / self._sample_rate) or (not self._has_spikes and wave.is_smooth()):
            return words
        others = self._new_words(wave, start, not self._has_spikes)
        if len(others) > len(words) + 1:
            self._has_spikes = not self._has_spikes
            words, others = others, words
        return _filled(words, others)

    def _new_words(self, wave: Wave, start: int, as_spikes: bool) -> list[Word]:
        edges, step = wave.spike_edges() if as_spikes else wave.square_edges(), self._step
        words = _words((start + edges * step + (step - 1) / 2) / self._sample_rate)
        return [word for word in words if word.time > self._last_time + word.length / 2]

    def _is_unbroken(self, words: list[Word], until: float) -> bool:
        """Whether no whole frame could lie between the last one given, these, and the end of the sound."""
        if not words:
            return until - self._last_time < 2 * _SHORTEST_FRAME
        last = words[-1]
        missing = (last.time - self._last_time) / last.length - len(words)
        return missing < 0.5 and until - last.time < 2 * last.length


def _filled(words: list[Word], others: list[Word]) -> list[Word]:
    """The words, with those of the others that fall into their gaps."""
    times = [word.time for word in words]
    extra = [
        other
        for other in others
        if bisect(times, other.time - other.length / 2) == bisect(times, other.time + other.length / 2)
    ]
    return sorted(words + extra)


def _words(edges: Samples) -> list[Word]:
    """Lay the edges on a grid of half bits, and read a frame around each run of twelve ones."""
    gaps = np.diff(edges)
    widths = (gaps > _DIVIDE).view(np.uint8) + np.uint8(1)
    widths[(gaps < _SHORTEST) | (gaps > LONGEST_BIT)] = 3  # no frame can be read across this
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
