"""A sound card's output as a stream of blocks, each with the time at which it will be heard."""

import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Any

import numpy as np

from midgrey import clock
from midgrey.com import join_apartment
from midgrey.errors import MidgreyError
from midgrey.sound.cards import explained, portaudio
from midgrey.sound.samples import Samples
from midgrey.sound.speakers import Speakers

BLOCK_SECONDS = 0.02
STALLED_SECONDS = 1.0
_BLOCKS_BELIEVED = 25
_SETTLING_BLOCKS = 30
_START_SECONDS = 5.0
_FULL_SCALE = 2.0**31

Fill = Callable[[Samples, float, bool], None]
"""Adds sound to a silent block, given when its first sample leaves the card, and whether the card ran dry."""


class CardOutput:
    """An open sound card, which asks `fill` for each block on the driver's own thread."""

    def __init__(self, speakers: Speakers, buffer_seconds: float, fill: Fill) -> None:
        self.speakers, self._fill = speakers, fill
        self.latency = buffer_seconds
        """Seconds from the asking for a block until it leaves the card, at most."""
        self._stream: Any = None
        self._zeros: deque[float] = deque(maxlen=_BLOCKS_BELIEVED)
        """When the stream's first sample left the card, going by each of the latest blocks."""
        self._delays: deque[float] = deque(maxlen=_BLOCKS_BELIEVED)
        self._samples = self._blocks = self._blocks_seen = 0
        self._looked, self._still = clock.now(), 0.0

    def open(self) -> None:
        """Start the stream, and wait until its clock can be read."""
        speakers = self.speakers
        with explained(speakers.device):
            # PortAudio scales floats by 32,767 for a 16-bit card, but only shifts integers.
            self._stream = portaudio().OutputStream(
                speakers.rate,
                round(BLOCK_SECONDS * speakers.rate),
                speakers.device.index,
                speakers.channels,
                "int32",
                self.latency,
                callback=self.serve,
                dither_off=True,
            )
            self.latency = self._stream.latency
            self._stream.start()
        deadline = clock.now() + _START_SECONDS
        while self._blocks < _SETTLING_BLOCKS + self.latency / BLOCK_SECONDS:
            if clock.now() > deadline:
                raise MidgreyError(
                    f"{speakers.device.name}: the sound card opened, but takes no sound. Check its driver."
                )
            time.sleep(BLOCK_SECONDS)
        self.latency = max(self.latency, *self._delays.copy())

    def close(self) -> None:
        stream, self._stream = self._stream, None
        if stream is not None:  # a driver that hangs must not keep the session from ending
            closing = threading.Thread(target=_close, args=(stream,), daemon=True)
            closing.start()
            closing.join(2)

    def has_stalled(self) -> bool:
        """Whether the card has stopped asking for sound. Ask at every frame."""
        now = clock.now()
        # Time in which this whole process stood still is not held against the card.
        self._still += min(now - self._looked, STALLED_SECONDS / 4)
        if self._blocks != self._blocks_seen:
            self._still = 0.0
        self._looked, self._blocks_seen = now, self._blocks
        return self._still > STALLED_SECONDS

    def serve(self, out: Any, count: int, times: Any, status: Any) -> None:
        """PortAudio's callback."""
        now, ran_dry = clock.now(), bool(status.output_underflow)
        if ran_dry:
            self._zeros.clear()
        delay = times.outputBufferDacTime - times.currentTime
        if not (times.outputBufferDacTime and 0 <= delay < _START_SECONDS):  # some drivers give no times
            delay = self.latency
        seconds = self._samples / self.speakers.rate
        self._delays.append(delay)
        self._zeros.append(now + delay - seconds)
        # A callback can only be late, so an early one is believed; but not the earliest, as times wander.
        zero = sorted(self._zeros)[len(self._zeros) // 4]
        block = np.zeros(out.shape, np.float64)
        self._fill(block, zero + seconds, ran_dry)
        out[:] = np.rint(block * _FULL_SCALE).clip(-_FULL_SCALE, _FULL_SCALE - 1)
        self._samples += count
        self._blocks += 1


def _close(stream: Any) -> None:
    join_apartment()
    stream.close()
