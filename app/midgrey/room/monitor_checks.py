"""A monitor's readings against the viewing conditions of the VQEG Phase I plan (4)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from midgrey.room.monitor_form import CHANNELS, ENTRIES, LEVELS, PRIMARIES, STEPS, Readings, lacking
from midgrey.video.colour import BLACK, WHITE
from midgrey.video.light import HLG_PEAK, grey_light, grey_signal
from midgrey.video.patterns import BURSTS_MHZ, HDR_STEPS

D65 = (0.3127, 0.3290)
PHOSPHORS = {"red": (0.640, 0.340), "green": (0.300, 0.600), "blue": (0.150, 0.060)}
VERDICTS = {
    "passes": "Every mandatory reading was taken, and every check passes.",
    "incomplete": "Incomplete: some mandatory readings were not taken.",
    "fails": "This monitor does not meet the viewing conditions.",
}
_REFERENCE_MV = 700


@dataclass(frozen=True)
class Check:
    """One viewing condition: what was found, what is aimed at, and whether it passed."""

    name: str
    found: str
    aim: str
    passed: bool


@dataclass(frozen=True)
class Gamma:
    """A monitor's fitted curve from signal to luminance.

    Luminance = black + gain × signal ^ gamma, with the signal from 0 at level 16 to 1 at level 235.
    """

    gamma: float
    gain: float
    black: float

    def luminance(self, level: float) -> float:
        return self.black + self.gain * math.pow((level - BLACK) / (WHITE - BLACK), self.gamma)


def checks(readings: Readings) -> list[Check]:
    """Every check for which there are readings."""
    if readings.get("hdr"):
        return [*_hdr_luminances(readings), *_set_up(readings)]
    return [*_luminances(readings), *_chromaticities(readings), *_set_up(readings)]


def missing(readings: Readings) -> list[str]:
    """The labels of the mandatory readings that are still to be taken."""
    return [entry.label for step in STEPS for entry in lacking(step, readings)]


def verdict(readings: Readings) -> str:
    """The overall outcome of a monitor's readings, as a key of `VERDICTS`."""
    if not all(check.passed for check in checks(readings)):
        return "fails"
    return "incomplete" if missing(readings) else "passes"


def grey_luminances(readings: Readings) -> dict[int, float]:
    """The luminance that was read at each grey level, by level."""
    found = {level: _number(readings, f"level_{level}") for level in LEVELS}
    return {level: luminance for level, luminance in found.items() if luminance is not None}


def fit_gamma(readings: Readings) -> Gamma | None:
    """Fit a monitor's gamma to its grey levels, of which it takes at least three.

    The fit is a straight line through log luminance above black against log signal.
    """
    luminances = grey_luminances(readings)
    black = luminances.pop(BLACK, _number(readings, "black") or 0.0)
    above = {level: luminance - black for level, luminance in luminances.items() if luminance > black}
    if len(above) < 3:
        return None
    signal = (np.array(list(above)) - BLACK) / (WHITE - BLACK)
    gamma, log_gain = np.polyfit(np.log(signal), np.log(list(above.values())), 1)
    return Gamma(float(gamma), math.exp(log_gain), black) if gamma > 0 else None


def viewing_distance(readings: Readings, heights: float) -> float | None:
    """The viewing distance in centimetres, for a distance in picture heights."""
    height = _number(readings, "picture_height")
    return None if height is None else heights * height


def frequency_response(readings: Readings) -> dict[str, dict[float, float]]:
    """For each channel measured, each burst in dB against the one at 1 MHz."""
    response = {}
    for channel, name in CHANNELS.items():
        reference = _number(readings, f"burst_1_{channel}") or _REFERENCE_MV
        bursts = {each: _number(readings, f"burst_{each:g}_{channel}") for each in BURSTS_MHZ}
        response[name] = {each: 20 * math.log10(mv / reference) for each, mv in bursts.items() if mv}
    return {name: bursts for name, bursts in response.items() if bursts and readings.get("analogue")}


def uv_distance(one: tuple[float, float], other: tuple[float, float]) -> float:
    """Between two (x, y) chromaticities in CIE 1976 u′v′, where equal distances look about equal."""

    def uv(x: float, y: float) -> tuple[float, float]:
        return 4 * x / (3 - 2 * x + 12 * y), 9 * y / (3 - 2 * x + 12 * y)

    return math.dist(uv(*one), uv(*other))


def _number(readings: Readings, key: str) -> float | None:
    value = readings.get(key)
    return None if value is None else float(value)


