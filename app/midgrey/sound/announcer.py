"""Saying each trial's number, "A" and "B" aloud, for viewers who look down at a booklet."""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from midgrey import clock
from midgrey.errors import MidgreyError
from midgrey.room.settings import SoundSettings
from midgrey.sound import speech
from midgrey.sound.cards import SoundDevice, explained, find_device, portaudio
from midgrey.study.followers import Cue, Follower
from midgrey.study.timeline import Timeline

_BETWEEN_WORDS = 0.12
_STALLED = 1.0
_BLOCK = 0.025  # seconds
_BUFFER = 0.1  # seconds
_SILENCE: speech.Samples = np.zeros(0, np.float32)
_LEFT_OUT = (
    "An announcement that would run into a clip's sound is left out. Lengthen the grey before a clip, or use "
    "shorter recordings."
)


def words_of(caption: str) -> list[str]:
    """The words that announce a caption. The star of a second showing is not spoken."""
    return caption.replace("*", "").split()


class Announcer(Follower):
    """Says each trial's number, "A" and "B" aloud as their captions reach the screen."""

    def __init__(
        self,
        settings: SoundSettings,
        language: str,
        timeline: Timeline,
        quiet_until: Callable[[], float] | None = None,
    ) -> None:
        """Where clips have sound, `quiet_until` says when the next is heard, and nothing is spoken over it."""
        self._settings, self._language, self._quiet_until = settings, language, quiet_until
        self._greys = {
            segment.caption: float(segment.frames / trial_timeline.rate)
            for trial_timeline in timeline
            for segment in trial_timeline.segments
            if segment.caption
        }
        self._phrases: dict[str, speech.Samples] = {}
        self._warnings: list[str] = []
        self._device: SoundDevice | None = None
        self._stream: Any = None
        self._outputs: list[int] = []
        self._saying = [_SILENCE]
        self._last_block = 0.0

    def start(self) -> None:
        if not self._greys:
            return
        # Speech on the output of a carrier or of time code would be read as votes.
        taken = {self._settings.timecode_channel, self._settings.carrier_channel} - {None}
        first_free = min({1, 2, 3} - taken)
        self._device = device = find_device(self._settings.output, "output", first_free)
        channels = device.channels_to_open(max(2, first_free, *filter(None, taken)))
        self._outputs = [index for index in range(channels) if index + 1 not in taken][:2]
        self._prepare(device.sample_rate)
        with explained(device):
            self._stream = portaudio().OutputStream(
                device=device.index,
                channels=channels,
                samplerate=device.sample_rate,
                dtype="float32",
                blocksize=round(_BLOCK * device.sample_rate),
                latency=_BUFFER,
                callback=self._fill,
            )
            self._stream.start()
        self._last_block = clock.now()

    def cue(self, cue: Cue) -> None:
        if cue.segment is None:
            self._saying = [_SILENCE]
        elif cue.segment.caption:
            phrase = self._phrases.get(cue.segment.caption, _SILENCE)
            if self._device and phrase.size / self._device.sample_rate > self._seconds_free():
                phrase, self._warnings = _SILENCE, [_LEFT_OUT]  # half of a number is another number
            self._saying = [phrase]

    def say_aloud(self, captions: Sequence[str]) -> None:
        """Start, and speak these captions one after another, outside any session."""
        self._greys = dict.fromkeys(captions, math.inf)
        self.start()
        for caption in captions:
            self._saying = [self._phrases[caption]]
            while self._saying[0].size:
                if alarms := self.alarms():
                    raise MidgreyError(alarms[0], "sound.output")
                time.sleep(0.02)
            time.sleep(0.5)  # for the sound card to play what it holds

    def stop(self) -> None:
        stream, self._stream = self._stream, None
        if stream:
            stream.close(ignore_errors=True)

    def describe(self) -> dict[str, Any]:
        voice = self._settings.recordings or "synthesizer"
        return {
            "kind": "announcer",
            "output": str(self._device or ""),
            "language": self._language,
            "voice": voice,
        }

    def alarms(self) -> list[str]:
        if self._stream and clock.now() - self._last_block > _STALLED:
            return [
                f"{self._device}: the sound output has stopped, so trials are not announced. Check the sound "
                "card, then stop the session and resume it."
            ]
        return self._warnings

    def _prepare(self, sample_rate: int) -> None:
        recordings = Path(self._settings.recordings) if self._settings.recordings else None
        words = (word for caption in self._greys for word in words_of(caption))
        spoken = speech.prepare(words, self._language, recordings, sample_rate)
        for caption in self._greys:
            self._phrases[caption] = _joined((spoken[word] for word in words_of(caption)), sample_rate)
        seconds = {caption: phrase.size / sample_rate for caption, phrase in self._phrases.items()}
        longest = max(seconds, key=lambda caption: seconds[caption] - self._greys[caption])
        if self._quiet_until:
            if seconds[longest] + _BUFFER + 2 * _BLOCK > self._greys[longest]:
                self._warnings = [_LEFT_OUT]
        elif seconds[longest] > self._greys[longest]:
            self._warnings = [
                f'The announcement "{" ".join(words_of(longest))}" takes {seconds[longest]:.1f} s, but its grey '
                f"lasts {self._greys[longest]:.1f} s, so it runs into the clip. Lengthen timing.gap, or use "
                "shorter recordings."
            ]

    def _seconds_free(self) -> float:
        """How long speech that is given to the card now may last."""
        if not (self._quiet_until and self._stream):
            return math.inf
        return float(self._quiet_until() - clock.now() - self._stream.latency - _BLOCK)

    def _fill(self, block: speech.Samples, frames: int, *_: object) -> None:
        """On PortAudio's thread. A new phrase comes in a new list, so that no lock is needed."""
        self._last_block = clock.now()
        saying = self._saying
        now, saying[0] = saying[0][:frames], saying[0][frames:]
        if now.size and self._seconds_free() < _BLOCK:  # the viewer has asked for a clip
            now, saying[0] = now * np.linspace(1, 0, now.size, dtype=np.float32), _SILENCE
        block.fill(0)
        block[: now.size, self._outputs] = now[:, np.newaxis]


def _joined(words: Iterable[speech.Samples], sample_rate: int) -> speech.Samples:
    pause = np.zeros(round(_BETWEEN_WORDS * sample_rate), np.float32)
    return np.concatenate([part for word in words for part in (pause, word)][1:])
