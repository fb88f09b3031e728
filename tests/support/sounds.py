"""Clips' sound that can be told apart and timed, and an outside ear on a null sink."""

import os
import subprocess
import threading
import time

import numpy as np
import soundfile
from scipy.signal import correlate

from support.studies import clip_id, make_study

RATE = 48000


def noise(seed, seconds, channels=2, rate=RATE, level=6000):
    """16-bit samples, none of them zero, of which any stretch is unlike every other."""
    samples = np.random.default_rng(seed).integers(-level, level, (round(seconds * rate), channels))
    return (samples + (samples >= 0)).astype(np.int16)


def sound_study(folder, preset="vqeg-phase1", sources=1, hrcs=1, frames=25, channels=2, **settings):
    """`make_study`, at 25 frames a second, where each clip has a WAV file of `noise(clip_id)`."""
    material = {"sound": True} | settings.pop("material", {})
    study = make_study(folder, preset, sources, hrcs, frames=frames, material=material, **settings)
    for source in range(1, sources + 1):
        for hrc in ("ref", *range(1, hrcs + 1)):
            path = study.clip_path(str(source), str(hrc)).with_suffix(".wav")
            soundfile.write(path, noise(clip_id(source, hrc), frames / 25, channels), RATE)
    return study


def place_of(snippet, sound):
    """Where in one channel's sound a snippet of it lies, or None if it is not there."""
    snippet, sound = snippet.astype(float), sound.astype(float)
    if len(sound) < len(snippet):
        return None
    likeness = correlate(sound, snippet, "valid") / (snippet @ snippet)
    return int(likeness.argmax()) if likeness.max() > 0.3 else None


class Ear:
    """`with Ear(card) as ear`: all that a `NullSink` plays, timed on the witness's clock as it arrives."""

    def __init__(self, card):
        self._card, self._data, self._arrivals = card, bytearray(), []

    def __enter__(self):
        command = self._card.pacat("--record", "--latency-msec=4", "-d", f"{self._card.name}.monitor")
        self._recorder = subprocess.Popen(command, stdout=subprocess.PIPE, env=self._card.env)
        self._thread = threading.Thread(target=self._listen)
        self._thread.start()
        while len(self._data) < RATE and self._recorder.poll() is None:  # an idle sink takes long steps
            time.sleep(0.02)
        return self

    def __exit__(self, *_):
        self._recorder.kill()
        self._thread.join()
        self._recorder.communicate()
        whole = len(self._data) // (2 * self._card.channels) * self._card.channels
        self.samples = np.frombuffer(self._data, "<i2", whole).reshape(-1, self._card.channels)
        self._arrivals = np.array(self._arrivals)

    def delay(self, sound, seconds, seen):
        """How long after the time `seen` the sample so many seconds into `sound` was heard, or None."""
        times, counts = self._arrivals.T
        near = np.abs(times - seen) < 1
        zero = np.percentile(times[near] - counts[near] / RATE, 5)  # a block can only arrive late
        first, start = max(0, round((seen - zero - 0.4) * RATE)), round(seconds * RATE)
        place = place_of(sound[start : start + RATE // 50, 0], self.samples[first : first + RATE, 0])
        return None if place is None else zero + (first + place) / RATE - seen

    def delays(self, showing, sound, rate=25):
        """The delay of the sound at each frame that the witness saw of a showing, but the first."""
        seen = zip(showing.frames[1:], showing.onsets[1:], strict=True)
        return [self.delay(sound, frame / rate, onset) for frame, onset in seen]

    def _listen(self):
        while block := os.read(self._recorder.stdout.fileno(), 1 << 16):
            self._arrivals.append((time.monotonic(), len(self._data) / (2 * self._card.channels)))
            self._data += block
