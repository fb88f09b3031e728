"""Whether two clips open on the same picture, as a check of a pairing that was made by name."""

import numpy as np

from midgrey.video.clip import Clip
from midgrey.video.formats import Plane
from midgrey.video.reading import read_planes

_CELLS = 12
_FLAT = 3.0
"""In 8-bit codes. A picture with less contrast, such as the start of a fade, tells nothing."""
_LEAST_CORRELATION = 0.6


def sketch(clip: Clip) -> Plane | None:
    """The pattern of light and dark in a coarse grid over the first frame, or None where that is flat."""
    luma = next(read_planes(clip, 0, 1)).y
    if min(luma.shape) < _CELLS:
        return None
    cells = [cell.mean() for band in np.array_split(luma, _CELLS) for cell in np.array_split(band, _CELLS, 1)]
    means = np.reshape(cells, (_CELLS, _CELLS)) / (1 << clip.format.pixels.depth - 8)
    # Most scenes are bright above and dark below, so only what varies along the rows tells them apart.
    pattern: Plane = (means - means.mean(axis=1, keepdims=True)).ravel()
    return pattern if pattern.std() > _FLAT else None


def look_unlike(one: Plane | None, other: Plane | None) -> bool:
    """Whether two sketches are plainly of different pictures."""
    if one is None or other is None:
        return False
    return bool(np.corrcoef(one, other)[0, 1] < _LEAST_CORRELATION)
