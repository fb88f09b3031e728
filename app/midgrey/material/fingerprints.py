"""Telling whether a file still holds the same clip, wherever it lies and whenever it was copied."""

import hashlib
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple, TypeVar

from midgrey.errors import from_os_error
from midgrey.material.cache import Entry
from midgrey.progress import Progress, part, silent

Key = TypeVar("Key")
_SAMPLES, _SAMPLE_BYTES = 8, 32_768
_BLOCK_BYTES = 1 << 22


class Fingerprint(NamedTuple):
    """Hashes of a file: `quick` of its size and a few parts, and `whole` of all of it, where that has been read."""

    quick: str
    whole: str | None = None

    def differs_from(self, other: "Fingerprint") -> bool:
        return self.quick != other.quick or bool(self.whole and other.whole and self.whole != other.whole)


def take_fingerprints(
    paths: Mapping[Key, Path], whole: bool, progress: Progress = silent
) -> dict[Key, Fingerprint]:
    """Fingerprint these files, reading them `whole` or only in parts.

    Files that their parts cannot tell apart, such as a source and its copy with one glitch, are always read whole.
    """
    quick = {path: _quick(path) for path in dict.fromkeys(paths.values())}
    alike = Counter(quick.values())
    found = {}
    for index, (path, parts) in enumerate(quick.items()):
        entry = Entry([path], "fingerprint")
        known = None if whole else entry.read()
        if whole or (known is None and alike[parts] > 1):
            entry.write(known := _whole(path, part(progress, index, len(quick))))
        found[path] = Fingerprint(parts, known)
    return {key: found[path] for key, path in paths.items()}


def _quick(path: Path) -> str:
    try:
        size = path.stat().st_size
        digest = hashlib.sha256(str(size).encode())
        with path.open("rb", buffering=0) as file:
            for sample in range(_SAMPLES):
                file.seek(max(0, size - _SAMPLE_BYTES) * sample // (_SAMPLES - 1))
                digest.update(file.read(_SAMPLE_BYTES))
    except OSError as error:
        raise from_os_error(error, path) from error
    return digest.hexdigest()[:32]


def _whole(path: Path, progress: Progress) -> str:
    digest = hashlib.sha256()
    try:
        with path.open("rb") as file:
            while block := file.read(_BLOCK_BYTES):
                progress(f"Reading {path.name}", file.tell() / path.stat().st_size)
                digest.update(block)
    except OSError as error:
        raise from_os_error(error, path) from error
    return digest.hexdigest()
