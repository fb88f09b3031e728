"""The header line of a YUV4MPEG2 file."""

import re
from fractions import Fraction

from midgrey.errors import MidgreyError
from midgrey.video.formats import PIXELS, Scan, Siting, VideoFormat, exact_rate

MAGIC = b"YUV4MPEG2"
FRAME = b"FRAME\n"

_SAMPLINGS: dict[str, tuple[str, Siting]] = {
    "420mpeg2": ("yuv420p", "left"),
    "420jpeg": ("yuv420p", "center"),
    "420": ("yuv420p", "center"),
    "420paldv": ("yuv420p", "topleft"),
    "422": ("yuv422p", "left"),
    "444": ("yuv444p", "left"),
    "420p10": ("yuv420p10le", "left"),
    "422p10": ("yuv422p10le", "left"),
    "444p10": ("yuv444p10le", "left"),
}
_SCANS: dict[str, Scan] = {"p": "progressive", "t": "tff", "b": "bff", "?": "progressive"}


def parse_header(line: bytes) -> VideoFormat:
    words = line.decode("ascii", "replace").split()
    if not line.endswith(b"\n") or words[:1] != [MAGIC.decode()]:
        raise MidgreyError("it does not begin with a Y4M header. Make the file again, or rename it.")
    fields = {word[0]: word[1:] for word in words[1:]}
    sampling, scan = fields.get("C", "420jpeg"), fields.get("I", "p")
    if sampling not in _SAMPLINGS:
        raise MidgreyError(
            f"Y4M sampling C{sampling} is not supported. Convert it to {', '.join(_SAMPLINGS)}."
        )
    if scan not in _SCANS:
        raise MidgreyError(f"Y4M scan I{scan} is not supported. Convert it to one field order throughout.")
    if not all(re.fullmatch(r"[0-9]{1,9}", fields.get(key, "")) for key in "WH"):
        raise MidgreyError("its Y4M header lacks a width (W) or a height (H). Make the file again.")
    rate = _ratio(fields.get("F", ""))
    if rate is None:
        raise MidgreyError("its Y4M header lacks a frame rate such as F25:1. Make the file again.")
    pixels, siting = _SAMPLINGS[sampling]
    return VideoFormat(
        int(fields["W"]),
        int(fields["H"]),
        exact_rate(rate),
        PIXELS[pixels],
        _SCANS[scan],
        full_range="XCOLORRANGE=FULL" in words,
        siting=siting,
        pixel_aspect=_ratio(fields.get("A", "")) or Fraction(1),
    )


def header(format: VideoFormat) -> bytes:
    """The first line of a Y4M file, for a planar format."""
    names = [name for name, (pixels, _) in _SAMPLINGS.items() if pixels == format.pixels.name]
    sampling = next((name for name in names if _SAMPLINGS[name][1] == format.siting), names[0])
    rate, aspect = format.rate, format.pixel_aspect
    return (
        f"YUV4MPEG2 W{format.width} H{format.height} F{rate.numerator}:{rate.denominator} I{format.scan[0]} "
        f"A{aspect.numerator}:{aspect.denominator} C{sampling}"
        f"{' XCOLORRANGE=FULL' if format.full_range else ''}\n"
    ).encode()


def _ratio(text: str) -> Fraction | None:
    match = re.fullmatch(r"([1-9][0-9]{0,9}):([1-9][0-9]{0,9})", text)
    return Fraction(int(match[1]), int(match[2])) if match else None
