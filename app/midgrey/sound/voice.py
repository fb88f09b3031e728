"""One showing of one track: its fades, and how it keeps step with a picture that runs on another clock."""

from fractions import Fraction
from typing import Self

import numpy as np

from midgrey.sound.samples import Samples
from midgrey.sound.tracks import Track

FADE_SECONDS = 0.005
IN_STEP_SECONDS = 0.008
"""Up to this far from its picture, the sound is left exactly as it is."""
OUT_OF_STEP_SECONDS = 0.020
"""Beyond this it jumps to its place, which is a fault."""
_BACK_IN_STEP_SECONDS = 0.001
_SLIP = 0.004
"""The most by which the speed is bent: 7 cents, and as much as a screen bends the picture's."""
_TAPS = np.arange(-15, 17)


class Voice:
    """A stretch of a track on its way to the card. All places are in samples of the track.

    Only the card's thread calls `render`. Any thread may lower `stop_at`.
    """

    def __init__(self, track: Track, first: int, beyond: int) -> None:
        self.track, self.opening, self.stop_at = track, first, beyond
        self._first, self._beyond = max(first, 0), min(beyond, track.length)
        self._fade = round(FADE_SECONDS * track.rate)
        self._slipping = False
        self.position: int | None = None
        """The next sample, once it has begun."""
        self.fault = ""

    @classmethod
    def of_frames(cls, track: Track, start: int, frames: int, rate: Fraction) -> Self:
        """The sound that belongs to so many frames of a clip, from its frame `start`."""
        return cls(
            track, track.sample_at(float(start / rate)), track.sample_at(float((start + frames) / rate))
        )

    def is_past(self, samples: int = 0) -> bool:
        """Whether its end was rendered at least so many samples ago, or it never will begin."""
        if self.position is None:
            return min(self.stop_at, self._beyond) <= self._first
        return self.position >= self._beyond + samples

    def render(self, count: int, wanted: float) -> Samples | None:
        """The next `count` samples, or None for silence. By the picture, the first should be `wanted`."""
        rate = self.track.rate
        if self.position is None:
            if self.is_past() or wanted + count <= self._first:
                return None
            self.position = round(wanted)
            if (late := (self.position - self._first) / rate) > OUT_OF_STEP_SECONDS:
                self.fault = f"began {1000 * late:.0f} ms late"
            self._first = max(self._first, self.position)
        position, error = self.position, wanted - self.position
        self._beyond = min(self._beyond, max(self.stop_at, position + self._fade))
        if position >= self._beyond:
            self.position += count
            return None
        if abs(error) > OUT_OF_STEP_SECONDS * rate:
            self.fault = self.fault or f"fell {1000 * abs(error) / rate:.0f} ms out of step"
            self.position = round(wanted) + count
            new = _rise(np.arange(count) / count)
            return self._read(position, count) * (1 - new) + self._read(round(wanted), count) * new
        self._slipping = abs(error) > rate * (_BACK_IN_STEP_SECONDS if self._slipping else IN_STEP_SECONDS)
        if not self._slipping:
            self.position += count
            return self._read(position, count)
        most = max(1, round(_SLIP * count)) if abs(error) > 1.25 * IN_STEP_SECONDS * rate else 1
        slip = most if error > 0 else -most
        self.position += count + slip
        return self._stretched(position, count + slip, count)

    def _read(self, first: int, count: int) -> Samples:
        samples = self.track.read(first, first + count)
        if first >= self._first + self._fade and first + count <= self._beyond - self._fade:
            return samples
        places = np.arange(first, first + count)
        return (
            samples * _rise((places - self._first) / self._fade) * _rise((self._beyond - places) / self._fade)
        )

    def _stretched(self, first: int, taken: int, count: int) -> Samples:
        """`taken` samples spread over `count`, by windowed sinc interpolation."""
        whole, part = np.divmod(np.arange(count) * taken, count)
        distances = (_TAPS - (part / count)[:, np.newaxis]).astype(np.float32)
        weights = np.sinc(distances) * np.cos(np.pi / len(_TAPS) * distances) ** 4
        around = self._read(first + int(_TAPS[0]), taken + len(_TAPS))
        neighbours = around[whole[:, np.newaxis] + np.arange(len(_TAPS))]
        return np.asarray((weights[:, np.newaxis] @ neighbours)[:, 0])


def _rise(parts: Samples) -> Samples:
    """A column of gains that rises smoothly from exactly 0 to exactly 1, as `parts` does."""
    return np.asarray(0.5 - 0.5 * np.cos(np.pi * parts.clip(0, 1)), np.float32)[:, np.newaxis]
