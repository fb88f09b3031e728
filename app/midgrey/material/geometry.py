"""The shift, gain and offset of each plane, from a sample of frames whose sources are known."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import fmean

import numpy as np

from midgrey.material.findings import PlaneFindings
from midgrey.material.levels import gain_and_offset
from midgrey.material.lock import CLEARLY_BETTER, Lock
from midgrey.material.pair import Pair, frames_at
from midgrey.material.pictures import as_codes
from midgrey.material.resampling import conform, moved
from midgrey.material.shift import Fit, Pictures, measure_shift, overlap
from midgrey.material.threads import in_order
from midgrey.material.timing import Match
from midgrey.progress import Progress, part
from midgrey.video.packing import Planes

_MOST_FRAMES, _LEAST_FRAMES = 24, 6
_PIXEL_BUDGET = 10_000_000
_MOST_DOUBT = 0.2  # pixels: beyond it, a shift would be a guess
_LEAST_LIKENESS = 0.3


@dataclass(frozen=True)
class Sample:
    """A processed frame, with the reference frames that it shows."""

    shown: Planes
    sources: tuple[Planes, ...]
    """The reference frame of each of its fields, in the processed clip's depth and sampling."""


def take_samples(pair: Pair, matches: Sequence[Match], progress: Progress) -> list[Sample]:
    """The most faithful frame of each part of the clip: as many for a long clip as for a short one."""
    format, label = pair.processed.format, "Sampling frames"
    count = min(max(_PIXEL_BUDGET // (format.width * format.height), _LEAST_FRAMES), _MOST_FRAMES)
    bounds = sorted({index * len(matches) // count for index in range(count + 1)})
    chosen = [_most_faithful(matches[start:stop]) for start, stop in pairwise(bounds)]
    shown = frames_at(pair.processed, (match.frame for match in chosen), part(progress, 0, 2), label)
    wanted = (source for match in chosen for source in match.sources)
    references = {
        number: conform(planes, pair.reference.format, format)
        for number, planes in frames_at(pair.reference, wanted, part(progress, 1, 2), label).items()
    }
    return [Sample(shown[each.frame], tuple(references[n] for n in each.sources)) for each in chosen]


def _most_faithful(matches: Sequence[Match]) -> Match:
    """Or else the middle one: a narrow lead may only mean that a frame shares the lock's own error."""
    best, middle = min(matches, key=lambda match: match.mismatch), matches[len(matches) // 2]
    return best if best.mismatch < CLEARLY_BETTER * middle.mismatch else middle


@dataclass(frozen=True)
class Geometry:
    """The measured shift, gain and offset of a pair's planes.

    Fits are of whole frames, whose two fields blend in the detail that is compared. So it is all one
    whether a clip was shifted within its fields or, as a careless scaler does, across them.
    """

    pair: Pair
    lock: Lock
    samples: Sequence[Sample]

    def plane(self, index: int) -> PlaneFindings:
        crossed, stagger = self._few()._field_layout(index)
        pictures = self._pictures(index, crossed, stagger)
        x, y = _trusted(measure_shift(pictures))
        lined_up = [_lined_up(each, x or 0, y or 0) for each in pictures]
        gain, offset = gain_and_offset(lined_up, 32 if lined_up[0][0].shape[1] > 320 else 16)
        return PlaneFindings(x, y, gain, offset * self.pair.steps[1], crossed, stagger)

    def drift(self, luma: PlaneFindings) -> tuple[float, float] | None:
        """Luma's shift over the last sixth of the clip, less that over the first."""
        if len(self.samples) < 2:
            return None
        count = max(1, len(self.samples) // 6)
        ends = (
            replace(self, samples=samples)._pictures(0, luma.crossed, luma.stagger)
            for samples in (self.samples[:count], self.samples[-count:])
        )
        start, end = map(_trusted, in_order(measure_shift, ends))
        x, y = map(_less, end, start)
        return None if x is None and y is None else (x or 0.0, y or 0.0)

    def stretch(self, luma: PlaneFindings, axis: int) -> float | None:
        """Pixels by which the picture has grown along x (0) or y (1), from the shifts of its outer thirds."""
        whole = round(luma.shift_x or 0), round(luma.shift_y or 0)
        pictures = [overlap(each, *whole) for each in self._few()._pictures(0, luma.crossed, luma.stagger)]
        side = pictures[0][0].shape[1 - axis]
        thirds = [(np.s_[:, span], np.s_[span])[axis] for span in (np.s_[: side // 3], np.s_[-(side // 3) :])]
        fits = in_order(lambda third: measure_shift([(a[third], b[third]) for a, b in pictures]), thirds)
        first, last = (_trusted(fit)[axis] for fit in fits)
        grown, format = _less(last, first), self.pair.processed.format
        return None if grown is None else grown / (side - side // 3) * (format.width, format.height)[axis]

    def _few(self) -> "Geometry":
        return replace(self, samples=self.samples[:: max(1, len(self.samples) // 4)])

    def _field_layout(self, index: int) -> tuple[bool, int]:
        """`crossed` and `stagger`. Chroma may have moved by an odd number of lines where luma has not."""
        crossed = self.lock.crossed
        if self.pair.fields == 1 or not (index or crossed):
            return False, 0

        def fits(way: bool) -> list[Fit]:
            frames = self._pictures(index, way, 0)
            return [measure_shift([(a[p::2], b[p::2]) for a, b in frames], steps=4) for p in (0, 1)]

        top, bottom = likely = fits(crossed)
        if index and _error(other := fits(not crossed)) < CLEARLY_BETTER * _error(likely):
            crossed, (top, bottom) = not crossed, other
        if _trusted(top)[1] is None or _trusted(bottom)[1] is None:  # no telling: the commoner fault
            return crossed, int(crossed)
        return crossed, int(crossed and top.y - bottom.y > 0.5)

    def _pictures(self, index: int, crossed: bool, stagger: int) -> list[Pictures]:
        """One plane of every sample, inside the blank borders, with the reference's fields woven to match."""
        pixels, fields, step = self.pair.processed.format.pixels, self.pair.fields, self.pair.steps[1]
        factors = (pixels.down, pixels.across) if index else (1, 1)
        region = tuple(
            slice(span.start // factor, span.stop // factor)
            for span, factor in zip(self.lock.region, factors, strict=True)
        )
        pictures = []
        for sample in self.samples:
            shown = sample.shown[index][region]
            woven = np.empty_like(shown, order="C")
            for parity, source in enumerate(sample.sources):
                taken = parity ^ crossed
                woven[taken if stagger else parity :: fields] = source[index][region][taken::fields]
            pictures.append((as_codes(woven, step), as_codes(shown, step)))
        return pictures


def _trusted(fit: Fit) -> tuple[float | None, float | None]:
    alike = fit.likeness >= _LEAST_LIKENESS
    return (
        fit.x if alike and fit.doubt_x <= _MOST_DOUBT else None,
        fit.y if alike and fit.doubt_y <= _MOST_DOUBT else None,
    )


def _lined_up(pictures: Pictures, x: float, y: float) -> Pictures:
    reference, processed = overlap(pictures, round(x), round(y))
    inset = min(2, (min(processed.shape) - 1) // 2)
    inner = np.s_[inset : -inset or None, inset : -inset or None]
    return moved(reference, x - round(x), y - round(y), lobes=4)[inner], processed[inner]


def _error(fits: Sequence[Fit]) -> float:
    return fmean(1 - fit.likeness**2 for fit in fits) + 1e-4


def _less(first: float | None, second: float | None) -> float | None:
    return None if first is None or second is None else first - second
