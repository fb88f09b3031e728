"""Telling a clip's scan from its motion.

Each field of a frame is woven with the other field of the next frame. In progressive video both such weaves
comb alike, and more than the frames themselves. In interlaced video one weave is of fields that are neighbours
in time, and combs as the frames do; the other is of fields three apart, and combs more.
"""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from midgrey.video.formats import Frame, Plane, Scan, VideoFormat
from midgrey.video.packing import unpack

_COLUMNS = 160
_MOTION = 10
"""The change, in 8-bit codes, that is taken for motion and not for noise."""
_LEAST_MOVING = 200
_CLEARLY = 1.25


def scans_seen(run: list[Frame], format: VideoFormat) -> list[str]:
    """For each step between frames that has motion: progressive, tff, bff, or combed in an unknown order."""
    lumas = [_thinned_luma(frame, format) for frame in run]
    return [seen for earlier, later in pairwise(lumas) if (seen := _scan_of_step(earlier, later))]


def contradiction(seen: Iterable[str], taken: Scan) -> list[Scan]:
    """The scans that the motion allows, if it rules out the one taken. One step alone proves nothing."""
    count = Counter(seen)
    orders: list[Scan] = ["tff", "bff"]
    clear = [order for order in orders if count[order] > 3 * (count["tff"] + count["bff"] - count[order])]
    if taken != "progressive":
        return [order for order in clear if order != taken and count[order] >= 2]
    combed = count.total() - count["progressive"]
    return (clear or orders) if combed >= max(2, count.total() / 3) else []


def _thinned_luma(frame: Frame, format: VideoFormat) -> Plane:
    """Every line of some columns, in 8-bit codes. Green stands in for the luma of RGB."""
    luma = frame[0] if format.pixels.layout == "rgb" else unpack(frame, format).y
    thinned: Plane = luma[:, :: -(-format.width // _COLUMNS)].astype(np.int16) >> format.pixels.depth - 8
    return thinned


def _scan_of_step(earlier: Plane, later: Plane) -> str | None:
    changed = np.abs(later - earlier) > _MOTION
    # Both fields must change: a thin line that blinks is no motion.
    moving = changed[1:-1] & (changed[:-2] | changed[2:])
    if (count := np.count_nonzero(moving)) < _LEAST_MOVING:
        return None

    def mean(values: Plane) -> float:
        return float((values * moving).sum()) / int(count)

    def combing(top: Plane, bottom: Plane) -> float:
        """How far lines lie outside the range of the lines above and below, with these two fields woven."""
        woven = top.copy()
        woven[1::2] = bottom[1::2]
        above, line, below = woven[:-2], woven[1:-1], woven[2:]
        return mean(np.abs(line - np.clip(line, np.minimum(above, below), np.maximum(above, below))))

    own = (combing(earlier, earlier) + combing(later, later)) / 2
    if_tff, if_bff = combing(later, earlier), combing(earlier, later)
    near, far = sorted((if_tff, if_bff))
    if own < max(0.6 * near, 0.5) or own > 2.5 * near + 1:
        return "progressive"
    if far > _CLEARLY * max(near, own) + 1:
        return "tff" if if_tff < if_bff else "bff"
    # In fast motion all fields are unlike. Then lines two apart are more alike than neighbours, as in no noise.
    two_apart = sum(mean(np.abs(each[2:] - each[:-2])) for each in (earlier, later)) / 2
    return "combed" if own > two_apart + 1 else "progressive"
