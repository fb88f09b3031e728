"""A clip's sound, decoded ahead into the cache, and placed against the clip's first frame."""

import hashlib
import json
import shutil
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from midgrey.errors import MidgreyError, from_os_error
from midgrey.files import user_folder, whole_file, write_text
from midgrey.sound import decoding
from midgrey.sound.samples import Samples
from midgrey.sound.track_files import sound_files

_KEPT_DAYS = 7
_SPARE_BYTES = 500_000_000  # the votes may be on the cache's disk too
_SAMPLE_BYTES = 4


@dataclass(frozen=True)
class Track:
    """A clip's sound. Its channels are mono; left and right; or L, R, C, LFE, Ls and Rs."""

    file: Path
    """The clip or the WAV file that it came from."""
    decoded: Path
    """Bare 32-bit floats, which hold every sample of up to 24 bits exactly."""
    rate: int
    channels: int
    length: int
    """In samples."""
    start: float
    """Seconds from the clip's first frame to the first sample. An encoder's priming may make it negative."""
    loudness: float
    """Integrated, in LUFS."""
    peak: float
    gain: float = 1.0

    @property
    def end(self) -> float:
        """Seconds from the clip's first frame to the end of the sound."""
        return self.start + self.length / self.rate

    def sample_at(self, seconds: float) -> int:
        """The sample that belongs so long after the clip's first frame. It may lie outside the track."""
        return round((seconds - self.start) * self.rate)

    def read(self, first: int, beyond: int) -> Samples:
        """These samples, a column a channel, with silence outside the track."""
        samples = np.zeros((beyond - first, self.channels), np.float32)
        low, high = max(first, 0), min(beyond, self.length)
        if low < high:
            with self.decoded.open("rb") as file:
                file.seek(low * self.channels * _SAMPLE_BYTES)
                if file.readinto(part := samples[low - first : high - first].data) < part.nbytes:
                    raise OSError(f"{self.decoded} has been cut short")
        return samples if self.gain == 1 else samples * np.float32(self.gain)

    def blocks(self) -> Iterator[Samples]:
        """The whole of it, a second at a time."""
        for first in range(0, self.length, self.rate):
            yield self.read(first, min(first + self.rate, self.length))

    def at_rate(self, rate: int) -> "Track":
        """The same sound at another sample rate, or this very track."""
        if rate == self.rate:
            return self
        path = self.decoded.with_name(f"{self.decoded.stem}-{rate}.f32")
        if not path.exists():
            _store(path, decoding.resampled(replace(self, gain=1.0).blocks(), self.rate, rate))
        path.touch()
        return replace(self, decoded=path, rate=rate, length=_length(path, self.channels))


def open_track(clip: Path) -> Track | None:
    """The sound of the clip in this file: its own first track, or else the WAV file of the same name."""
    try:
        return next(filter(None, map(_cached, sound_files(clip))), None)
    except OSError as error:
        raise from_os_error(error) from error


def track_of_samples(name: str, samples: Samples, rate: int) -> Track:
    """A track of sound that was made and not read, such as a test tone."""
    path = _folder() / f"{hashlib.sha256(samples.tobytes()).hexdigest()[:32]}.f32"
    _store(path, [samples])
    loudness, peak = decoding.loudness([samples], rate), float(np.abs(samples).max())
    return Track(Path(name), path, rate, samples.shape[1], len(samples), 0.0, loudness, peak)


def _cached(file: Path) -> Track | None:
    stat = file.stat()
    key = f"{file.resolve()!r} {stat.st_size} {stat.st_mtime_ns} {stat.st_ctime_ns}"
    path = _folder() / f"{hashlib.sha256(key.encode()).hexdigest()[:32]}.f32"
    notes = path.with_suffix(".json")
    with suppress(OSError, ValueError, TypeError):
        track = Track(file, path, **json.loads(notes.read_text(encoding="ascii")))
        if _length(path, track.channels) == track.length:
            path.touch()
            notes.touch()
            return track
    with decoding.opened(file) as sound:
        if sound is None:
            return None
        _store(path, sound.blocks)
    track = Track(file, path, sound.rate, sound.channels, _length(path, sound.channels), sound.start, 0, 0)
    peak = max((float(np.abs(block).max()) for block in track.blocks()), default=0.0)
    track = replace(track, loudness=decoding.loudness(track.blocks(), track.rate), peak=peak)
    write_text(notes, json.dumps({k: v for k, v in vars(track).items() if not isinstance(v, Path)}))
    return track


def _folder() -> Path:
    return user_folder("cache") / "sound"


def _length(path: Path, channels: int) -> int:
    return path.stat().st_size // (channels * _SAMPLE_BYTES)


def _store(path: Path, blocks: Iterable[Samples]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    for old in path.parent.iterdir():
        with suppress(OSError):
            if time.time() - old.stat().st_mtime > _KEPT_DAYS * 86400:
                old.unlink()
    with whole_file(path) as scratch, scratch.open("wb") as file:
        for number, block in enumerate(blocks):
            if number % 100 == 0 and shutil.disk_usage(path.parent).free < _SPARE_BYTES:
                raise MidgreyError(
                    f"{path.parent}: the disk lacks the space to decode the clips' sound ahead. Free some, or "
                    "set MIDGREY_HOME to a folder on a larger disk."
                )
            file.write(np.nan_to_num(block).astype(np.float32).tobytes())
