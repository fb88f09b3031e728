"""Which reference frame each processed frame shows: the delay, the field order, drops and repeats."""

from collections import Counter, deque
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

import cv2
import numpy as np

from midgrey.material.findings import Slip, Timing
from midgrey.material.lock import CLEARLY_BETTER, Lock
from midgrey.material.pair import Pair, held_planes
from midgrey.material.pictures import as_codes, thumbnail
from midgrey.material.resampling import whole_margin
from midgrey.material.threads import in_order
from midgrey.progress import Progress
from midgrey.video.formats import Plane
from midgrey.video.packing import Planes
from midgrey.video.reading import read_planes

_REACH = 60  # frames by which the delay may wander from the lock's
# These two are in the logarithm of a mismatch.
_SLIP = 0.7  # what a drop or a repeat must gain, to be believed
_MOST_EVIDENCE = 4.0  # of one frame


class Match(NamedTuple):
    """A processed frame, the reference frames that it shows, and how much it differs from them."""

    frame: int
    sources: tuple[int, ...]
    """The reference frame of each field, top first."""
    mismatch: float


def follow(pair: Pair, lock: Lock, progress: Progress) -> tuple[Timing, list[Match]]:
    """The timing, and the processed frames whose sources are certain."""
    mismatches, fields_move = _mismatches(pair, lock, progress)
    lag = _bottom_field_lag(mismatches)
    both = (mismatches[0] + np.roll(mismatches[-1], -lag, axis=1)) / 2
    least = both.min(axis=1, keepdims=True)
    evidence = np.minimum(np.log(both / least), _MOST_EVIDENCE)
    recognized = least[:, 0] <= max(8 * np.quantile(least, 0.25), 0.05)
    evidence[~recognized] = 0  # a lead-in or a broken frame says nothing
    path = _cheapest_path(evidence)
    delays = path + lock.delay - _REACH
    sources = np.arange(len(path)) - delays
    inside = (sources >= max(lag, 0)) & (sources < pair.reference.length + min(lag, 0))
    good = np.flatnonzero(inside & recognized & (evidence[np.arange(len(path)), path] < 1))
    if len(set(sources[good])) < 2 or not _beats_its_neighbours(evidence[good], path[good]):
        return Timing(None), _best_matches(pair, lock, both)

    shown = np.clip(sources, 0, pair.reference.length - 1)[: good[-1] + 1]
    opening = int(np.sum(shown[good[0] :] == shown[good[0]])) - 1
    closing = int(np.sum(shown[good[0] :] == shown[-1])) - 1
    first = int(good[0]) + opening
    body = delays[first : max(good[-1] - closing, first) + 1].tolist()
    fresh = (delay for before, delay in pairwise([body[0], *body]) if delay <= before)  # no repeats
    usual = Counter(fresh).most_common(1)[0][0]
    lasting = [d for d, run in groupby(body) if len(list(run)) >= pair.reference.format.rate / 2]
    of_fields = (usual, usual + lag)[: pair.fields]
    timing = Timing(
        of_fields,
        max((delay + lag / 2 for delay in (usual, *lasting)), key=abs),
        *_slips(body, first),
        held=(opening, closing),
        swapped_fields=fields_move and _swapped(pair, lock.crossed, of_fields),
    )
    return timing, [
        Match(n, (int(sources[n]), int(sources[n]) - lag)[: pair.fields], both[n, path[n]])
        for n in good.tolist()
    ]


def _best_matches(pair: Pair, lock: Lock, mismatches: Plane) -> list[Match]:
    """With no delay to go by: the frames that are most alike, wherever they lie."""
    least = mismatches.min(axis=1)
    sources = np.arange(len(least)) - (mismatches.argmin(axis=1) + lock.delay - _REACH)
    sources = sources.clip(0, pair.reference.length - 1)
    best = np.flatnonzero(least <= 3 * least.min()).tolist()
    return [Match(n, (int(sources[n]),) * pair.fields, least[n]) for n in best]


def _mismatches(pair: Pair, lock: Lock, progress: Progress) -> tuple[Plane, bool]:
    """By processed field, frame and delay: how unlike the reference it is. Also, whether fields move."""
    fields, length, width = pair.fields, pair.processed.length, 2 * _REACH + 1
    margin = [2 + max(whole_margin(shift[axis]) for shift in lock.shifts) for axis in (0, 1)]

    def signatures(planes: Planes, side: int) -> Plane:
        luma = as_codes(planes.y[lock.region], pair.steps[side])
        if side:
            return np.stack([_signature(luma[p::fields], lock.shifts[p], margin) for p in range(fields)])
        return np.stack([_signature(luma[p ^ lock.crossed :: fields], (0, 0), margin) for p in range(fields)])

    references = held_planes(pair.reference, -lock.delay - _REACH, length + width - 1)
    sources = in_order(lambda planes: signatures(planes, 0), references)
    motion = _FieldMotion(pair.field_orders[0][0] ^ lock.crossed)
    nearby = np.stack([motion.see(next(sources)) for _ in range(width - 1)] + [motion.last], axis=1)
    powers = np.einsum("fdp,fdp->fd", nearby, nearby)
    result = np.empty((fields, length, width), np.float32)
    for number, shown in enumerate(
        in_order(lambda planes: signatures(planes, 1), read_planes(pair.processed))
    ):
        progress("Matching frames", number / length)
        newest = (number - 1) % width  # `nearby` is a ring
        nearby[:, newest] = source = motion.see(next(sources))
        powers[:, newest] = np.sum(source**2, axis=1)
        distances = powers - 2 * np.einsum("fdp,fp->fd", nearby, shown) + np.sum(shown**2, axis=1)[:, None]
        result[:, number] = distances[:, (newest - np.arange(width)) % width] + 2e-5
    return result, motion.between_fields


