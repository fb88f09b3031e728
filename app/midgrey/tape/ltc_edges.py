"""Where the wave of time code turns over, whether it comes square or as spikes."""

import numpy as np

from midgrey.sound.samples import Samples

LONGEST_BIT = 700e-6
"""Seconds. A bit lasts 417 to 521 µs at playing speed."""

_BASELINE = 0.003  # seconds, at least, whose mean is taken for DC and hum
_LEVEL = 0.005  # seconds over which the level is measured
_QUIETEST_SQUARE = 2e-4  # beside a louder wave, anything fainter is the hiss of a dropout
_SILENCE = 1e-30
_SPIKE = 0.45  # of the highest spike nearby: above its ringing, and below a spike that fell between samples
_SMOOTH = 1.7  # a peak over the mean level. A sine has 1.57.
_PAIRS_FROM = 10_000  # samples a second. Below that, two samples last as long as half a bit.


class Wave:
    """A piece of sound without its DC and hum. Its edges are given in samples and their fractions."""

    def __init__(self, sound: Samples, sample_rate: float, faintest: float = 0.0) -> None:
        """Spikes and very faint waves have no edges below `faintest`, as a part of full scale."""
        self._faintest = max(faintest, _SILENCE)
        sums, width = sound, 1
        while width < _BASELINE * sample_rate:  # several times as fast as a running sum
            sums, width = sums[width:] + sums[:-width], 2 * width
        sums *= 1 / width
        span, start, end = round(_LEVEL * sample_rate), width // 2, width // 2 + sums.size
        wave = np.zeros(sound.size + -sound.size % span, np.float32)
        wave[:start], wave[start:end], wave[end : sound.size] = sums[0], sums, sums[-1]
        np.subtract(sound, wave[: sound.size], out=wave[: sound.size])
        self._stretches, self._sample_rate = wave.reshape(-1, span), sample_rate
        self._baseline, self._start = sums, start

    def square_edges(self) -> Samples:
        """Off a tape the wave sags back to zero, so an edge must reach half of the level on the other side."""
        levels = _mean_levels(self._stretches)
        least = _QUIETEST_SQUARE if levels.max() > _QUIETEST_SQUARE else self._faintest
        return _turns(self._stretches * (1 / np.maximum(levels / 2, least))[:, None])

    def is_smooth(self) -> bool:
        """Whether it is clearly heard and has no sharp peaks, like a tone, so that it cannot hold spikes."""
        levels, peaks = _mean_levels(self._stretches), _peaks(self._stretches)
        smooth = (peaks < _SMOOTH * levels) & (levels > 2 * _QUIETEST_SQUARE)
        return bool(smooth.mean() > 0.99)

    def spike_edges(self) -> Samples:
        """A small coupling capacitor leaves only a spike of each edge.

        The mean level is then that of the ringing and noise between the spikes, so the peaks are the measure.
        """
        wave = self._without_hum_at_the_ends()
        if self._sample_rate >= _PAIRS_FROM:  # a spike that fell between two samples gets its height back
            wave[1:] += wave[:-1].copy()
        stretches = wave.reshape(self._stretches.shape)
        stretches *= (1 / np.maximum(_SPIKE * _peaks(stretches), self._faintest))[:, None]
        edges = _turns(stretches)
        if edges.size:
            # The step out of silence is half as high as the rest, and so is its spike.
            first = int(np.ceil(edges[0]))
            start = max(0, first - round(LONGEST_BIT * self._sample_rate))
            before = wave[start : first + 1] * -np.sign(wave[first])
            if before.size and before.max() > 0.6:
                return np.concatenate([[start + max(0.0, float(before.argmax()) - 0.5)], edges])
        return edges

    def _without_hum_at_the_ends(self) -> Samples:
        """The baseline is level at each end, which leaves enough hum to hide a spike. Carry its slope on."""
        wave, baseline, half = self._stretches.ravel().copy(), self._baseline, self._start
        ramp, end = np.arange(1, half + 1, dtype=np.float32) / half, half + baseline.size
        wave[:half] -= (baseline[0] - baseline[half]) * ramp[::-1]
        wave[end : end + half - 1] -= (baseline[-1] - baseline[-1 - half]) * ramp[:-1]
        return wave


def _mean_levels(stretches: Samples) -> Samples:
    levels: Samples = np.einsum("ij->i", np.abs(stretches)) / stretches.shape[1]
    levels[-1] = levels[-2:].max()  # the last stretch is partly padding
    return levels


def _peaks(stretches: Samples) -> Samples:
    # The bits of floats without a sign sort as whole numbers do, which are compared much faster.
    heights = np.abs(stretches).ravel().view(np.int32)
    peaks = np.maximum.reduceat(heights, np.arange(0, heights.size, stretches.shape[1])).view(np.float32)
    peaks[-1] = peaks[-2:].max()
    return peaks


def _turns(stretches: Samples) -> Samples:
    """Where a wave passes 1 having last been below −1, or the other way round."""
    wave = stretches.ravel()
    side = (wave > 1).view(np.int8) - (wave < -1).view(np.int8)
    arrivals = np.flatnonzero((np.diff(side, prepend=np.int8(0)) != 0) & (side != 0))
    turns = arrivals[np.diff(side[arrivals], prepend=np.int8(0)) != 0]
    signs = side[turns]
    after, before = wave[turns] * signs, wave[turns - 1] * signs
    return np.asarray(turns - np.clip((after - 1) / np.maximum(after - before, 1e-6), 0, 1), np.float64)
