"""Undoing what was found, as VQEG Phase I, Annex 3 describes in 3.3.2 and 3.5."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from midgrey.material.findings import Alignment, Sides
from midgrey.material.pair import Pair, held_planes
from midgrey.material.pictures import as_codes, as_samples
from midgrey.material.resampling import conform, moved
from midgrey.material.threads import in_order
from midgrey.progress import Progress
from midgrey.video.colour import BLACK, NEUTRAL
from midgrey.video.formats import Plane, VideoFormat
from midgrey.video.packing import Planes

_WHOLE = 0.04  # pixels: a shift this near a whole one is taken for it, and the picture is only copied
_LEAST_GAIN = 0.2  # below it a plane is lost rather than weak, and only its noise would be restored


def normalized_format(pair: Pair) -> VideoFormat:
    """The format of a processed clip once it is normalized.

    It keeps its own sampling, and gets back the reference's levels and field order.
    """
    source, shown = pair.reference.format, pair.processed.format
    return replace(shown, full_range=source.full_range, scan=source.scan if source.interlaced else shown.scan)


def normalized_frames(
    pair: Pair, found: Alignment, format: VideoFormat, progress: Progress
) -> Iterator[Planes]:
    """The processed clip's frames with the measured differences undone, one for each reference frame.

    The nearest frame stands in where the delay left none.
    """
    own, length = normalized_format(pair), pair.reference.length
    blacks = (0 if own.full_range else BLACK, NEUTRAL, NEUTRAL)

    def normalize(frames: Sequence[Planes]) -> Planes:
        planes = (restored(frames, found, index, black) for index, black in enumerate(blacks))
        return conform(Planes(*(as_samples(plane, own.pixels.depth) for plane in planes)), own, format)

    for number, planes in enumerate(in_order(normalize, on_time(pair, found, 0, length))):
        progress(f"Normalizing {pair.processed.path.name}", number / length)
        yield planes


def on_time(pair: Pair, found: Alignment, start: int, count: int) -> Iterator[list[Planes]]:
    """For each reference frame from `start`, the processed frames whose top and bottom fields show it."""
    delays = found.timing.delays or (0,) * pair.fields
    for frames in pairwise(held_planes(pair.processed, start + min(delays), count + 1)):
        yield [frames[delay - min(delays)] for delay in delays]


def lined_up(frames: Sequence[Planes], found: Alignment, index: int) -> Plane:
    """One plane moved back, field by field, in floats on the 8-bit scale."""
    plane, fields = found.planes[index], len(frames)
    result = np.empty(frames[0][index].shape, np.float32)
    for parity, (x, y) in enumerate(_field_shifts(found, index, fields)):
        field = as_codes(frames[parity][index][parity::fields], found.code_step)
        target = result[parity ^ plane.crossed :: fields]
        if len(field) < len(target):  # crossed fields of an odd height
            field = np.vstack([field, field[-1]])
        target[:] = moved(field, -x, -y)[: len(target)]
    return result


def restored(frames: Sequence[Planes], found: Alignment, index: int, black: int) -> Plane:
    """One plane moved back, at the reference's levels, and black where the picture moved away."""
    plane, result = found.planes[index], lined_up(frames, found, index)
    if plane.gain is None or plane.gain >= _LEAST_GAIN:
        result -= plane.offset / found.code_step
        result /= plane.gain or 1
    gone = moved_away(found, index, len(frames))
    rows, columns = result.shape
    result[: gone.top] = result[rows - gone.bottom :] = black
    result[:, : gone.left] = result[:, columns - gone.right :] = black
    return result


def moved_away(found: Alignment, index: int, fields: int) -> Sides:
    """The lines at each edge of a plane whose centres lie outside the processed picture."""
    shifts = _field_shifts(found, index, fields)
    x, tops, bottoms = shifts[0][0], [0], [0]
    for parity, (_, y) in enumerate(shifts):
        first_line = parity ^ found.planes[index].crossed
        tops.append(fields * (_outside(-y) - 1) + first_line + 1)
        bottoms.append(fields * _outside(y) - first_line)
    return Sides(_outside(-x), _outside(x), max(tops), max(bottoms))


def _outside(shift: float) -> int:
    return max(0, math.ceil(shift - 0.5))


def _field_shifts(found: Alignment, index: int, fields: int) -> list[tuple[float, float]]:
    """Of each processed field, in its own lines. Chroma with no shift of its own goes with luma."""
    plane, luma = found.planes[index], found.planes[0]
    across, down = found.subsampling if index else (1, 1)
    x = (luma.shift_x or 0) / across if plane.shift_x is None else plane.shift_x
    y = (luma.shift_y or 0) / down if plane.shift_y is None else plane.shift_y
    return [(_snap(x), _snap(y) / fields + plane.stagger * (0.5 - parity)) for parity in range(fields)]


def _snap(shift: float) -> float:
    return round(shift) if abs(shift - round(shift)) < _WHOLE else shift
