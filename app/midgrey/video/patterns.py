"""Test patterns, drawn for any picture format. Levels are 8-bit video codes: black 16, white 235."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product, repeat
from pathlib import Path

import numpy as np

from midgrey.errors import MidgreyError, suggestion
from midgrey.video import colour
from midgrey.video.colour import BLACK, WHITE
from midgrey.video.formats import Frame, Plane, VideoFormat, parse_size
from midgrey.video.light import REFERENCE_WHITE, grey_signal
from midgrey.video.packing import Planes, pack

GREY_STEPS = (16, 48, 80, 112, 144, 176, 208, 235, 255)
HDR_STEPS = (0.1, 1, 5, 20, 50, 100, 203, 400, 1000)
"""In cd/m². In HLG they hold for a monitor whose peak is 1,000."""
_HDR_PLUGE_LEVEL = 399 / 4
BRIGGS_LEVELS = (48, 128, 208)
BRIGGS_CHECKS = (1, 2, 4, 8)
"""Sides in pixels, from the top of a target down."""
BORDER = 14
BURSTS_MHZ = (0.5, 1.0, 2.0, 4.0, 4.8, 5.75)
_SAMPLING_MHZ = 13.5
_SWEEP_SECONDS = 2
_SMALLEST = "176x144"
_BARS = ((1, 1, 1), (1, 1, 0), (0, 1, 1), (0, 1, 0), (1, 0, 1), (1, 0, 0), (0, 0, 1), (0, 0, 0))


@dataclass(frozen=True)
class Pattern:
    """A test pattern: what it is for, and how to draw it."""

    purpose: str
    draw: Callable[[VideoFormat, int], Planes]
    """The picture of a frame, by its number."""
    moves: bool = False
    hdr: bool = False
    """It is made for an HDR monitor. There, any other pattern is dimmed so that its white is HDR's reference white."""


@dataclass(frozen=True)
class PatternClip:
    """A pattern as a `Clip`, so that it takes the same path to the monitor as the test's material."""

    name: str
    format: VideoFormat
    length: int

    @property
    def path(self) -> Path:
        return Path(self.name)

    def planes(self, start: int = 0, stop: int | None = None) -> Iterator[Planes]:
        pattern, numbers = PATTERNS[self.name], range(self.length)[start:stop]
        if pattern.moves:
            return (self._drawn(pattern, number) for number in numbers)
        return repeat(self._drawn(pattern, 0), len(numbers))

    def _drawn(self, pattern: Pattern, number: int) -> Planes:
        format, planes = self.format, pattern.draw(self.format, number)
        if pattern.hdr or not format.hdr:
            return planes
        gain, zeros = grey_signal(REFERENCE_WHITE, format.transfer), _grey(np.array(BLACK), format)
        pairs = zip(planes, zeros, strict=True)
        return Planes(
            *(
                np.rint(zero + gain * (plane.astype(float) - zero)).astype(plane.dtype)
                for plane, zero in pairs
            )
        )

    def frames(self, start: int = 0, stop: int | None = None) -> Iterator[Frame]:
        if PATTERNS[self.name].moves:
            return (pack(planes, self.format) for planes in self.planes(start, stop))
        return repeat(pack(next(self.planes()), self.format), len(range(self.length)[start:stop]))


def pattern_clip(name: str, format: VideoFormat, seconds: float | None = None) -> PatternClip:
    """A test pattern as a clip in a given format.

    With no length given, the shortest clip that loops without a jump.
    """
    key = re.sub(r"[-_ ]", "", name.lower()).replace("gray", "grey").replace("color", "colour")
    known = {each.replace("-", ""): each for each in PATTERNS} | _OTHER_NAMES
    if key not in known:
        raise MidgreyError(f"There is no pattern called {name!r}. {suggestion(name, PATTERNS)}")
    least_width, least_height = parse_size(_SMALLEST)
    if format.width < least_width or format.height < least_height:
        raise MidgreyError(
            f"{format.width}x{format.height} is too small for a pattern. Give at least {_SMALLEST}."
        )
    if PATTERNS[known[key]].hdr and not format.hdr:
        raise MidgreyError(
            f"{known[key]} is a pattern for HDR. Name the monitor's range on the Room page, "
            "or give --transfer pq or hlg."
        )
    loop = _sweep_frames(format) if PATTERNS[known[key]].moves else 1
    return PatternClip(known[key], format, loop if seconds is None else max(1, round(seconds * format.rate)))


def _field(format: VideoFormat, level: float) -> Plane:
    return np.full((format.height, format.width), level, np.float32)


