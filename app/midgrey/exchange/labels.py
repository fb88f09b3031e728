"""The names that trials go by in .dat files, which are ASCII and split at any white space."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from midgrey.study.methods import method_of
from midgrey.study.settings import REFERENCE, Pair, Settings


@dataclass(frozen=True)
class Labels:
    """The ASCII names of a test, its sources, its HRCs and its trials in .dat files."""

    test: str
    sources: dict[str, str]
    hrcs: dict[str, str]
    trials: dict[Pair, str]


def make_labels(settings: Settings, pairs: Iterable[Pair]) -> Labels:
    material = settings.material
    test = _plain(settings.name) or "test"
    sources = _distinct((*material.sources, *material.training), "source")
    hrcs = _distinct((REFERENCE, *material.hrcs), "hrc")
    trials: dict[Pair, str] = {}
    taken: set[str] = set()
    is_continuous = method_of(settings).continuous
    for pair in sorted(set(pairs), key=sorting):
        source, hrc = sources[pair[0]], hrcs[pair[1]]
        if is_continuous:
            label = f"{test}_{source}_{hrc}"
        else:
            label = f"S{source}HRC{hrc}" if source.isdigit() and hrc.isdigit() else f"{source}_{hrc}"
        trials[pair] = _unused(label, taken)
    return Labels(test, sources, hrcs, trials)


def sorting(names: Iterable[str]) -> list[tuple[bool, int, str]]:
    """By source and then HRC: numbers in numeric order, and then names."""
    return [
        (False, int(name), name) if name.isascii() and name.isdigit() else (True, 0, name) for name in names
    ]


def _distinct(names: Iterable[str], fallback: str) -> dict[str, str]:
    listed = list(names)
    taken = {name for name in listed if _plain(name) == name}
    return {
        name: name if _plain(name) == name else _unused(_plain(name) or fallback, taken) for name in listed
    }


def _unused(label: str, taken: set[str]) -> str:
    numbered = (label if number == 1 else f"{label}-{number}" for number in range(1, len(taken) + 2))
    free = next(each for each in numbered if each not in taken)
    taken.add(free)
    return free


def _plain(name: str) -> str:
    bare = "".join(char for char in unicodedata.normalize("NFKD", name) if not unicodedata.combining(char))
    return re.sub(r"[^A-Za-z0-9_.+-]+", "-", bare).lstrip("+-").rstrip("-")
