"""What a picture is: its size, rate, scan, colour and layout in memory."""

import re
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Literal, cast, get_args

import numpy as np
from numpy.typing import NDArray

from midgrey import limits
from midgrey.errors import MidgreyError, suggestion

Plane = NDArray[Any]
Frame = tuple[Plane, ...]
"""One picture as it lies in its file: three planes, or one array of packed rows."""

Scan = Literal["progressive", "tff", "bff"]
Matrix = Literal["bt601", "bt709", "bt2020"]
Siting = Literal["left", "center", "topleft"]
Transfer = Literal["bt709", "srgb", "gamma22", "gamma28", "linear", "log", "pq", "hlg"]
"""BT.601 and BT.2020 have the curve of BT.709."""


@dataclass(frozen=True)
class Pixels:
    """A pixel format, under FFmpeg's name. `across` and `down` are luma samples to one of chroma."""

    name: str
    depth: int
    across: int
    down: int
    layout: Literal["planar", "uyvy", "v210", "rgb"] = "planar"

    @property
    def dtype(self) -> np.dtype[Any]:
        """The type of one unpacked sample."""
        return np.dtype(np.uint8 if self.depth == 8 else "<u2")


PIXELS = {
    each.name: each
    for each in (
        Pixels("yuv420p", 8, 2, 2),
        Pixels("yuv422p", 8, 2, 1),
        Pixels("yuv444p", 8, 1, 1),
        Pixels("yuv420p10le", 10, 2, 2),
        Pixels("yuv422p10le", 10, 2, 1),
        Pixels("yuv444p10le", 10, 1, 1),
        Pixels("uyvy422", 8, 2, 1, "uyvy"),
        Pixels("v210", 10, 2, 1, "v210"),
        Pixels("gbrp", 8, 1, 1, "rgb"),
        Pixels("gbrp10le", 10, 1, 1, "rgb"),
    )
}


