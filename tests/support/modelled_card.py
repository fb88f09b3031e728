"""A sound card and a display on one controlled clock. The card has its own crystal, and late callbacks."""

from types import SimpleNamespace

import numpy as np

from midgrey import clock
from midgrey.display.base import Picture
from midgrey.display.nowhere import NoDisplay
from midgrey.sound import announcer, card_output, cards, speakers
from midgrey.study.logs import Shown
from support.sounds import place_of


class ModelledStream:
    def __init__(self, card, samplerate, blocksize, device, channels, dtype, latency, callback, **_):
        self.card, self.rate, self.latency = card, samplerate, latency
        self._shape, self._dtype, self._callback = (blocksize, channels), dtype, callback
        self._blocks, self._times, self._ran_dry = [], [], False

    def start(self):
        self._next = self.card.now + self.latency
        self.card.streams.append(self)
        self.card.run_until(self.card.now + 1)

    def close(self, **_):
        pass

    def hold_up(self, seconds, says_so=True):
        self._next, self._ran_dry = self._next + seconds, says_so

    @property
    def asks_at(self):
        return self._next - self.latency

    def serve(self):
        card, block = self.card, np.ones(self._shape, self._dtype)
        card.now = self.asks_at + card.random.exponential(0.002)
        wander = card.random.uniform(-0.002, 0.002)
        dac, current = (self._next + wander, self.asks_at) if card.gives_times else (0, 0)
        times = SimpleNamespace(outputBufferDacTime=dac, currentTime=current)
        self._callback(block, len(block), times, SimpleNamespace(output_underflow=self._ran_dry))
        self._blocks.append(block)
        self._times.append(self._next)
        self._next, self._ran_dry = self._next + len(block) / self.rate / card.speed, False

    def heard(self):
        """The time of each sample, and the samples. Integers are given in 16-bit steps."""
        within = np.arange(self._shape[0]) / self.rate / self.card.speed
        samples = np.concatenate(self._blocks)
        return np.add.outer(
            self._times, within
        ).ravel(), samples / 65536 if self._dtype == "int32" else samples


class ModelledCard:
    """Stands where PortAudio does."""

    PortAudioError = OSError

    def __init__(
        self, monkeypatch, ppm=0, channels=2, host="ALSA", rates=(8000, 44100, 48000), gives_times=True
    ):
        self.now, self.speed, self.streams, self.gives_times = 1000.0, 1 + ppm / 1e6, [], gives_times
        self._channels, self._host, self._rates = channels, host, rates
        self.default, self.random = SimpleNamespace(device={"output": 0}), np.random.default_rng(0)
        monkeypatch.setattr(clock, "now", lambda: self.now)
        for module in (announcer, card_output, cards, speakers):
            monkeypatch.setattr(module, "portaudio", lambda: self)

    def query_devices(self):
        device = {"index": 0, "name": "Card", "hostapi": 0, "default_samplerate": 48000}
        return [device | {"max_output_channels": self._channels}]

    def query_hostapis(self, index):
        return {"name": self._host}

    def check_output_settings(self, *_, samplerate):
        if samplerate not in self._rates:
            raise OSError("Invalid sample rate")

    def OutputStream(self, *arguments, **options):
        return ModelledStream(self, *arguments, **options)

    def run_until(self, time):
        while self.streams and (stream := min(self.streams, key=lambda each: each.asks_at)).asks_at < time:
            stream.serve()
        self.now = time


class CardsDisplay(NoDisplay):
    """Shows each frame `depth` frames after it is given, and reports it only then, as an SDI card does."""

    def __init__(self, card, depth=0, speed=1.0):
        super().__init__()
        self._card, self._depth, self._speed, self._turn = card, depth, speed, None
        self.clips, self._was_picture = [], False
        """For each run of pictures, when each of its frames was seen."""

    def show(self, content, rate):
        period = float(1 / rate) / self._speed
        self._turn = (self._turn or self._card.now) + period
        self._card.run_until(self._turn)
        seen, is_picture = self._turn + self._depth * period, isinstance(content, Picture)
        self._reports.append(Shown(seen, seen))
        if is_picture:
            self.clips += [] if self._was_picture else [[]]
            self.clips[-1].append(seen)
        self._was_picture = is_picture

    def reports(self):
        return [self._reports.pop(0)] if len(self._reports) > self._depth else []

    def now(self):
        return self._card.now


def delay(heard, snippet, seen):
    """How long after the time `seen` these samples of the first channel were heard."""
    times, samples = heard
    first, beyond = np.searchsorted(times, (seen - 0.3, seen + 0.3))
    return times[first + place_of(snippet, samples[first:beyond, 0])] - seen


def bursts(heard, silence=0.02):
    """When each stretch of sound began and ended."""
    times = heard[0][heard[1].any(axis=1)]
    breaks = np.flatnonzero(np.diff(times) > silence)
    return np.stack([times[np.r_[0, breaks + 1]], times[np.r_[breaks, -1]]], axis=1)
