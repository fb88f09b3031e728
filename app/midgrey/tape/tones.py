"""The amplitude of a slider's tone, a hundred times a second."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from midgrey.sound.samples import Samples

HOP = 0.01
"""Seconds from one amplitude to the next, to the nearest sample."""
FULL_SCALE = 0.999
"""A sample this large has been clipped."""

_WINDOW = 6  # hops
_GUARD = 6  # hops on each side of a loss, in which the window is only partly filled
_SEARCH = 0.25  # seconds of sound in which the carrier is looked for
_MAINS = (50, 60)
_ONE_THREAD = 20_000  # samples. For more, BLAS wakes threads that cost more than they save.

DELAY = (_WINDOW / 2 + _GUARD + 2) * HOP
"""Seconds of sound that must follow an instant before its amplitude is known."""


@dataclass(frozen=True)
class Travel:
    """A slider's amplitudes at Bad and at Excellent, as parts of full scale."""

    bottom: float
    top: float

    @property
    def falls_silent(self) -> bool:
        """Whether one end gives no tone, and so sounds like an unplugged slider."""
        return min(self.bottom, self.top) < 0.01 * self.loudest

    @property
    def loudest(self) -> float:
        return max(self.bottom, self.top)

    @property
    def least(self) -> float:
        """Below this amplitude there is no tone."""
        return max(min(self.bottom, self.top) / 2, 0.005 * self.loudest)

    def positions(self, amplitudes: Samples) -> Samples:
        return np.clip(100 * (amplitudes - self.bottom) / (self.top - self.bottom), 0, 100)


UNCALIBRATED = Travel(0.0, 0.4)


def highest_carrier(sample_rate: int) -> float:
    """The highest carrier, in Hz, that a sample rate allows.

    Nearer to half the sample rate, a tone cannot be told from its mirror image.
    """
    return sample_rate / 2 - 50


def find_carrier(sound: Samples, sample_rate: int) -> tuple[float, float] | None:
    """The frequency and amplitude of the one tone that stands out in the loudest quarter of a second."""
    size = round(_SEARCH * sample_rate)
    stretches = sound[sound.size % size :].reshape(-1, size)
    if not stretches.size:
        return None
    loudest, window = stretches[np.einsum("ij,ij->i", stretches, stretches).argmax()], np.blackman(size)
    length = 1 << size.bit_length()
    spectrum = np.abs(np.fft.rfft((loudest - loudest.mean()) * window, length)) * 2 / window.sum() + 1e-12
    hertz = np.fft.rfftfreq(length, 1 / sample_rate)
    # Among the low harmonics of the mains, only a strong tone is believed.
    bands = [hertz < 85, hertz < 190, hertz < highest_carrier(sample_rate)]
    needed = np.select(bands, [np.inf, 0.05, 3e-4], np.inf)
    peak = int((spectrum / needed).argmax())
    around = spectrum[max(0, peak - 100) : peak + 100]
    if spectrum[peak] < max(needed[peak], 10 * np.median(around)):
        return None
    below, at, above = np.log(spectrum[peak - 1 : peak + 2])
    shift = np.clip((below - above) / min(below - 2 * at + above, -1e-9) / 2, -0.5, 0.5)
    return float((peak + shift) * sample_rate / length), float(spectrum[peak])


