"""A session's tape: lossless pictures, with time code as their sound."""

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from itertools import count
from pathlib import Path

import av
import numpy as np
from av.container import OutputContainer

from midgrey.files import whole_file
from midgrey.tape.layout import Tape
from midgrey.tape.ltc import LEVEL, waveform
from midgrey.video.formats import VideoFormat
from midgrey.video.packing import Planes
from midgrey.video.writing import add_lossless_stream, av_frame

SAMPLE_RATE = 48000


class TapeFile:
    """A session's tape that is being written: lossless pictures, with time code as their sound."""

    def __init__(self, container: OutputContainer, format: VideoFormat, tape: Tape, leader: int) -> None:
        self._container, self._format, self._tape, self._leader = container, format, tape, leader
        self._video = add_lossless_stream(container, format)
        self._video.codec_context.gop_size = 1  # each picture stands alone
        self._sound = container.add_stream("pcm_s16le", SAMPLE_RATE, layout="mono")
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
            self._written += 1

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
def tape_file(path: Path, title: str, format: VideoFormat, tape: Tape, leader: int) -> Iterator[TapeFile]:
    """Write a session's tape as a Matroska file, whole or not at all.

    The session begins after `leader` frames.
    """
    with whole_file(path) as scratch, av.open(f"file:{scratch}", "w", "matroska") as container:
        container.metadata.update(title=title, timecode=tape.label(-leader))
        yield TapeFile(container, format, tape, leader)
