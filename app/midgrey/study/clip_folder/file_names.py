"""What a clip's name and folders say: its scene, its codec, its bit rate and its format."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePosixPath

from midgrey.video.formats import PIXELS, FormatHint

Words = tuple[str, ...]

_WORD = re.compile(
    r"(?:h\.26[1-6]|mpeg-[1245]|(?:svt|aom)-(?:av1|hevc|vp9))(?![^\W_])"
    r"|[0-9]+[_ -](?:[km]bps|[km]bit|fps|bit)(?![^\W_])"
    r"|(?:crf|qp|cq)[_ =-][0-9]+(?![^\W_])"
    r"|(?:[0-9]+[pi])?(?:23\.976?|23\.98|29\.97|59\.94|119\.88)(?:fps|hz|p)?(?![^\W_])"
    r"|[0-9]{1,2}[.,][0-9]{1,3}(?:m|mbps|mbit|mb|fps)(?![^\W_])"
    r"|[^\W_]+",
    re.IGNORECASE,
)
_CODEC = re.compile(
    r"(lib)?([xh]\.?26[1-6]|avc|hevc|vvc|evc|lcevc|av[12]|vp[89]|vpx|aom(enc)?|(svt|aom)-?(av1|hevc|vp9)|svt|rav1e"
    r"|vvenc|vtm|hm|jm|ecm|kvazaar|openh264|nvenc|qsv|amf|vaapi|videotoolbox|mpeg-?[1245]|xvid|divx|theora|avs[23])"
)
_BITRATE = re.compile(r"(?:b|br|cbr|vbr|abr)?([0-9]+(?:[.,p][0-9]+)?)[_ -]?([km])(?:bps|bits?|b)?([0-9]?)")
_QUALITY = re.compile(r"(crf|qp|cq|cqp|q)[_ =-]?[0-9]*|cbr|vbr|abr|[12]pass")
_SOURCE = re.compile(r"(hrc)?(refs?|references?|orig|originals?|sources?|srcs?|pristine|masters?)|hrc0+")
_SIZE = re.compile(r"([0-9]{2,4})[x×]([0-9]{2,4})(?:([pi])([0-9.]*))?")
_LINES = re.compile(r"([0-9]{3,4})([pi])([0-9.]*)(?:fps)?")
_RATE = re.compile(r"([0-9]+(?:[.,][0-9]+)?)[_ -]?(?:fps|hz)|fps([0-9]+)|([0-9]{2}(?:\.[0-9]+)?)p")
_DEPTH = re.compile(r"(8|10|12|16)[_ -]?(?:b|bits?)")
_SAMPLING = re.compile(r"(?:yuv|i|p)?(420|422|444)p?(8|10|12|16)?(?:le|b|bit)?")
_OTHER_FORMAT = re.compile(
    r"[0-9]+(s|sec|f|frames)|[248]k|u?hd|fhd|sdr|hdr(10)?|pq|hlg|bt(709|2020)|yuv|raw|lossless"
)
_NAMED_SIZES = {"qcif": "176x144", "cif": "352x288", "4cif": "704x576", "vga": "640x480", "uhd": "3840x2160"}
_WIDTHS = {240: 426, 360: 640, 480: 854, 540: 960, 720: 1280, 1080: 1920, 1440: 2560, 2160: 3840, 4320: 7680}
_USUAL_RATES = (
    "15",
    "20",
    "24",
    "25",
    "30",
    "48",
    "50",
    "60",
    "100",
    "120",
    "23.976",
    "23.98",
    "29.97",
    "59.94",
)
_RATES_WITHOUT_POINT = {"2398": "23.976", "23976": "23.976", "2997": "29.97", "5994": "59.94"}


@dataclass(frozen=True)
class FileName:
    """A clip's path from the folder of clips, taken apart into words."""

    file: str

    @cached_property
    def stem(self) -> Words:
        return words_of(PurePosixPath(self.file).stem)

    @cached_property
    def folders(self) -> tuple[Words, ...]:
        return tuple(map(words_of, PurePosixPath(self.file).parent.parts))

    @cached_property
    def words(self) -> Words:
        """Those of its folders, and then its own."""
        return tuple(word for part in (*self.folders, self.stem) for word in part)

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.file).suffix.lower()

    @cached_property
    def scene(self) -> Words:
        """The words that name what it shows: its own up to the first technical one, or else a folder's."""
        for part in (self.stem, *reversed(self.folders)):
            start = next((n for n, word in enumerate(part) if not is_technical(word)), len(part))
            stop = next((n for n in range(start, len(part)) if is_technical(part[n])), len(part))
            if start < stop and not (start and part[start].isdigit() and not _says_source(part[start - 1])):
                return part[start:stop]
        return self.stem

    @property
    def says_source(self) -> bool:
        return any(map(_says_source, self.words))

    @property
    def says_encode(self) -> bool:
        return any(is_codec(word) or _sets_quality(word) for word in self.words)

    @property
    def bitrate(self) -> float | None:
        """In kbit/s. The last one named counts, since an encoder adds its own to the source's name."""
        return next(filter(None, map(_bitrate, reversed(self.words))), None)

    @cached_property
    def format(self) -> dict[str, str]:
        """Whichever of `size`, `rate`, `scan`, `sampling`, `depth` and `pixels` it names. The last word counts."""
        found: dict[str, str] = {}
        words = [word.casefold() for word in self.words]
        for before, word in zip(["", *words], words, strict=False):
            found |= _format_in(word)
            if _SIZE.fullmatch(before) and _RATES_WITHOUT_POINT.get(word, word) in _USUAL_RATES:
                found["rate"] = word
        if "rate" in found:
            found["rate"] = _RATES_WITHOUT_POINT.get(found["rate"], found["rate"])
        return found | {".uyvy": {"pixels": "uyvy422"}, ".v210": {"pixels": "v210"}}.get(self.suffix, {})


