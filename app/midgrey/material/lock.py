"""A first lock on a pair: roughly the delay and the shift, found together.

Where the camera pans, a wrong frame with a wrong shift looks almost right, so neither can be found first.
A few processed frames are correlated with every frame of the reference, whatever the delay, and the best
few matches of each are then fitted closely.
"""

import heapq
from dataclasses import dataclass
from itertools import product
from statistics import median_low

import numpy as np

from midgrey.material.borders import blank_borders
from midgrey.material.findings import Unmeasurable
from midgrey.material.pair import Pair, frames_at, spread
from midgrey.material.pictures import as_codes, block_means, thumbnail
from midgrey.material.shift import Fit, correlation_peak, measure_shift, spectrum
from midgrey.material.threads import in_order
from midgrey.progress import Progress, part
from midgrey.video.formats import Plane
from midgrey.video.reading import read_planes

CLEARLY_BETTER = 0.8
"""The share of its error that a rarer explanation must stay under, to be taken over the plain one."""

_LABEL = "Finding the delay"
_ANCHORS = 5
_CANDIDATES = 4
_FLAT = 0.5  # codes of deviation
_RELATED = 0.6  # correlation of detail


@dataclass(frozen=True)
class Lock:
    """A first, rough estimate of a pair's delay and shift."""

    region: tuple[slice, slice]
    """The rows and columns inside the processed clip's blank borders."""
    delay: int
    crossed: bool
    shifts: tuple[tuple[float, float], ...]
    """Of each processed field, top first, in its own pixels and lines."""
    ambiguous: bool


@dataclass(frozen=True)
class _Match:
    """A candidate delay, with the shift that fits it best."""

    delay: int
    fit: Fit

    @property
    def error(self) -> float:
        return 1 - self.fit.likeness**2 + 5e-4

    @property
    def distance(self) -> float:
        return float(np.hypot(self.fit.x, self.fit.y))


def find_lock(pair: Pair, progress: Progress) -> Lock:
    """Raises where the pictures are flat or unrelated."""
    anchors, region = _anchors(pair, part(progress, 0, 4))
    candidates = _scan(pair, anchors, region, lambda label, done: progress(label, (1 + 2 * done) / 4))
    fields, scale = pair.fields, max(1, pair.reference.format.width // 320)
    down = max(1, scale // fields)

    def matches(job: tuple[int, int, int]) -> list[_Match]:
        crossed, parity, anchor = job
        shown = block_means(anchors[anchor][parity::fields], scale, down)
        sources = {
            anchor - number: block_means(
                as_codes(luma[parity ^ crossed :: fields], pair.steps[0]), scale, down
            )
            for number, luma in candidates[anchor].items()
        }
        return [_Match(delay, measure_shift([(source, shown)], steps=4)) for delay, source in sources.items()]

    jobs = list(product(range(fields), range(fields), anchors))
    found = {}
    for index, (job, result) in enumerate(zip(jobs, in_order(matches, jobs), strict=True)):
        part(progress, 3, 4)(_LABEL, index / len(jobs))
        found[job] = result
    best = {job: min(_rivals(each), key=_plainness) for job, each in found.items()}
    related = [job for job, match in best.items() if match.fit.likeness > _RELATED]
    matched = {anchor for _, _, anchor in related}
    if not matched:
        raise Unmeasurable(
            f"{pair.processed.path}: its content is unrelated to that of {pair.reference.path}: no frame "
            "matches, so the delay and the shift cannot be measured. Check the names and the format."
        )
    errors = [
        np.mean([np.log(best[way, parity, anchor].error) for parity in range(fields) for anchor in matched])
        for way in range(fields)
    ]
    crossed = bool(errors[-1] < errors[0] + np.log(CLEARLY_BETTER))
    chosen = [[best[crossed, parity, anchor] for anchor in matched] for parity in range(fields)]
    shifts = tuple(
        (scale * median_low(m.fit.x for m in each), down * median_low(m.fit.y for m in each))
        for each in chosen
    )
    torn = 2 * sum(_torn(found[crossed, 0, anchor]) for anchor in matched) > len(matched)
    delay = median_low(match.delay for match in chosen[0])
    return Lock(region, delay, crossed, shifts, torn and float(np.hypot(*shifts[0])) > 0.1)


def _anchors(pair: Pair, progress: Progress) -> tuple[dict[int, Plane], tuple[slice, slice]]:
    """Processed lumas with detail in them, cut to the region inside their borders."""
    clip = pair.processed
    numbers = spread(0, clip.length, 3 * _ANCHORS)
    lumas = {n: planes.y for n, planes in frames_at(clip, numbers, progress, _LABEL).items()}
    blank = blank_borders(list(lumas.values()), pair.steps[1])
    top, bottom = -(-blank.top // 4) * 4, (clip.format.height - blank.bottom) // 4 * 4  # whole chroma fields
    region = np.s_[top:bottom, -(-blank.left // 2) * 2 : (clip.format.width - blank.right) // 2 * 2]
    detailed = [n for n, luma in lumas.items() if not _flat(as_codes(luma[region], pair.steps[1]))]
    if not detailed:
        raise _flat_fault(pair, 1)
    chosen = (detailed[index] for index in spread(0, len(detailed), _ANCHORS))
    return {number: as_codes(lumas[number][region], pair.steps[1]) for number in chosen}, region


def _scan(
    pair: Pair, anchors: dict[int, Plane], region: tuple[slice, slice], progress: Progress
) -> dict[int, dict[int, Plane]]:
    """For each anchor, the lumas of the reference that correlate best with it."""
    spectra = [spectrum(thumbnail(anchor, 96)) for anchor in anchors.values()]

    def heights(luma: Plane) -> tuple[Plane, list[float]]:
        codes = as_codes(luma, pair.steps[0])
        if _flat(codes):
            return luma, []
        source = spectrum(thumbnail(codes, 96)).conj()
        return luma, [correlation_peak(shown * source)[2] for shown in spectra]

    kept: dict[int, list[tuple[float, int, Plane]]] = {anchor: [] for anchor in anchors}
    lumas = (planes.y[region] for planes in read_planes(pair.reference))
    for number, (luma, peaks) in enumerate(in_order(heights, lumas)):
        progress(_LABEL, number / pair.reference.length)
        for (anchor, heap), height in zip(kept.items(), peaks, strict=False):
            push = heapq.heappush if len(heap) < _CANDIDATES else heapq.heappushpop
            push(heap, (height - 1e-6 * abs(anchor - number), number, luma))  # among equals, the nearest
    if not any(kept.values()):
        raise _flat_fault(pair, 0)
    return {anchor: {number: luma for _, number, luma in heap} for anchor, heap in kept.items()}


def _rivals(matches: list[_Match]) -> list[_Match]:
    """Those that fit about as well as the best."""
    least = min(match.error for match in matches)
    return [match for match in matches if match.error * CLEARLY_BETTER <= least]


def _plainness(match: _Match) -> tuple[int, float, int]:
    return round(2 * match.distance), round(match.error, 5), abs(match.delay)


def _torn(matches: list[_Match]) -> bool:
    places = np.array([(match.fit.x, match.fit.y) for match in _rivals(matches)])
    return bool(np.ptp(places, axis=0).max() > 0.3)


def _flat(codes: Plane) -> bool:
    return bool(thumbnail(codes, 96).std() < _FLAT)


def _flat_fault(pair: Pair, side: int) -> Unmeasurable:
    return Unmeasurable(
        f"{pair.clips[side].path}: the picture is flat, so the delay and the shift cannot be measured. "
        "Align a clip with detail and motion that went through the same processing."
    )
