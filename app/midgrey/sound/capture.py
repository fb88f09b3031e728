"""A sound card's inputs as one unbroken stream, in which sound that was lost is silence."""

import math
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from midgrey import clock
from midgrey.errors import MidgreyError
from midgrey.sound.cards import SoundDevice, explained, portaudio
from midgrey.sound.pace import Pace

_BLOCK = 0.02  # seconds
_BUFFER = 0.4  # seconds that the driver holds while Python is busy elsewhere
_DEAD = 3.0  # seconds without a block, after which the card is opened again
_LEAST_LOSS = 0.02


class Capture:
    """A sound card's inputs as one unbroken stream, with silence in place of lost sound."""

    def __init__(self, device: SoundDevice, channels: int, sample_rate: int) -> None:
        self.device, self.channels, self.sample_rate = device, channels, sample_rate
        self.pace = Pace()
        self.overflows = 0
        self._samples = 0
        self._blocks: deque[tuple[float, bool, bytes]] = deque()
        self._stream: Any = None
        self._heard = -math.inf
        self._reopened = False

    @property
    def seconds(self) -> float:
        """The length of all that `take` has given."""
        return self._samples / self.sample_rate

    def open(self) -> None:
        self._heard = clock.now()
        with explained(self.device):
            self._stream = portaudio().RawInputStream(
                self.sample_rate,
                round(_BLOCK * self.sample_rate),
                self.device.index,
                self.channels,
                "int16",
                _BUFFER,
                callback=self._callback,
                dither_off=True,
            )
            self._stream.start()

    def close(self) -> None:
        stream, self._stream = self._stream, None
        if stream is not None:
            stream.close()

    def take(self) -> Iterator[NDArray[np.int16]]:
        """The sound since the last call, a column a channel."""
        if not self._blocks and clock.now() - self._heard > _DEAD:
            self._reopened = True
            self.close()
            with suppress(MidgreyError):
                self.open()
        blocks: list[NDArray[np.int16]] = []
        for _ in range(len(self._blocks)):
            now, overflowed, data = self._blocks.popleft()
            block = np.frombuffer(data, np.int16).reshape(-1, self.channels)
            if self._samples and (overflowed or self._reopened):
                if blocks:
                    yield np.concatenate(blocks)
                    blocks.clear()
                self.overflows += overflowed
                yield from self._silence(
                    now - self.pace.offset - self.seconds - len(block) / self.sample_rate
                )
            blocks.append(block)
            self._samples, self._reopened = self._samples + len(block), False
            self.pace.note(self.seconds, now)
        if blocks:
            yield np.concatenate(blocks)

    def _silence(self, seconds: float) -> Iterator[NDArray[np.int16]]:
        """It keeps the count of samples in step with the clock, and reads as a lost tone."""
        lacking = round(max(seconds, _LEAST_LOSS) * self.sample_rate)
        for start in range(0, lacking, self.sample_rate):
            size = min(self.sample_rate, lacking - start)
            self._samples += size
            yield np.zeros((size, self.channels), np.int16)

    def _callback(self, data: Any, frames: int, times: Any, status: Any) -> None:
        """On the driver's thread, which must never wait."""
        self._heard = clock.now()
        self._blocks.append((self._heard, bool(status.input_overflow), bytes(data)))
