"""Sound files: read in blocks however they ended, and written so that a crash leaves them readable."""

import io
import os
import struct
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import soundfile
from numpy.typing import NDArray

from midgrey.errors import MidgreyError, from_os_error
from midgrey.progress import Progress, silent
from midgrey.sound.samples import Samples

LOWEST_SAMPLE_RATE = 8000
HIGHEST_SAMPLE_RATE = 768_000

_BLOCK_SAMPLES = 1 << 17
_SAMPLE_BYTES = {"PCM_U8": 1, "PCM_16": 2, "PCM_24": 3, "PCM_32": 4, "FLOAT": 4, "DOUBLE": 8}


@dataclass(frozen=True)
class Recording:
    """A sound file that has been checked, and can be read in blocks."""

    path: Path
    sample_rate: int
    channels: int
    length: int
    """In samples of each channel."""
    encoding: str
    unclosed_from: int | None = None
    """Where the samples begin, in a WAV file whose header gives a length that it does not have."""

    @property
    def seconds(self) -> float:
        return self.length / self.sample_rate

    def blocks(self, progress: Progress = silent) -> Iterator[Samples]:
        """The sound from −1 to 1, with a column a channel."""
        size = max(_BLOCK_SAMPLES // max(1, self.channels // 4), self.sample_rate // 2)
        with _explained(self.path), ExitStack() as stack:
            if self.unclosed_from is None:
                file = soundfile.SoundFile(self.path)
            else:
                samples = stack.enter_context(_Tail(self.path, self.unclosed_from))
                file = soundfile.SoundFile(
                    samples, "r", self.sample_rate, self.channels, self.encoding, "LITTLE", "RAW"
                )
            stack.enter_context(file)
            for start in range(0, self.length, size):
                progress(f"Reading {self.path.name}", start / self.length)
                if self.encoding == "PCM_16":  # NumPy scales these several times faster than libsndfile
                    block = file.read(size, "int16", always_2d=True).astype(np.float32)
                    block *= 1 / 32768
                else:
                    block = np.nan_to_num(file.read(size, "float32", always_2d=True)).clip(-1e6, 1e6)
                if not len(block):
                    return
                yield block


def open_recording(path: Path) -> Recording:
    """Check a sound file and say what it holds, even if it was never closed properly."""
    with _explained(path):
        start, spare = _true_samples(path)
        with soundfile.SoundFile(path) as file:
            rate, channels, length, encoding = file.samplerate, file.channels, file.frames, file.subtype
    if not LOWEST_SAMPLE_RATE <= rate <= HIGHEST_SAMPLE_RATE:
        raise MidgreyError(
            f"{path}: it has {rate:,} samples a second, and tones and time code need from "
            f"{LOWEST_SAMPLE_RATE:,} to {HIGHEST_SAMPLE_RATE:,}. Capture it again at such a rate."
        )
    if start is not None and encoding in _SAMPLE_BYTES:
        length = spare // (channels * _SAMPLE_BYTES[encoding])
    else:
        start = None
    if not length:
        raise MidgreyError(f"{path}: it holds no sound, only a header. Capture it again.")
    return Recording(path, rate, channels, length, encoding, start)


class Recorder:
    """Writes a 16-bit WAV file that a crash leaves readable: its header is put right after each block."""

    def __init__(self, path: Path, sample_rate: int, channels: int) -> None:
        self._format = struct.pack(
            "<HHIIHH", 1, channels, sample_rate, 2 * channels * sample_rate, 2 * channels, 16
        )
        self._file, self._size = path.open("xb", buffering=0), 0
        self.write(np.empty(0, np.int16))

    def write(self, block: NDArray[np.int16]) -> None:
        data = memoryview(block.astype("<i2").tobytes())
        self._file.seek(44 + self._size)
        while data:
            written = self._file.write(data)
            data, self._size = data[written:], self._size + written
        size = min(self._size, 0xFFFFFFFF - 36)  # beyond 4 GB, only the file's own length tells
        self._file.seek(0)
        self._file.write(
            struct.pack("<4sI8sI16s4sI", b"RIFF", 36 + size, b"WAVEfmt ", 16, self._format, b"data", size)
        )

    def close(self) -> None:
        with self._file:
            os.fsync(self._file.fileno())


def _true_samples(path: Path) -> tuple[int | None, int]:
    """Where a WAV's samples begin and how many bytes follow, if its header says otherwise."""
    total = path.stat().st_size
    with path.open("rb") as file:
        if file.read(12)[::8] != b"RW":
            return None, 0
        while len(chunk := file.read(8)) == 8:
            (size,), start = struct.unpack("<I", chunk[4:]), file.tell()
            file.seek(size + size % 2, io.SEEK_CUR)
            if chunk[:4] == b"data":
                after = file.read(8)
                is_chunk = (
                    after[:4].replace(b" ", b"").isalnum() and int.from_bytes(after[4:], "little") <= total
                )
                is_rf64 = size == 0xFFFFFFFF and (file.seek(0) or file.read(4) == b"RF64")
                is_right = is_rf64 or is_chunk or 0 <= total - start - size <= 1
                return None if is_right else start, total - start
    return None, 0


class _Tail(io.FileIO):
    """A file as if it began at `start`."""

    def __init__(self, path: Path, start: int) -> None:
        super().__init__(path)
        self._start = super().seek(start)

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        return super().seek(offset + self._start * (whence == io.SEEK_SET), whence) - self._start

    def tell(self) -> int:
        return super().tell() - self._start


@contextmanager
def _explained(path: Path) -> Iterator[Any]:
    try:
        yield
    except OSError as error:
        raise from_os_error(error, path) from error
    except soundfile.LibsndfileError as error:
        raise MidgreyError(
            f"{path}: it cannot be read as sound ({error.error_string.rstrip('.')}). "
            "Name a WAV, AIFF or FLAC file, or copy this one again."
        ) from error
