"""Decoding ahead the clips whose codec is too slow to play live."""

import hashlib
import shutil
import time
from contextlib import suppress
from pathlib import Path

from midgrey import clock
from midgrey.errors import MidgreyError
from midgrey.files import user_folder, whole_file
from midgrey.progress import Progress
from midgrey.video.clip import Clip
from midgrey.video.patterns import PatternClip
from midgrey.video.uncompressed import UncompressedClip

HEADROOM = 2.0
"""How many times its own rate a clip must be read at, since drawing needs the processor too."""
_KEPT_DAYS = 7
_TRIAL_FRAMES = 12


def playable(clip: Clip, progress: Progress) -> Clip:
    """A clip that can be read fast enough to play: the clip itself, or the same frames from the cache."""
    if isinstance(clip, UncompressedClip | PatternClip):
        return clip
    path = _cache_path(clip)
    if path.exists() and path.stat().st_size == clip.length * clip.format.frame_bytes:
        path.touch()
    elif reading_speed(clip, _TRIAL_FRAMES) < HEADROOM:
        _decode(clip, path, progress)
    else:
        return clip
    return UncompressedClip(path, clip.format, range(0, path.stat().st_size, clip.format.frame_bytes))


def reading_speed(clip: Clip, frames: int) -> float:
    """How many times faster than they play the first frames are read. Opening is left out, as it happens ahead."""
    times = [clock.now() for _ in clip.frames(0, frames + 1)]
    return (
        float((len(times) - 1) / clip.format.rate / (times[-1] - times[0]))
        if times[-1] > times[0]
        else float("inf")
    )


def _cache_path(clip: Clip) -> Path:
    stat = clip.path.stat()
    key = f"{clip.path.resolve()!r} {stat.st_size} {stat.st_mtime_ns} {stat.st_ctime_ns} {clip.length}"
    return user_folder("cache") / "decoded" / f"{hashlib.sha256(key.encode()).hexdigest()[:32]}.raw"


def _decode(clip: Clip, path: Path, progress: Progress) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    for old in path.parent.iterdir():
        with suppress(OSError):
            if time.time() - old.stat().st_mtime > _KEPT_DAYS * 86400:
                old.unlink()
    needed = clip.length * clip.format.frame_bytes
    if shutil.disk_usage(path.parent).free < needed + 500_000_000:  # the votes may be on this disk too
        raise MidgreyError(
            f"{clip.path}: it decodes too slowly to play live, and {path.parent} lacks the {needed / 1e9:.1f} GB "
            "to decode it ahead. Free some space, or set MIDGREY_HOME to a folder on a larger disk."
        )
    with whole_file(path) as scratch, scratch.open("wb") as file:
        for number, frame in enumerate(clip.frames()):
            progress(f"Decoding {clip.path.name} ahead", number / clip.length)
            file.writelines(array.data for array in frame)
