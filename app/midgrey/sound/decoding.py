"""Decoding, resampling and measuring sound with FFmpeg. A block is floats, with a column for each channel."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from pathlib import Path

import av
import av.filter
import numpy as np
from av.container import InputContainer

from midgrey.errors import MidgreyError
from midgrey.sound.samples import Samples

LAYOUTS = {1: "mono", 2: "stereo", 6: "5.1"}
SILENT = -70.0
"""The loudness of sound that never passes BS.1770's gate."""
_GAP_SECONDS = 0.015
"""A larger hole in the time stamps is filled with silence. Smaller ones are a container's rounding."""


@dataclass(frozen=True)
class OpenSound:
    """A file's sound as it is being decoded. `start` is in seconds from the first frame of its picture."""

    rate: int
    channels: int
    start: float
    blocks: Iterator[Samples]


@contextmanager
def opened(path: Path) -> Iterator[OpenSound | None]:
    """A file's first sound track, or None. FFmpeg takes off whatever priming the file declares."""
    try:
        with _open(path) as container:
            frames = container.decode(audio=0) if container.streams.audio else iter(())
            first = next(frames, None)
            if first is None:
                yield None
                return
            name, channels = first.layout.name, first.layout.nb_channels
            if channels not in LAYOUTS or (channels == 6 and not name.startswith(("5.1", "6 channels"))):
                raise MidgreyError(
                    f"{path}: its sound is {name}. Convert it to mono, stereo or 5.1, which Midgrey plays."
                )
            start = (first.time or 0.0) - _first_picture(path) if container.streams.video else 0.0
            filters = [("aresample", f"async=1:min_hard_comp={_GAP_SECONDS}"), ("aformat", "flt")]
            decoded = _filtered(_alike(path, first, frames), filters)
            yield OpenSound(first.sample_rate, channels, start, map(_samples, decoded))
    except av.FFmpegError as error:
        raise MidgreyError(
            f"{path}: its sound does not decode ({error.strerror}). Copy the file again. If its errors are "
            "meant, decode it to Y4M and WAV, so that every showing is the same."
        ) from error


def resampled(blocks: Iterable[Samples], rate: int, new_rate: int) -> Iterator[Samples]:
    """The same sound at another rate, with no delay."""
    filters = [("aresample", f"{new_rate}:filter_size=128"), ("aformat", "flt")]
    return map(_samples, _filtered(_frames(blocks, rate), filters))


def loudness(blocks: Iterable[Samples], rate: int) -> float:
    """Integrated loudness by ITU-R BS.1770, in LUFS. Mono counts as it is played, on two loudspeakers."""
    found = SILENT
    for frame in _filtered(_frames(blocks, rate), [("ebur128", "metadata=1:dualmono=1")]):
        found = float(frame.metadata.get("lavfi.r128.I", found))
    return found


def _open(path: Path) -> InputContainer:
    # The prefix and the list keep a name or a playlist from being taken for a network address.
    return av.open(f"file:{path}", options={"protocol_whitelist": "file"})


def _first_picture(path: Path) -> float:
    with _open(path) as container:
        if container.format.name in ("avi", "wav"):  # neither has times of its own
            return 0.0
        picture = next(container.decode(video=0), None)
        return (picture.time or 0.0) if picture else 0.0


def _alike(path: Path, first: av.AudioFrame, rest: Iterable[av.AudioFrame]) -> Iterator[av.AudioFrame]:
    kind = first.sample_rate, first.layout.name
    for frame in chain([first], rest):
        if (frame.sample_rate, frame.layout.name) != kind:
            raise MidgreyError(
                f"{path}: its sound changes its rate or its channels part of the way through. Convert it to one."
            )
        yield frame


def _frames(blocks: Iterable[Samples], rate: int) -> Iterator[av.AudioFrame]:
    count = 0
    for block in blocks:
        packed = np.ascontiguousarray(block, np.float32).reshape(1, -1)
        frame = av.AudioFrame.from_ndarray(packed, "flt", LAYOUTS[block.shape[1]])
        frame.sample_rate, frame.pts, frame.time_base = rate, count, Fraction(1, rate)
        count += len(block)
        yield frame


def _samples(frame: av.AudioFrame) -> Samples:
    return np.asarray(frame.to_ndarray(), np.float32).reshape(-1, frame.layout.nb_channels)


def _filtered(frames: Iterator[av.AudioFrame], filters: list[tuple[str, str]]) -> Iterator[av.AudioFrame]:
    if (first := next(frames, None)) is None:
        return
    graph = av.filter.Graph()
    source = graph.add_abuffer(
        sample_rate=first.sample_rate,
        format=first.format.name,
        layout=first.layout.name,
        time_base=first.time_base,
    )
    graph.link_nodes(source, *(graph.add(*each) for each in filters), graph.add("abuffersink")).configure()
    for frame in chain([first], frames, [None]):
        graph.push(frame)
        while True:
            try:
                filtered = graph.pull()
            except (av.BlockingIOError, av.EOFError):
                break
            assert isinstance(filtered, av.AudioFrame)
            yield filtered
