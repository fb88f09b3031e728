"""What a table of clips says of how each was coded, and the standards behind encoders' names."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from midgrey.study.clip_table import ClipTable
from midgrey.study.settings import REFERENCE

_STANDARDS = {  # oldest first
    "mpeg2": r"mpeg-?2|[hx]\.?262",
    "h264": r"264|avc",
    "vp8": r"vp8",
    "hevc": r"265|hevc",
    "vp9": r"vp9",
    "av1": r"av1|aom|rav1e",
    "vvc": r"266|vvc|vvenc",
}


class Encode(NamedTuple):
    """A processed clip with its codec and its bit rate in kbit/s. Either may be unknown."""

    source: str
    hrc: str
    codec: str
    bitrate: float | None


def encodes_of(table: ClipTable | None) -> list[Encode]:
    """The processed clips of a table. Codecs that differ only in case take the first spelling."""
    spellings: dict[str, str] = {}
    return [
        Encode(row.source, row.hrc, spellings.setdefault(row.codec.casefold(), row.codec), row.bitrate)
        for row in (table.rows if table else ())
        if row.hrc != REFERENCE
    ]


def standard_of(codec: str) -> str | None:
    """The standard that an encoder's name tells, such as hevc for libx265."""
    return next((name for name, signs in _STANDARDS.items() if re.search(signs, codec, re.IGNORECASE)), None)


def oldest(codecs: Iterable[str]) -> str:
    """The codec of the oldest standard, or the first where the names do not tell."""
    ages = [*_STANDARDS, None]
    return min(codecs, key=lambda codec: ages.index(standard_of(codec)))