@dataclass(frozen=True)
class VideoFormat:
    """A picture's size, rate, scan, colour and layout in memory."""

    width: int
    height: int
    rate: Fraction
    pixels: Pixels
    scan: Scan = "progressive"
    tagged_matrix: Matrix | None = None
    full_range: bool = False
    siting: Siting = "left"
    pixel_aspect: Fraction = Fraction(1)
    transfer: Transfer = "bt709"
    primaries: str = field(default="", compare=False, repr=False)
    """The name of the primaries with which the file is tagged. They are left to the monitor."""
    unsupported_matrix: str = field(default="", compare=False, repr=False)
    """The name of the matrix with which the file is tagged, where Midgrey has no equations for it."""
    forced_fields: bool = field(default=False, compare=False, repr=False)
    """The file gives no field order, and it is interlaced only on the user's word."""
    sides: tuple["VideoFormat", ...] = field(default=(), repr=False)
    """Where it is two pictures side by side, the format of each. A frame is then the left's arrays and the right's."""
    is_half: bool = field(default=False, compare=False, repr=False)
    """It is cut from a picture twice as wide."""

    def __post_init__(self) -> None:
        if not all(0 < side <= limits.PICTURE_SIDE for side in (self.width, self.height)):
            raise MidgreyError(
                f"A picture of {self.width}x{self.height} is outside the limit: "
                f"each side must be from 1 to {limits.PICTURE_SIDE} pixels."
            )
        if not 0 < self.rate <= 1000:
            raise MidgreyError(f"{self.rate} frames a second is no video rate. Give one such as 25 or 29.97.")
        if self.pixels.layout in ("uyvy", "v210") and self.width % 2:
            raise MidgreyError(f"{self.pixels.name} needs an even width, and this one is {self.width}.")

    @property
    def matrix(self) -> Matrix:
        return self.tagged_matrix or ("bt2020" if self.hdr else "bt601" if self.height <= 576 else "bt709")

    @property
    def hdr(self) -> bool:
        return self.transfer in ("pq", "hlg")

    @property
    def interlaced(self) -> bool:
        return self.scan != "progressive"

    @property
    def chroma_shape(self) -> tuple[int, int]:
        return -(-self.height // self.pixels.down), -(-self.width // self.pixels.across)

    @property
    def stored_shapes(self) -> tuple[tuple[int, int], ...]:
        """Rows and columns of each array of a `Frame`, in units of `stored_dtype`."""
        if self.pixels.layout == "uyvy":
            return ((self.height, 2 * self.width),)
        if self.pixels.layout == "v210":
            return ((self.height, -(-self.width // 48) * 32),)
        return ((self.height, self.width), self.chroma_shape, self.chroma_shape)

    @property
    def stored_dtype(self) -> np.dtype[Any]:
        return np.dtype("<u4") if self.pixels.layout == "v210" else self.pixels.dtype

    @property
    def frame_bytes(self) -> int:
        if self.sides:
            return sum(side.frame_bytes for side in self.sides)
        return sum(rows * columns for rows, columns in self.stored_shapes) * self.stored_dtype.itemsize

    def __str__(self) -> str:
        if self.sides:
            return f"{' and '.join(dict.fromkeys(map(str, self.sides)))} side by side"
        for name, known in STANDARDS.items():
            if self == known:
                return name
        return f"{self.width}x{self.height} {self.pixels.name} {rate_text(self.rate)} fps {self.scan}"


STANDARDS = {
    "625/50": VideoFormat(720, 576, Fraction(25), PIXELS["uyvy422"], "tff", pixel_aspect=Fraction(12, 11)),
    "525/60": VideoFormat(
        720, 486, Fraction(30000, 1001), PIXELS["uyvy422"], "bff", pixel_aspect=Fraction(10, 11)
    ),
}


@dataclass(frozen=True)
class FormatHint:
    """What the user says of a clip. `format`, `size`, `rate` and `pixels` describe headerless files only;
    the rest overrides any file's tags."""

    format: str | None = None
    size: str | None = None
    rate: str | None = None
    pixels: str | None = None
    scan: str | None = None
    matrix: str | None = None
    levels: str | None = None
    siting: str | None = None
    transfer: str | None = None

    def headerless(self) -> VideoFormat | None:
        """The format described, or None where no size is given."""
        if self.format:
            base = STANDARDS[_one_of("format", self.format, STANDARDS)]
        elif self.size:
            base = VideoFormat(*parse_size(self.size), Fraction(25), PIXELS["yuv420p"])
        else:
            return None
        width, height = parse_size(self.size) if self.size else (base.width, base.height)
        described = self.overriding(
            replace(
                base,
                width=width,
                height=height,
                rate=parse_rate(self.rate) if self.rate else base.rate,
                pixels=PIXELS[_one_of("pixels", self.pixels, PIXELS)] if self.pixels else base.pixels,
            )
        )
        return replace(described, forced_fields=False)  # a headerless file has no tag to go against

    def validate(self) -> None:
        """Raises where a value is not known, whatever kind of file it will meet."""
        self.overriding(self.headerless() or STANDARDS["625/50"])

    def overriding(self, tagged: VideoFormat) -> VideoFormat:
        """A file's own format, with the user's word on its scan and colour."""
        if self.scan:
            scan = cast(Scan, _one_of("scan", self.scan, get_args(Scan)))
            tagged = replace(tagged, scan=scan, forced_fields=scan != "progressive" and not tagged.interlaced)
        if self.siting:
            tagged = replace(tagged, siting=cast(Siting, _one_of("siting", self.siting, get_args(Siting))))
        if self.transfer:
            transfer = cast(Transfer, _one_of("transfer", self.transfer, get_args(Transfer)))
            tagged = replace(tagged, transfer=transfer)
        if self.matrix:
            matrix = cast(Matrix, _one_of("matrix", self.matrix, get_args(Matrix)))
            tagged = replace(tagged, tagged_matrix=matrix)
        if self.levels:
            tagged = replace(tagged, full_range=_one_of("levels", self.levels, ("limited", "full")) == "full")
        return tagged


NO_HINT = FormatHint()


def parse_size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"\s*([0-9]{1,9})\s*[xX×]\s*([0-9]{1,9})\s*", text)
    if not match:
        raise MidgreyError(f"{text!r} is no picture size. Write it like 1920x1080.", "size")
    return int(match[1]), int(match[2])


def parse_rate(text: str) -> Fraction:
    """Frames a second. 29.97 and its kin stand for the exact n × 1000/1001."""
    if not re.fullmatch(r"\s*[0-9]{1,9}([.,][0-9]{1,20}|[/:][1-9][0-9]{0,9})?\s*", text):
        raise MidgreyError(f"{text!r} is no frame rate. Write it like 25, 29.97 or 30000/1001.", "rate")
    return exact_rate(Fraction(text.replace(":", "/").replace(",", ".")))


def exact_rate(rate: Fraction) -> Fraction:
    """Undo the rounding of an NTSC rate, by a person or by a container's coarse time base."""
    ntsc = Fraction(1000 * round(rate), 1001)
    return ntsc if round(rate) in (24, 30, 48, 60, 120) and abs(rate - ntsc) < Fraction(1, 200) else rate


def rate_text(rate: Fraction) -> str:
    """A frame rate as people write it, such as 25 or 29.97."""
    return f"{float(rate):.3f}".rstrip("0").rstrip(".")


def _one_of(key: str, value: str, known: Any) -> str:
    if value not in known:
        raise MidgreyError(f"{key} {value!r} is not known. {suggestion(value, known)}", key)
    return value
