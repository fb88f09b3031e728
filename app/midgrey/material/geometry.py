"""The shift, gain and offset of each plane, from a sample of frames whose sources are known."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np

from midgrey.material.findings import PlaneFindings
from midgrey.material.levels import gain_and_offset
from midgrey.material.lock import CLEARLY_BETTER, Lock
from midgrey.material.pair import Pair, frames_at, spread
from midgrey.material.pictures import as_codes
from midgrey.material.resampling import conform, moved
from midgrey.material.shift import Fit, Pictures, measure_shift, overlap
from midgrey.material.threads import in_order
from midgrey.progress import Progress, part
from midgrey.video.packing import Planes

_MOST_FRAMES, _LEAST_FRAMES = 24, 6
_PIXEL_BUDGET = 10_000_000
_MOST_DOUBT = 0.2  # pixels: beyond it, a shift would be a guess
_LEAST_LIKENESS = 0.3

_Near = Sequence[tuple[float, float] | None]


@dataclass(frozen=True)
class Sample:
    shown: Planes
    sources: tuple[Planes, ...]
    """The reference frame of each of its fields, in the processed clip's depth and sampling."""


def take_samples(pair: Pair, sources: dict[int, tuple[int, ...]], progress: Progress) -> list[Sample]:
    """Frames spread from the start to the end: as many for a long clip as for a short one."""
    format, known, label = pair.processed.format, sorted(sources), "Sampling frames"
    count = min(max(_PIXEL_BUDGET // (format.width * format.height), _LEAST_FRAMES), _MOST_FRAMES)
    numbers = [known[index] for index in spread(0, len(known), count)]
    shown = frames_at(pair.processed, numbers, part(progress, 0, 2), label)
    wanted = (source for number in numbers for source in sources[number])
    references = {
        number: conform(planes, pair.reference.format, format)
        for number, planes in frames_at(pair.reference, wanted, part(progress, 1, 2), label).items()
    }
    return [Sample(shown[n], tuple(references[source] for source in sources[n])) for n in numbers]


@dataclass(frozen=True)
class Geometry:
    pair: Pair
    lock: Lock
    samples: Sequence[Sample]

    def plane(self, index: int) -> PlaneFindings:
        """Fields are fitted apart, since they differ in time. Their shifts add up to the frame's."""
        crossed, fields = self.lock.crossed, self.pair.fields
        near: _Near = self.lock.shifts
        if index:
            # Chroma may have moved by an odd number of lines where luma has not, or the reverse.
            tried = {way: self._few()._fits(index, way, [None] * fields) for way in (False, True)[:fields]}
            if fields == 2 and _error(tried[not crossed]) < CLEARLY_BETTER * _error(tried[crossed]):
                crossed = not crossed
            near = [(fit.x, fit.y) for fit in tried[crossed]]
        fits = self._fits(index, crossed, near)
        x, y = _frame_shift(fits)
        lined_up = []
        for parity, fit in enumerate(fits):
            shift = 0 if x is None else fit.x, 0 if y is None else fit.y
            lined_up += [_lined_up(each, *shift) for each in self._pictures(index, parity, crossed)]
        side = 32 if lined_up[0][0].shape[1] > 320 else 16
        gain, offset = gain_and_offset(lined_up, (side, side // fields))
        stagger = int(crossed and fits[0].y - fits[-1].y > 0.5)
        return PlaneFindings(x, y, gain, offset * self.pair.steps[1], crossed, stagger)

    def drift(self) -> tuple[float, float] | None:
        """Luma's shift over the last sixth of the clip, less that over the first."""
        if len(self.samples) < 2:
            return None
        count, anywhere = max(1, len(self.samples) // 6), [None] * self.pair.fields
        start, end = (
            _frame_shift(replace(self, samples=samples)._fits(0, self.lock.crossed, anywhere))
            for samples in (self.samples[:count], self.samples[-count:])
        )
        x, y = (_less(*ends) for ends in zip(end, start, strict=True))
        return None if x is None and y is None else (x or 0.0, y or 0.0)

    def stretch(self, axis: int) -> float | None:
        """Pixels by which the picture has grown along x (0) or y (1), from the shifts of its outer thirds."""
        pictures = self._few()._pictures(0, 0, self.lock.crossed)
        whole = [round(each) for each in self.lock.shifts[0]]
        pictures = [overlap(each, *whole) for each in pictures]
        side = pictures[0][0].shape[1 - axis]
        thirds = [(np.s_[:, part], np.s_[part])[axis] for part in (np.s_[: side // 3], np.s_[-(side // 3) :])]
        fits = in_order(lambda third: measure_shift([(a[third], b[third]) for a, b in pictures]), thirds)
        first, last = (_frame_shift([fit])[axis] for fit in fits)
        grown, format = _less(last, first), self.pair.processed.format
        return None if grown is None else grown / (side - side // 3) * (format.width, format.height)[axis]

    def _few(self) -> "Geometry":
        return replace(self, samples=self.samples[:: max(1, len(self.samples) // 5)])

    def _fits(self, index: int, crossed: bool, near: _Near) -> list[Fit]:
        def fit(parity: int) -> Fit:
            return measure_shift(self._pictures(index, parity, crossed), near[parity])

        return list(in_order(fit, range(self.pair.fields)))

    def _pictures(self, index: int, parity: int, crossed: bool) -> list[Pictures]:
        """One field of one plane of every sample, inside the blank borders."""
        pixels, fields, step = self.pair.processed.format.pixels, self.pair.fields, self.pair.steps[1]
        factors = (pixels.down, pixels.across) if index else (1, 1)
        region = tuple(
            slice(span.start // factor, span.stop // factor)
            for span, factor in zip(self.lock.region, factors, strict=True)
        )
        return [
            (
                as_codes(sample.sources[parity][index][region][parity ^ crossed :: fields], step),
                as_codes(sample.shown[index][region][parity::fields], step),
            )
            for sample in self.samples
        ]


def _frame_shift(fits: Sequence[Fit]) -> tuple[float | None, float | None]:
    alike = min(fit.likeness for fit in fits) >= _LEAST_LIKENESS
    x = fmean(fit.x for fit in fits) if alike and max(fit.doubt_x for fit in fits) <= _MOST_DOUBT else None
    y = sum(fit.y for fit in fits) if alike and max(fit.doubt_y for fit in fits) <= _MOST_DOUBT else None
    return x, y


def _lined_up(pictures: Pictures, x: float, y: float) -> Pictures:
    reference, processed = overlap(pictures, round(x), round(y))
    inset = min(2, (min(processed.shape) - 1) // 2)
    inner = np.s_[inset : -inset or None, inset : -inset or None]
    return moved(reference, x - round(x), y - round(y), lobes=4)[inner], processed[inner]


def _error(fits: Sequence[Fit]) -> float:
    return fmean(1 - fit.likeness**2 for fit in fits) + 1e-4


def _less(first: float | None, second: float | None) -> float | None:
    return None if first is None or second is None else first - second
