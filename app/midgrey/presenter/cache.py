"""Decoding and scaling ahead the clips that are too slow to play live."""

import hashlib
import os
import shutil
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from midgrey import clock
from midgrey.errors import MidgreyError
from midgrey.files import user_folder, whole_file
from midgrey.progress import Progress, part
from midgrey.video.clip import Clip
from midgrey.video.conforming import as_stored, what_was_done
from midgrey.video.patterns import PatternClip
from midgrey.video.retiming import RetimedClip
from midgrey.video.uncompressed import UncompressedClip
from midgrey.words import counted

Key = TypeVar("Key")

HEADROOM = 2.0
"""How many times its own rate a clip must be read at on half the processors, since drawing needs them too."""
_KEPT_DAYS = 7
_TRIAL_FRAMES = 12
_SPARE_BYTES = 500_000_000
"""The votes may be on the cache's disk too."""


def playable(clip: Clip, progress: Progress, together: int = 1) -> Clip:
    """A clip that can be read fast enough to play: the clip itself, or the same frames from the cache.

    `together` is how many such clips are on the screen at once.
    """
    return all_playable({"": clip}, progress, together)[""]


def all_playable(clips: Mapping[Key, Clip], progress: Progress, together: int = 1) -> dict[Key, Clip]:
    """`playable` for each clip. Nothing is decoded unless the disk has room for all that must be."""
    slow = too_slow(clips, progress, together)
    require_room(slow)
    for index, clip in enumerate(slow):
        _decode(clip, part(progress, index, len(slow)))
    return {key: _from_cache(clip) for key, clip in clips.items()}


def too_slow(clips: Mapping[Key, Clip], progress: Progress, together: int = 1) -> list[Clip]:
    """What has yet to be decoded ahead for these clips to play."""
    slow = []
    for index, clip in enumerate(map(_pictures_of, clips.values())):
        if len(clips) > 1:
            progress("Timing the clips", index / len(clips))
        if _needs_work(clip) and not _is_cached(clip) and _live_speed(clip) < HEADROOM * together:
            slow.append(clip)
    return slow


def require_room(slow: list[Clip]) -> int:
    """The bytes that these clips take once decoded. Raises if the cache's disk lacks them."""
    if not slow:
        return 0
    folder, needed = _cache_path(slow[0]).parent, sum(map(_bytes, slow))
    folder.mkdir(parents=True, exist_ok=True)
    for old in folder.iterdir():
        with suppress(OSError):
            if time.time() - old.stat().st_mtime > _KEPT_DAYS * 86400:
                old.unlink()
    if (free := shutil.disk_usage(folder).free) < needed + _SPARE_BYTES:
        others = f" and {counted(len(slow) - 1, 'other clip')}" if slow[1:] else ""
        raise MidgreyError(
            f"{slow[0].path}{others}: too slow to play live. Decoding ahead needs "
            f"{(needed + _SPARE_BYTES) / 1e9:.1f} GB in {folder}, which has {free / 1e9:.1f} GB free. "
            "Free some space, or set MIDGREY_HOME to a folder on a larger disk."
        )
    return needed


def reading_speed(clip: Clip, frames: int) -> float:
    """How many times faster than they play the first frames are read. Opening is left out, as it happens ahead."""
    return _speed(clip, [clock.now() for _ in clip.frames(0, frames + 1)])


def _live_speed(clip: Clip) -> float:
    """The speed to count on while drawing takes half the processors, in the clip's heaviest stretch."""
    times = [(clock.now(), time.process_time()) for _ in clip.frames(0, _TRIAL_FRAMES + 1)]
    processors = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    by_wall, by_work = (_speed(clip, list(column)) for column in zip(*times, strict=True))
    sizes = getattr(as_stored(clip), "frame_sizes", ())
    stretches = [sum(sizes[start : start + _TRIAL_FRAMES]) for start in range(0, len(sizes), _TRIAL_FRAMES)]
    # A clip that opens on black says little of its middle. Only part of the work grows with the bytes.
    peak = float((max(stretches) / stretches[0]) ** 0.5) if stretches else 1.0
    return min(by_wall, by_work * processors / 2) / peak


def _speed(clip: Clip, times: list[float]) -> float:
    seconds = times[-1] - times[0]
    return float((len(times) - 1) / clip.format.rate / seconds) if seconds > 0 else float("inf")


def _pictures_of(clip: Clip) -> Clip:
    """Repeating a frame costs nothing, so only what lies beneath that is cached."""
    return clip.inner if isinstance(clip, RetimedClip) else clip


def _needs_work(clip: Clip) -> bool:
    return not isinstance(clip, UncompressedClip | PatternClip)


def _from_cache(clip: Clip) -> Clip:
    if isinstance(clip, RetimedClip):
        return replace(clip, inner=_from_cache(clip.inner))
    if not (_needs_work(clip) and _is_cached(clip)):
        return clip
    return UncompressedClip(_cache_path(clip), clip.format, range(0, _bytes(clip), clip.format.frame_bytes))


def _is_cached(clip: Clip) -> bool:
    """Asking counts as a use, which keeps the file."""
    path = _cache_path(clip)
    if is_whole := path.exists() and path.stat().st_size == _bytes(clip):
        path.touch()
    return is_whole


def _bytes(clip: Clip) -> int:
    return clip.length * clip.format.frame_bytes


def _cache_path(clip: Clip) -> Path:
    stat = clip.path.stat()
    key = f"{clip.path.resolve()!r} {stat.st_size} {stat.st_mtime_ns} {stat.st_ctime_ns} {clip.length}"
    if done := what_was_done(clip):
        key += f" {done} {as_stored(clip).format!r}"
    return user_folder("cache") / "decoded" / f"{hashlib.sha256(key.encode()).hexdigest()[:32]}.raw"


def _decode(clip: Clip, progress: Progress) -> None:
    with whole_file(_cache_path(clip)) as scratch, scratch.open("wb") as file:
        for number, frame in enumerate(clip.frames()):
            progress(f"Decoding {clip.path.name} ahead", number / clip.length)
            file.writelines(array.data for array in frame)
