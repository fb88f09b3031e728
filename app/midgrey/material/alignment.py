"""Measuring how a processed clip differs from its reference, from the pictures alone."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from midgrey.material.borders import cropping
from midgrey.material.findings import Alignment, Sides, Unmeasurable
from midgrey.material.geometry import Geometry, Sample, take_samples
from midgrey.material.lock import find_lock
from midgrey.material.normalization import lined_up, moved_away
from midgrey.material.pair import Pair
from midgrey.material.pictures import as_codes
from midgrey.material.psnr import measure_psnr
from midgrey.material.threads import in_order
from midgrey.material.timing import follow
from midgrey.progress import Progress, part, silent
from midgrey.video.formats import rate_text

_STEPS = 5


def align(pair: Pair, trim: int = 0, progress: Progress = silent) -> Alignment:
    """Measure how a processed clip differs from its reference in time, position and level.

    Raises where nothing can be measured. PSNR leaves out `trim` frames at each end, as a session does.
    """
    if pair.reference.length == 1 < pair.processed.length:
        raise Unmeasurable(
            f"{pair.reference.path}: it is a single frame, so the delay and the shift of a clip of "
            f"{pair.processed.length} frames cannot be measured against it. Name the whole source."
        )
    lock = find_lock(pair, part(progress, 0, _STEPS))
    timing, matches = follow(pair, lock, part(progress, 1, _STEPS))
    samples = take_samples(pair, matches, part(progress, 2, _STEPS))
    geometry, planes = Geometry(pair, lock, samples), []
    for plane in in_order(geometry.plane, range(3)):
        planes.append(plane)
        part(progress, 3, _STEPS)("Measuring shift and levels", len(planes) / 4)
    if planes[0].crossed and not planes[0].stagger:  # lines that changed places show even in a still
        timing = replace(timing, swapped_fields=True)
    pixels = pair.processed.format.pixels
    found = Alignment(
        timing,
        (planes[0], planes[1], planes[2]),
        Sides(0, 0, 0, 0),
        geometry.drift(planes[0]),
        (geometry.stretch(planes[0], 0), geometry.stretch(planes[0], 1)),
        (pixels.across, pixels.down),
        pair.steps[1],
        lock.ambiguous and timing.delays is not None,
    )
    found = replace(found, crop=_crop(pair, found, samples))
    psnr = measure_psnr(pair, found, trim, part(progress, 4, _STEPS))
    return replace(found, psnr=psnr, notes=tuple(_notes(pair, found)))


def _crop(pair: Pair, found: Alignment, samples: Sequence[Sample]) -> Sides:
    few, luma = samples[:: max(1, len(samples) // 6)], found.planes[0]
    source = sum(as_codes(sample.sources[0].y, found.code_step) for sample in few)
    shown = sum(lined_up([sample.shown] * pair.fields, found, 0) for sample in few)
    levels = 1 if luma.gain is None else luma.gain, luma.offset / found.code_step
    gone = moved_away(found, 0, pair.fields)
    return cropping(np.divide(source, len(few)), np.divide(shown, len(few)), *levels, gone)


def _notes(pair: Pair, found: Alignment) -> Iterator[str]:
    """What could not be measured, and whatever else the figures do not say."""
    source, shown = pair.clips
    if min(source.length, shown.length) == 1:
        yield "The delay cannot be measured from a single frame."
    elif found.timing.delays is None:
        yield "The delay cannot be measured: a picture is still, or the clips share too little motion."
    if found.ambiguous:
        yield (
            "The picture moves steadily as a whole, so a delay cannot be told from a shift. "
            "The figures are those with the least shift: confirm them on another clip."
        )
    for name, plane in zip(("Y", "Cb", "Cr"), found.planes, strict=True):
        values = {"horizontal shift": plane.shift_x, "vertical shift": plane.shift_y, "gain": plane.gain}
        if unknown := [what for what, value in values.items() if value is None]:
            yield f"{name} is flat or has too little detail, so this cannot be measured: {', '.join(unknown)}."
    for end, count in zip(("opens", "closes"), found.timing.held, strict=True):
        if count:
            yield f"The processed clip {end} on one picture, held for {count + 1} frames."
    if source.length != shown.length:
        yield f"The reference has {source.length} frames, and the processed clip {shown.length}."
    if source.format.rate != shown.format.rate:
        rates = [rate_text(clip.format.rate) for clip in pair.clips]
        yield f"The reference has {rates[0]} frames a second, and the processed clip {rates[1]}."
