"""How much light an HDR clip asks of a monitor."""

from typing import NamedTuple

import numpy as np

from midgrey.material.cache import Entry
from midgrey.progress import Progress, silent
from midgrey.video import colour
from midgrey.video.clip import Clip
from midgrey.video.formats import Plane, VideoFormat
from midgrey.video.light import HLG_PEAK, LUMINANCE_WEIGHTS, Values, rgb_light
from midgrey.video.packing import Planes
from midgrey.video.reading import read_planes

_GRID = 8
"""The mean is taken from one pixel in so many, each way."""
_BRIGHTEST_PIXELS = 64


class Light(NamedTuple):
    """Luminances in cd/m²: of a clip's brightest pixel, and of all its pixels on average."""

    peak: float
    mean: float


def measure_light(clip: Clip, hlg_peak: float = HLG_PEAK, progress: Progress = silent) -> Light:
    """Look through every frame of an HDR clip."""
    entry = Entry([clip.path], "light", clip.format, clip.length, hlg_peak)
    if kept := entry.read():
        return Light(*kept)
    format, peak, total = clip.format, 0.0, 0.0
    rows, columns = np.mgrid[: format.height : _GRID, : format.width : _GRID]
    for number, planes in enumerate(read_planes(clip)):
        progress(f"Measuring the light of {clip.path.name}", number / clip.length)
        on_grid = _luminances(planes, rows, columns, format, hlg_peak)
        # A highlight may be smaller than the grid, so the pixels of the highest luma are looked at too.
        bright_rows = planes.y.max(axis=1).argsort()[-_BRIGHTEST_PIXELS:]
        highlights = _luminances(planes, bright_rows, planes.y[bright_rows].argmax(axis=1), format, hlg_peak)
        peak, total = max(peak, on_grid.max(), highlights.max()), total + on_grid.mean()
    entry.write(light := Light(float(peak), float(total / clip.length)))
    return light


def _luminances(planes: Planes, rows: Plane, columns: Plane, format: VideoFormat, hlg_peak: float) -> Values:
    pixels = format.pixels
    chroma = (each[rows // pixels.down, columns // pixels.across] for each in planes[1:])
    signals = colour.to_rgb(
        np.stack([planes.y[rows, columns], *chroma], -1), format.matrix, pixels.depth, format.full_range
    )
    return np.asarray(rgb_light(signals, format.transfer, hlg_peak) @ LUMINANCE_WEIGHTS)
