"""Luma PSNR of a pair as it is and as it would be normalized, and the picture of what differs."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from midgrey.material.findings import Alignment, Psnr
from midgrey.material.normalization import moved_away, on_time, restored
from midgrey.material.pair import Pair
from midgrey.material.pictures import as_codes, as_samples, mean_square
from midgrey.material.quantities import decibels
from midgrey.material.threads import in_order
from midgrey.progress import Progress
from midgrey.study.voting import SAMPLE_SECONDS, sample_count
from midgrey.video.colour import BLACK
from midgrey.video.formats import Plane
from midgrey.video.packing import Planes
from midgrey.video.reading import read_planes


def measure_psnr(pair: Pair, found: Alignment, trim: int, progress: Progress) -> Psnr:
    """Before: whole frames of the same number. After: the frames and the area that both clips hold."""
    source_step, step = pair.steps
    depth, delays = pair.processed.format.pixels.depth, found.timing.delays or (0,)
    common = min(clip.length for clip in pair.clips)
    first = max(0, -min(delays))
    stop = max(min(pair.reference.length, pair.processed.length - max(delays)), first + 1)
    area = _kept_area(pair, found)

    def before(frames: tuple[Planes, Planes]) -> float:
        return mean_square(as_codes(frames[0].y, source_step), as_codes(frames[1].y, step))

    def after(frames: tuple[Planes, Sequence[Planes]]) -> float:
        written = as_samples(restored(frames[1], found, 0, BLACK)[area], depth)
        return mean_square(as_codes(frames[0].y[area], source_step), as_codes(written, step))

    as_they_are = zip(*(read_planes(clip, 0, common) for clip in pair.clips), strict=True)
    on_their_time = zip(
        read_planes(pair.reference, first, stop), on_time(pair, found, first, stop - first), strict=True
    )
    errors: list[float] = []
    for results in (in_order(before, as_they_are), in_order(after, on_their_time)):
        for error in results:
            progress("Measuring PSNR", len(errors) / (common + stop - first))
            errors.append(error)

    def psnr(squares: Plane) -> float:
        return -decibels(float(squares.mean()) / (((1 << depth) - 1) / step) ** 2)

    # From here on, frames are those of the processed clip as viewers see it.
    seen = np.arange(trim, pair.processed.length - trim)
    places = seen - min(delays) - first
    nearest = np.array(errors[common:])[np.clip(places, 0, stop - first - 1)]
    paired = nearest[(places >= 0) & (places < stop - first)]
    rate = pair.processed.format.rate
    starts = [math.ceil(k * rate * SAMPLE_SECONDS) for k in range(sample_count(len(seen), rate) + 1)]
    return Psnr(
        psnr(np.array(errors[:common])[np.minimum(seen[: max(common - trim, 1)], common - 1)]),
        psnr(paired if len(paired) else nearest),
        tuple(psnr(nearest[min(start, end - 1, len(seen) - 1) : end]) for start, end in pairwise(starts)),
    )


def difference_picture(pair: Pair, found: Alignment | None, frame: int, contrast: int = 4) -> Plane:
    """A picture of the difference in luma between a reference frame and the processed one.

    It is 8-bit grey, with 128 where they agree. With `found`, the two are aligned first.
    """
    frame = min(max(frame, 0), pair.reference.length - 1)
    source = as_codes(next(read_planes(pair.reference, frame)).y, pair.steps[0])
    if found is None:
        shown = as_codes(
            next(read_planes(pair.processed, min(frame, pair.processed.length - 1))).y, pair.steps[1]
        )
    else:
        shown = restored(next(on_time(pair, found, frame, 1)), found, 0, BLACK)
    return as_samples(128 + contrast * (shown - source), 8)


def _kept_area(pair: Pair, found: Alignment) -> tuple[slice, slice]:
    """Without what was cropped or moved away, and the two pixels beside it that resampling disturbs."""
    format = pair.processed.format
    lost = map(max, found.crop, moved_away(found, 0, pair.fields))
    left, right, top, bottom = (lines + 2 if lines else 0 for lines in lost)
    return np.s_[top : max(format.height - bottom, top + 1), left : max(format.width - right, left + 1)]