def _signature(picture: Plane, shift: tuple[float, float], margin: list[int]) -> Plane:
    """A thumbnail of the inner picture, with its shift, level and contrast taken out."""
    rows, columns = picture.shape
    size = max(columns - 2 * margin[0], 1), max(rows - 2 * margin[1], 1)
    inner = cv2.getRectSubPix(picture, size, ((columns - 1) / 2 + shift[0], (rows - 1) / 2 + shift[1]))
    small = cv2.GaussianBlur(thumbnail(inner, 48), (3, 3), 0).ravel().astype(float)
    signature: Plane = (small - small.mean()) / np.sqrt(small.size * (small.var() + 0.1))
    return signature


class _FieldMotion:
    """Tells true interlace from film, in which both fields of a frame change together."""

    def __init__(self, earlier: int) -> None:
        self._earlier = earlier
        self._recent: deque[Plane] = deque(maxlen=3)
        self._within = self._across = 0.0

    def see(self, signatures: Plane) -> Plane:
        self._recent.append(signatures)
        if len(self._recent) == 3 and len(signatures) == 2:
            before, now = np.diff(self._recent, axis=0)
            self._within += np.sum((now[0] - now[1]) ** 2)
            self._across += np.sum((now[self._earlier] - before[1 - self._earlier]) ** 2)
        return signatures

    @property
    def last(self) -> Plane:
        return self._recent[-1]

    @property
    def between_fields(self) -> bool:
        return bool(self._within > self._across / 2)


def _bottom_field_lag(mismatches: Plane) -> int:
    """Frames by which the bottom field is later than the top one."""

    def total(lag: int) -> float:
        least = (mismatches[0] + np.roll(mismatches[-1], -lag, axis=1)).min(axis=1)
        return float(np.log(least).mean() + (0 if lag else np.log(CLEARLY_BETTER)))

    return min((0, -1, 1), key=total)


def _cheapest_path(evidence: Plane) -> Plane:
    """Viterbi's search. From frame to frame the delay stays, grows by one (a repeat) or falls (a drop)."""
    length, width = evidence.shape
    rise = np.arange(width)[:, None] - np.arange(width)
    steps = np.select([rise == 0, rise == 1, rise < 0], [0, _SLIP, _SLIP - 1e-3 * rise], np.inf)
    totals = 1e-4 * np.abs(np.arange(width) - _REACH)
    came_from = np.empty(evidence.shape, np.uint8)
    for number, costs in enumerate(evidence):
        ways = totals + steps
        came_from[number], totals = ways.argmin(axis=1), ways.min(axis=1) + costs
    path = np.full(length, totals.argmin())
    for number in range(length - 1, 0, -1):
        path[number - 1] = came_from[number, path[number]]
    return path


def _beats_its_neighbours(evidence: Plane, path: Plane) -> bool:
    """Whether a frame more or less of delay fits worse, by more than noise would make it."""
    frames = np.arange(len(path))
    for side in (-1, 1):
        worse = evidence[frames, np.clip(path + side, 0, 2 * _REACH)] - evidence[frames, path]
        noise = np.sqrt(2 * np.sum(np.minimum(worse, 0) ** 2))
        if worse.sum() < max(3 * noise, 0.5, 0.01 * len(path)):
            return False
    return True


def _slips(delays: list[int], first: int) -> tuple[tuple[Slip, ...], tuple[Slip, ...]]:
    """The drops and the repeats, given the delays of the frames from `first` on."""
    changes = np.diff(delays).tolist()
    dropped = tuple(Slip(first + 1 + index, -change) for index, change in enumerate(changes) if change < 0)
    return dropped, tuple(_runs_of_repeats(changes, first + 1))


def _runs_of_repeats(changes: list[int], frame: int) -> Iterator[Slip]:
    for change, run in groupby(changes):
        count = len(list(run))
        if change == 1:
            yield Slip(frame, count)
        frame += count


def _swapped(pair: Pair, crossed: bool, delays: tuple[int, ...]) -> bool:
    """Whether the field that is shown second was taken first."""
    source_order, shown_order = pair.field_orders
    taken = [source_order.index(parity ^ crossed) - 2 * delays[parity] for parity in shown_order]
    return taken[-1] < taken[0]