def _aim(readings: Readings, name: str) -> float:
    return float(readings.get(f"aim_{name}", ENTRIES[f"aim_{name}"].default))


def _within(value: float, least: float, most: float) -> bool:
    """Rounded, so that a reading which lies exactly on a limit passes."""
    return round(least, 9) <= round(value, 9) <= round(most, 9)


def _luminances(readings: Readings) -> Iterator[Check]:
    if not (white := _number(readings, "white")):
        return
    least, most = (
        _aim(readings, "white") * (1 + sign * _aim(readings, "white_tolerance")) for sign in (-1, 1)
    )
    yield Check("Peak white", f"{white:g} cd/m²", f"{least:g} to {most:g} cd/m²", _within(white, least, most))
    dimmest, brightest = (0.15 + sign * _aim(readings, "background") for sign in (-1, 1))
    headroom, black = _aim(readings, "headroom"), _aim(readings, "black")
    for key, name, least, most, aim in (
        ("greatest", "Greatest white ÷ peak white", headroom, math.inf, f"{headroom:g} or more"),
        ("black", "Black ÷ peak white", 0, black, f"{black:g} or less"),
        ("inactive", "Inactive screen ÷ peak white", 0, 0.02, "0.02 or less"),
        ("background", "Background ÷ peak white", dimmest, brightest, f"{dimmest:g} to {brightest:g}"),
    ):
        if (luminance := _number(readings, key)) is not None:
            yield Check(name, f"{luminance / white:.4f}", aim, _within(luminance / white, least, most))


def _hdr_luminances(readings: Readings) -> Iterator[Check]:
    """The room of ITU-R BT.2100, and the staircase. Its tolerances are Midgrey's own."""
    peak = _number(readings, "hdr_peak")
    aims = [
        ("hdr_peak", "HDR peak", 1000.0, math.inf, "1000 cd/m² or more"),
        ("hdr_black", "HDR black", 0, 0.005, "0.005 cd/m² or less"),
        ("hdr_background", "Background", 4, 6, "4 to 6 cd/m²"),
    ]
    for step in HDR_STEPS:
        expected = min(step, peak or step)
        if readings.get("hlg"):  # HLG stretches to the monitor's peak, where PQ stops at it
            expected = float(grey_light(grey_signal(step, "hlg"), "hlg", peak or HLG_PEAK))
        aim = f"{expected:.4g} cd/m² within 10%"
        aims.append((f"light_{step}", f"Step of {step} cd/m²", 0.9 * expected, 1.1 * expected, aim))
    for key, name, least, most, aim in aims:
        if (light := _number(readings, key)) is not None:
            yield Check(name, f"{light:g} cd/m²", aim, _within(light, least, most))


def _chromaticities(readings: Readings) -> Iterator[Check]:
    grey, primary = _aim(readings, "grey"), _aim(readings, "primary")
    targets = [("background", "Background colour", D65, grey)]
    # The plan wants greys to track from 10 IRE up, which leaves out black.
    targets += [(f"level_{n}", f"Colour of level {n}", D65, grey) for n in LEVELS if n > BLACK]
    for name in PRIMARIES:
        measured = f"{name}_x" in readings and f"{name}_y" in readings
        key, how = (name, "measured") if measured else (f"stated_{name}", "stated")
        targets.append((key, f"{name.title()} primary, as {how}", PHOSPHORS[name], primary))
    for key, name, target, tolerance in targets:
        x, y = _number(readings, f"{key}_x"), _number(readings, f"{key}_y")
        if x is not None and y is not None:
            distance = uv_distance((x, y), target)
            found = f"{x:.4f}, {y:.4f} (Δu′v′ {distance:.4f})"
            yield Check(
                name, found, f"{target[0]:g}, {target[1]:g} within {tolerance:g}", distance <= tolerance
            )


def _set_up(readings: Readings) -> Iterator[Check]:
    if (angle := _number(readings, "angle")) is not None:
        yield Check("Widest viewing angle", f"{angle:g}°", "30° or less", angle <= 30)
    rising = [luminance for _, luminance in sorted(grey_luminances(readings).items())]
    if len(rising) > 1:
        distinct = rising == sorted(set(rising))
        yield Check("Each grey step is brighter than the last", "yes" if distinct else "no", "yes", distinct)
    for key, entry in ENTRIES.items():
        if entry.confirms and key in readings:
            yield Check(entry.row, "yes" if readings[key] else "no", "yes", bool(readings[key]))