class Demodulator:
    """Measures a tone's amplitude in one channel of sound, and keeps tuned to its carrier.

    It takes blocks of any size.
    """

    def __init__(self, sample_rate: int, carrier: float | None = None) -> None:
        """A carrier that is given is followed as it drifts, but never left for another."""
        self.carrier: float | None = None
        self.clipped = 0
        self._sample_rate, self._hop, self._given = sample_rate, round(HOP * sample_rate), carrier
        self._kernel = np.zeros((self._hop, 2 * _WINDOW), np.float32)
        self._kept: Samples = np.empty(0, np.float32)
        self._unsearched: Samples = np.empty(0, np.float32)
        self._hops, self._strongest = 0, 0.0
        if carrier:
            self._tune(carrier)

    def feed(self, samples: Samples) -> tuple[Samples, Samples]:
        """New times, in seconds from the first sample, and the amplitude at each."""
        sound, hop = np.concatenate([self._kept, samples]), self._hop
        fresh = sound[self._kept.size :]
        self.clipped += int(np.count_nonzero(np.abs(fresh) >= FULL_SCALE))
        self._search(fresh)
        count = max(0, sound.size // hop - _WINDOW + 1)
        hops = sound[: sound.size // hop * hop].reshape(-1, hop)
        pieces = np.array_split(hops, 1 + hops.size // _ONE_THREAD)
        parts = np.concatenate([piece @ self._kernel for piece in pieces]).view(np.complex64)
        amplitudes = np.abs(np.sum([parts[index : index + count, index] for index in range(_WINDOW)], axis=0))
        times = ((self._hops + np.arange(count) + _WINDOW / 2) * hop - 0.5) / self._sample_rate
        self._kept, self._hops = sound[count * hop :].copy(), self._hops + count
        return times, amplitudes.astype(np.float64)

    def _search(self, samples: Samples) -> None:
        self._unsearched = np.concatenate([self._unsearched, samples]) if self._unsearched.size else samples
        if self._unsearched.size < round(_SEARCH * self._sample_rate):
            return
        found, self._unsearched = find_carrier(self._unsearched, self._sample_rate), np.empty(0, np.float32)
        if found is None:
            return
        hertz, amplitude = found
        away = abs(hertz - (self.carrier or 0))
        # Only a much louder tone displaces a carrier, so the buzz of an unplugged input never does.
        if away < 0.02 * hertz or (not self._given and amplitude > 2 * self._strongest):
            self._strongest = max(self._strongest, amplitude)
            if away > 0.3:
                self._tune(hertz)

    def _tune(self, carrier: float) -> None:
        """Fit the carrier, with an amplitude that may bend, beside DC and hum, by weighted least squares.

        The bend keeps a sudden turn of the slider sharp, and makes a few hertz of mistuning harmless.
        """
        size = _WINDOW * self._hop
        seconds, bend = (np.arange(size) - (size - 1) / 2) / self._sample_rate, np.linspace(-1, 1, size)

        def waves(hertz: float) -> list[Samples]:
            return [np.cos(2 * np.pi * hertz * seconds), np.sin(2 * np.pi * hertz * seconds)]

        tone = [wave * bend**power for power in range(3) for wave in waves(carrier)]
        basis = np.array([*tone, np.ones(size), *(wave for hertz in _MAINS for wave in waves(hertz))])
        weighted = basis * np.hanning(size)
        fit = np.linalg.solve(weighted @ basis.T, weighted)[:2]
        self._kernel = fit.reshape(2, _WINDOW, -1).T.reshape(self._hop, -1).astype(np.float32)
        self.carrier = carrier


class ToneReader:
    """Reads a slider's amplitudes from its channel, with NaN wherever its tone is lost."""

    def __init__(self, sample_rate: int, travel: Travel = UNCALIBRATED, carrier: float | None = None) -> None:
        self.demodulator = Demodulator(sample_rate, carrier)
        self._travel = travel
        self._kept = np.empty((3, 0))
        self._recent: Samples = np.full(_GUARD, np.inf)
        self._was_cut = True

    def feed(self, samples: Samples) -> tuple[Samples, Samples]:
        times, amplitudes = self.demodulator.feed(samples)
        rows = np.concatenate([self._kept, [times, amplitudes, self._lost(amplitudes)]], axis=1)
        self._kept = rows[:, -2 * _GUARD :]
        if rows.shape[1] <= 2 * _GUARD:
            return np.empty(0), np.empty(0)
        near_a_loss = sliding_window_view(rows[2], 2 * _GUARD + 1).any(axis=1)
        return rows[0, _GUARD:-_GUARD], np.where(near_a_loss, np.nan, rows[1, _GUARD:-_GUARD])

    def _lost(self, amplitudes: Samples) -> Samples:
        """Where a slider can fall silent, silence is a loss only if it came faster than a hand moves."""
        silent = amplitudes < self._travel.least
        if not self._travel.falls_silent or not amplitudes.size:
            return silent.astype(np.float64)
        history = np.concatenate([self._recent, amplitudes])
        began = silent & (history[_GUARD - 1 : -1] >= self._travel.least)
        cut = np.concatenate([[self._was_cut], history[:-_GUARD] > 0.12 * self._travel.loudest])
        lost = cut[np.maximum.accumulate(np.where(began, np.arange(1, began.size + 1), 0))]
        self._recent, self._was_cut = history[-_GUARD:], bool(lost[-1])
        return np.asarray(silent & lost, np.float64)
