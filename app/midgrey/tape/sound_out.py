"""Sending time code in step with the picture, and the carrier that feeds tone sliders."""

import math
from collections import deque
from collections.abc import Sequence
from fractions import Fraction
from statistics import median
from typing import Any, ClassVar

import numpy as np

from midgrey import clock
from midgrey.errors import MidgreyError
from midgrey.room.settings import SoundSettings
from midgrey.sound.cards import explained, find_device, portaudio
from midgrey.sound.pace import Pace
from midgrey.sound.samples import Samples
from midgrey.study.followers import Cue, Follower
from midgrey.study.timeline import Timeline
from midgrey.tape.layout import START, Tape, tape_of
from midgrey.tape.ltc import LEVEL, waveform

CARRIER_LEVEL = 0.7

_BLOCK = 0.02  # seconds
_BUFFER = 0.15  # seconds. A longer one is safer, but time code starts that much after the picture.
_STALE = 0.6  # seconds without a frame, after which time code stops. A card reports its frames late.
_SLEW = 0.003  # how far from its own speed time code may run to catch up
_JUMP = 0.03  # seconds out of step, beyond which it jumps instead
_ALARM = 5.0  # seconds for which a gap is reported


class SoundOut(Follower):
    """Sends a session's time code, and the sliders' carrier, out through a sound card.

    Each of the whole `timelines` goes out under its own mark, by which a listening Midgrey knows it.
    """

    _carriers: ClassVar[list["SoundOut"]] = []
    """Of those open in this process only the first sends the carrier, or its level would double."""

    def __init__(self, sound: SoundSettings, rate: Fraction, timelines: Sequence[Timeline] = ()) -> None:
        self._sound, self._tape = sound, Tape.at(rate)
        self._tapes = {each[0].trial.session: tape_of(each) for each in timelines}
        self._stream: Any = None
        self._name, self._sample_rate, self._latency = "", 48000, 0.0
        self._pace, self._samples = Pace(), 0
        self._origins: deque[float] = deque(maxlen=15)
        self._frame = -1
        self._picture: tuple[Tape, float, float] | None = None
        """What is playing, when its first frame would have been shown, and when that was last confirmed."""
        self._origin = math.nan
        """The same instant for the code now being sent, in the stream's own seconds."""
        self._called = self._starved = -math.inf

    def start(self) -> None:
        sound = self._sound
        if sound.timecode_channel == sound.carrier_channel:
            raise MidgreyError(
                "room.toml: sound.timecode_channel and sound.carrier_channel are the same output. "
                "Give each its own.",
                "sound.carrier_channel",
            )
        needed = max(sound.timecode_channel or 0, sound.carrier_channel or 0)
        device = find_device(sound.output, "output", needed)
        channels = device.channels_to_open(needed + needed % 2)  # systems spread a lone channel over two
        self._name, self._sample_rate = str(device), device.sample_rate
        with explained(device):
            self._stream = portaudio().OutputStream(
                device.sample_rate,
                round(_BLOCK * device.sample_rate),
                device.index,
                channels,
                "float32",
                _BUFFER,
                callback=self._callback,
            )
            self._latency = self._stream.latency + sound.latency_ms / 1000
            self._carriers.append(self)
            self._called = clock.now()
            self._stream.start()

    def cue(self, cue: Cue) -> None:
        if cue.trial_timeline is None:
            self._picture = None
            self._origins.clear()
        elif self._tapes:
            self._tape = self._tapes[cue.trial_timeline.trial.session]

    def tick(self, frame: int, time: float) -> None:
        origin = time - float(frame / self._tape.video_rate)
        # One late frame does not move the time code. A replay, or a display that stalled, does.
        if self._origins and (not 0 < frame - self._frame < 10 or abs(origin - self._origins[-1]) > 0.25):
            self._origins.clear()
        self._origins.append(origin)
        self._frame, self._picture = frame, (self._tape, median(self._origins), time)

    def stop(self) -> None:
        if self in self._carriers:
            self._carriers.remove(self)
        stream, self._stream = self._stream, None
        if stream is not None:
            stream.close()

    def describe(self) -> dict[str, Any]:
        keys = self._sound.model_dump(
            include={"timecode_channel", "carrier_channel", "carrier_hz", "latency_ms"}
        )
        return keys | {
            "kind": "sound out",
            "device": self._name,
            "sample_rate": self._sample_rate,
            "allowed_ms": round(1000 * self._latency, 1),
            "timecode": {"rate": str(self._tape.rate), "start": START},
        }

    def alarms(self) -> list[str]:
        if self._stream is not None and clock.now() - self._called > 1:
            return [
                f"{self._name}: the sound output has stopped, so no time code or carrier goes out. Check it."
            ]
        if clock.now() - self._starved < _ALARM:
            return [
                f"{self._name}: the sound output had a gap, as the computer was busy. Close other programs."
            ]
        return []

    def fill(self, block: Samples, now: float) -> None:
        """The next samples of each output, which the driver asked for at `now`."""
        seconds = (self._samples + np.arange(len(block))) / self._sample_rate
        self._samples += len(block)
        self._pace.note(seconds[0], now)
        block[:] = 0
        if self._sound.carrier_channel and self._carriers[:1] in ([], [self]):
            carrier = np.sin(2 * np.pi * self._sound.carrier_hz * seconds)
            block[:, self._sound.carrier_channel - 1] = CARRIER_LEVEL * carrier
        tape, origin, confirmed = self._picture or (self._tape, 0.0, -math.inf)
        if not self._sound.timecode_channel or now - confirmed > _STALE:
            self._origin = math.nan
            return
        wanted = origin - self._pace.offset - self._latency
        if not abs(wanted - self._origin) < _JUMP:
            self._origin = wanted
        reach = _SLEW * len(block) / self._sample_rate
        step = min(reach, max(-reach, wanted - self._origin))
        origins = self._origin + step * np.arange(len(block)) / len(block)
        self._origin += step
        places = tape.start + (seconds - origins) * float(tape.rate.rate)
        block[:, self._sound.timecode_channel - 1] = LEVEL * waveform(
            places, tape.rate, self._sample_rate, tape.mark
        )

    def _callback(self, block: Samples, frames: int, times: Any, status: Any) -> None:
        self._called = clock.now()
        if status.output_underflow and self._samples > self._sample_rate:
            self._pace, self._starved = Pace(), self._called
        self.fill(block, self._called)
