"""A session's tape: lossless pictures, with time code and any sound of the clips."""

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

import av
import numpy as np
from av.container import OutputContainer

from midgrey.files import whole_file
from midgrey.tape.layout import Tape
from midgrey.tape.ltc import LEVEL, waveform
from midgrey.video.formats import VideoFormat
from midgrey.video.packing import Planes
from midgrey.video.writing import add_lossless_stream, av_frame

if TYPE_CHECKING:
    from midgrey.sound.tape_sound import TapeSound

SAMPLE_RATE = 48000
_FULL_SCALE = 2**23


class TapeFile:
    """A session's tape that is being written: lossless pictures, time code, and then any sound of the clips."""

    def __init__(
        self,
        container: OutputContainer,
        format: VideoFormat,
        tape: Tape,
        leader: int,
        sound: "TapeSound | None",
    ) -> None:
        self._container, self._format, self._tape, self._leader = container, format, tape, leader
        self._video = add_lossless_stream(container, format)
        self._video.codec_context.gop_size = 1  # each picture stands alone
        self._sound = container.add_stream("pcm_s16le", SAMPLE_RATE, layout="mono")
        self._clips_sound = sound
        if sound:
            self._layout = "stereo" if sound.channels == 2 else "5.1"
            self._clips_stream = container.add_stream("pcm_s24le", sound.rate, layout=self._layout)
            self._clips_stream.disposition = av.stream.Disposition.default  # or players would play time code
            self._clips_stream.metadata["title"], self._sound.metadata["title"] = "Sound", "Time code"
        self._written, self._encoded = 0, count()

    def encode(self, planes: Planes) -> bytes:
        """A picture that can then be written anywhere, and any number of times."""
        (coded,) = self._video.encode(av_frame(planes, self._format, next(self._encoded)))
        return bytes(coded)

    def write(self, coded: bytes, frames: int = 1) -> None:
        for _ in range(frames):
            packet = av.Packet(coded)
            packet.stream, packet.time_base, packet.is_keyframe = self._video, 1 / self._format.rate, True
            packet.pts, packet.dts, packet.duration = self._written, self._written, 1
            self._container.mux([packet, *self._sound.encode(self._time_code())])
            if self._clips_sound:
                self._container.mux(self._clips_stream.encode(self._sound_of_frame(self._clips_sound)))
            self._written += 1

    def _sound_of_frame(self, sound: "TapeSound") -> av.AudioFrame:
        zero, first, beyond = (
            round(frame * sound.rate / self._format.rate)
            for frame in (self._leader, self._written, self._written + 1)
        )
        samples = np.rint(_FULL_SCALE * sound.samples(first - zero, beyond - zero))
        packed = samples.clip(-_FULL_SCALE, _FULL_SCALE - 1).astype(np.int32).reshape(1, -1) << 8
        block = av.AudioFrame.from_ndarray(packed, "s32", self._layout)
        block.sample_rate, block.pts, block.time_base = sound.rate, first, Fraction(1, sound.rate)
        return block

    def _time_code(self) -> av.AudioFrame:
        rate, tape = self._format.rate, self._tape
        first, beyond = (round(frame * SAMPLE_RATE / rate) for frame in (self._written, self._written + 1))
        places = tape.places(np.arange(first, beyond) * float(rate / SAMPLE_RATE) - self._leader)
        samples = np.rint(32767 * LEVEL * waveform(places, tape.rate, SAMPLE_RATE, tape.mark)).astype(
            np.int16
        )
        sound = av.AudioFrame.from_ndarray(samples[None], "s16", "mono")
        sound.sample_rate, sound.pts, sound.time_base = SAMPLE_RATE, first, Fraction(1, SAMPLE_RATE)
        return sound


@contextmanager
def tape_file(
    path: Path, title: str, format: VideoFormat, tape: Tape, leader: int, sound: "TapeSound | None" = None
) -> Iterator[TapeFile]:
    """Write a session's tape as a Matroska file, whole or not at all.

    The session begins after `leader` frames.
    """
    with whole_file(path) as scratch, av.open(f"file:{scratch}", "w", "matroska") as container:
        container.metadata.update(title=title, timecode=tape.label(-leader))
        yield TapeFile(container, format, tape, leader, sound)