def _grey(levels: Plane, format: VideoFormat) -> Planes:
    """A picture with no colour. In full range, what lies beyond black and white is clipped."""
    depth, dtype = format.pixels.depth, format.pixels.dtype
    neutral = np.full(format.chroma_shape, 1 << depth - 1, dtype)
    return Planes(colour.luma_codes(levels, depth, format.full_range).astype(dtype), neutral, neutral)


def _paint(planes: Planes, format: VideoFormat, rows: range, columns: range, rgb: tuple[int, ...]) -> None:
    pixels = format.pixels
    codes = colour.to_codes(np.array(rgb), format.matrix, pixels.depth, format.full_range)
    for plane, code, down, across in zip(
        planes, codes, (1, pixels.down, pixels.down), (1, pixels.across, pixels.across), strict=True
    ):
        top, left = rows.start // down, columns.start // across
        plane[top : -(-rows.stop // down), left : -(-columns.stop // across)] = code


def _black(format: VideoFormat) -> Planes:
    black, neutral, _ = _grey(np.array(BLACK), format)
    return Planes(np.full((format.height, format.width), black), neutral, neutral.copy())


def _even(position: float) -> int:
    """An edge that chroma can follow, and that both fields share."""
    return 2 * round(position / 2)


def _pluge(higher: float, format: VideoFormat, number: int) -> Planes:
    levels = _field(format, BLACK)

    def fill(left: int, right: int, top: int, bottom: int, level: float) -> None:
        x, y = format.width / 1920, format.height / 1080
        levels[round(top * y) : round(bottom * y), round(left * x) : round(right * x)] = level

    fill(888, 1032, 468, 612, higher)
    fill(1320, 1608, 324, 468, 20)
    fill(1320, 1608, 612, 756, 12)
    for stripe in range(20):
        fill(312, 600, 345 + 20 * stripe, 355 + 20 * stripe, 20 if stripe < 10 else 12)
    return _grey(levels, format)


def _places(format: VideoFormat, width: int, height: int, spread: float) -> Iterator[tuple[int, int]]:
    """The top left corners of nine boxes in reading order, `spread` of the picture apart."""
    for down, across in product((-spread, 0, spread), repeat=2):
        yield (
            _even(format.height * (0.5 + down) - height / 2),
            _even(format.width * (0.5 + across) - width / 2),
        )


def _grey_scale(format: VideoFormat, number: int) -> Planes:
    return _squares(GREY_STEPS, 170, format)


def _staircase(format: VideoFormat, number: int) -> Planes:
    return _squares([_level_of(light, format) for light in HDR_STEPS], BLACK, format)


def _light_window(light: float, format: VideoFormat, number: int) -> Planes:
    return _grey_window(_level_of(light, format), format, number)


def _level_of(light: float, format: VideoFormat) -> float:
    return float(BLACK + (WHITE - BLACK) * grey_signal(light, format.transfer))


def _squares(steps: Sequence[float], around: float, format: VideoFormat) -> Planes:
    levels = _field(format, around)
    height = _even(min(format.height, float(format.width * format.pixel_aspect)) / 5)
    width = _even(float(height / format.pixel_aspect))
    for level, (top, left) in zip(steps, _places(format, width, height, 0.28), strict=True):
        levels[top : top + height, left : left + width] = level
    return _grey(levels, format)


def _briggs(format: VideoFormat, number: int) -> Planes:
    levels = _field(format, 112)
    board = max(8, min(format.height // 18, format.width // 14) // 8 * 8)
    rows, columns = np.indices((board, board))
    signs = [1 - 2 * ((rows // check + columns // check) % 2) for check in BRIGGS_CHECKS]
    target = np.block([[level + 3 * sign for level in BRIGGS_LEVELS] for sign in signs])
    height, width = target.shape
    for top, left in _places(format, width, height, 0.33):
        levels[top : top + height, left : left + width] = target
    return _grey(levels, format)


def _overscan(format: VideoFormat, number: int) -> Planes:
    levels = _field(format, WHITE)
    levels[BORDER:-BORDER, BORDER:-BORDER] = 128
    return _grey(levels, format)


def _bars(format: VideoFormat, number: int) -> Planes:
    planes = _black(format)
    for index, rgb in enumerate(_BARS):
        columns = range(_even(format.width * index / 8), _even(format.width * (index + 1) / 8))
        _paint(planes, format, range(format.height), columns, rgb)
    return planes


def _multiburst(format: VideoFormat, number: int) -> Planes:
    """White and black flags, then the bursts. Each keeps its SD wavelength in pixels at any size."""
    middle, slot = (BLACK + WHITE) / 2, format.width // 7
    line = np.full(format.width, middle)
    line[: slot // 2], line[slot // 2 : slot] = WHITE, BLACK
    for index, megahertz in enumerate(BURSTS_MHZ, 1):
        period = _SAMPLING_MHZ / megahertz
        samples = np.arange(round(int(0.9 * slot / period) * period) or int(0.9 * slot))
        line[index * slot + slot // 10 + samples] += (WHITE - middle) * np.sin(2 * np.pi * samples / period)
    return _grey(np.tile(line, (format.height, 1)), format)


def _ramp(format: VideoFormat, number: int) -> Planes:
    """The lower half has 8-bit steps, so that the upper looks smoother only if 10 bits reach the eye."""
    levels = np.tile(np.linspace(BLACK, WHITE, format.width), (format.height, 1))
    levels[format.height // 2 :] = levels[format.height // 2 :].round()
    return _grey(levels, format)


def _sweep_frames(format: VideoFormat) -> int:
    return max(1, round(_SWEEP_SECONDS * format.rate))


def _moving_bar(format: VideoFormat, number: int) -> Planes:
    """The bar takes one equal step with each field, so any stutter is the display's."""
    fields = {"progressive": (0,), "tff": (0, 1), "bff": (1, 0)}[format.scan]
    steps = _sweep_frames(format) * len(fields)
    step = math.ceil(format.width / steps)
    planes, white = _black(format), _grey(np.array(WHITE), format).y
    for later, first_line in enumerate(fields):
        left = step * (number * len(fields) + later)
        covered = (np.arange(format.width) - left) % (step * steps) < format.width // 24
        planes.y[first_line :: len(fields)] = np.where(covered, white, planes.y[first_line])
    return planes


def _window(format: VideoFormat) -> tuple[range, range]:
    """A tenth of the picture's area: a larger patch would dim a CRT or an OLED."""
    rows, columns = (
        range(_even(side * 0.342), _even(side * 0.658)) for side in (format.height, format.width)
    )
    return rows, columns


def _grey_window(level: float, format: VideoFormat, number: int) -> Planes:
    levels = _field(format, BLACK)
    levels[np.ix_(*_window(format))] = level
    return _grey(levels, format)


def _colour_window(rgb: tuple[int, ...], format: VideoFormat, number: int) -> Planes:
    planes = _black(format)
    _paint(planes, format, *_window(format), rgb)
    return planes


def _flat(level: int, format: VideoFormat, number: int) -> Planes:
    return _grey(_field(format, level), format)


PATTERNS = {
    "pluge": Pattern("Black level and peak white", partial(_pluge, WHITE)),
    "grey-scale": Pattern("Nine steps from 16 to 255, for white balance and gamma", _grey_scale),
    "briggs": Pattern("Faint checkerboards at nine places, for resolution", _briggs),
    "overscan": Pattern("The 14-pixel border that viewers should not see", _overscan),
    "bars": Pattern("100% colour bars", _bars),
    "multiburst": Pattern("Six frequencies at full amplitude", _multiburst),
    "ramp": Pattern("Black to white, which reveals banding", _ramp),
    "moving-bar": Pattern("Reveals judder and a wrong field order", _moving_bar, moves=True),
    "black": Pattern("A black field", partial(_flat, BLACK)),
    "white": Pattern("A white field, for purity", partial(_flat, WHITE)),
    "red": Pattern("A window of the red primary", partial(_colour_window, (1, 0, 0))),
    "green": Pattern("A window of the green primary", partial(_colour_window, (0, 1, 0))),
    "blue": Pattern("A window of the blue primary", partial(_colour_window, (0, 0, 1))),
    **{
        f"level-{level}": Pattern(f"A window of level {level}, for a probe", partial(_grey_window, level))
        for level in GREY_STEPS[:-1]
    },
    "hdr-pluge": Pattern("Black level on an HDR monitor", partial(_pluge, _HDR_PLUGE_LEVEL), hdr=True),
    "hdr-staircase": Pattern(f"Squares of {', '.join(map(str, HDR_STEPS))} cd/m²", _staircase, hdr=True),
    "hdr-peak": Pattern("A window of the highest HDR signal", partial(_grey_window, WHITE), hdr=True),
    **{
        f"light-{light}": Pattern(f"An HDR window of {light} cd/m²", partial(_light_window, light), hdr=True)
        for light in HDR_STEPS
    },
}
_OTHER_NAMES = {
    **dict.fromkeys(("grey", "greysteps", "tone"), "grey-scale"),
    "vcal": "briggs",
    "border": "overscan",
    "colourbars": "bars",
    "motion": "moving-bar",
}
