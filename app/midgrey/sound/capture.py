"""A sound card's inputs as one unbroken stream, in which sound that was lost is silence."""

import math
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from midgrey import clock
from midgrey.com import join_apartment
from midgrey.errors import MidgreyError
from midgrey.sound.cards import SoundDevice, explained, portaudio
from midgrey.sound.pace import Pace

_BLOCK = 0.02  # seconds
_BUFFER = 0.4  # seconds that the driver holds while Python is busy elsewhere
_DEAD = 3.0  # seconds without a block, after which the card is opened again
_LEAST_LOSS = 0.02
_LEAST_UNFLAGGED_LOSS = 0.06  # seconds; less may be the jitter of callbacks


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
        self._width = device.channels_to_open(channels)
        self._behind: list[tuple[float, float]] = []
        """When each of the latest blocks came, and how late, since the last that was on time."""

    @property
    def seconds(self) -> float:
        """The length of all that `take` has given."""
        return self._samples / self.sample_rate

    def open(self) -> None:
        self._heard = clock.now()
        with explained(self.device):
            # Unless it may convert, WASAPI refuses every rate but that of Windows' mixer.
            extra = portaudio().WasapiSettings(auto_convert=True) if self.device.is_wasapi else None
            self._stream = portaudio().RawInputStream(
                self.sample_rate,
                round(_BLOCK * self.sample_rate),
                self.device.index,
                self._width,
                "int16",
                _BUFFER,
                callback=self._callback,
                extra_settings=extra,
                dither_off=True,
            )
            self._stream.start()

    def close(self) -> None:
        stream, self._stream = self._stream, None
        if stream is not None:
            join_apartment()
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
            block = np.frombuffer(data, np.int16).reshape(-1, self._width)[:, : self.channels]
            late = (
                now - self.pace.offset - self.seconds - len(block) / self.sample_rate if self._samples else 0
            )
            if self.device.is_wasapi and not self._reopened and (lost := self._unflagged_loss(now, late)):
                overflowed, late = True, lost
            if self._samples and (overflowed or self._reopened):
                if blocks:
                    yield np.concatenate(blocks)
                    blocks.clear()
                self.overflows += overflowed
                self._behind.clear()
                yield from self._silence(late)
            blocks.append(block)
            self._samples, self._reopened = self._samples + len(block), False
            self.pace.note(self.seconds, now)
        if blocks:
            yield np.concatenate(blocks)

    def _unflagged_loss(self, now: float, late: float) -> float:
        """The seconds lost, or 0. WASAPI flags no overflow, but sound that was only held up soon catches up."""
        if late < _LEAST_UNFLAGGED_LOSS:
            self._behind.clear()
            return 0.0
        self._behind.append((now, late))
        return min(each for _, each in self._behind) if now - self._behind[0][0] > _BUFFER else 0.0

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