def words_of(text: str) -> Words:
    """A name's words. 1.5M, h.264 and crf_28 are each one."""
    return tuple(_WORD.findall(unicodedata.normalize("NFC", text)))  # macOS stores accents apart


def is_codec(word: str) -> bool:
    return bool(_CODEC.fullmatch(word.casefold()))


def is_technical(word: str) -> bool:
    """Whether a word tells of a file's role, coding or format, and so is no part of a scene's name."""
    lower = word.casefold()
    is_format = _format_in(lower) or _OTHER_FORMAT.fullmatch(lower)
    return bool(is_format) or is_codec(word) or _sets_quality(word) or _says_source(word)


def hint_of(format: dict[str, str], pixels: str) -> FormatHint:
    """A `FileName.format` as a hint for a headerless file."""
    return FormatHint(
        size=format.get("size"), rate=format.get("rate"), pixels=pixels, scan=format.get("scan")
    )


def _says_source(word: str) -> bool:
    return bool(_SOURCE.fullmatch(word.casefold()))


def _sets_quality(word: str) -> bool:
    return bool(_bitrate(word) or (len(word) > 1 and _QUALITY.fullmatch(word.casefold())))


def _bitrate(word: str) -> float | None:
    if not (found := _BITRATE.fullmatch(word.casefold())) or word.casefold() in ("2k", "4k", "8k"):
        return None
    number = re.sub("[,p]", ".", found[1])
    if found[3] and "." not in number:  # 1M5
        number += f".{found[3]}"
    return round(float(number) * (1000 if found[2] == "m" else 1), 3)


def _format_in(word: str) -> dict[str, str]:
    found: dict[str, str | None] = {}
    if size := _SIZE.fullmatch(word):
        found = {"size": f"{size[1]}x{size[2]}", **_scan_and_rate(size[3], size[4])}
    elif lines := _LINES.fullmatch(word):
        width = _WIDTHS.get(int(lines[1]))
        found = {"lines": lines[1], **_scan_and_rate(lines[2], lines[3])}
        found["size"] = f"{width}x{lines[1]}" if width else None
    elif rate := _RATE.fullmatch(word):
        found = {"rate": rate[1] or rate[2] or rate[3]}
    elif depth := _DEPTH.fullmatch(word):
        found = {"depth": depth[1]}
    elif sampling := _SAMPLING.fullmatch(word):
        found = {"sampling": sampling[1], "depth": sampling[2]}
    if word in PIXELS and PIXELS[word].layout != "planar":
        found = {"pixels": word}
    found["size"] = found.get("size") or _NAMED_SIZES.get(word)
    return {key: value for key, value in found.items() if value}


def _scan_and_rate(letter: str | None, rate: str | None) -> dict[str, str | None]:
    if letter != "i":
        return {"rate": rate}
    # 1080i50 counts fields and 1080i25 frames. HD has the top field first.
    return {"scan": "tff", "rate": {"50": "25", "60": "30", "59.94": "29.97"}.get(rate or "", rate)}
