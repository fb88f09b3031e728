"""Blank borders, and how much of the reference's picture they hide."""

from collections.abc import Iterator, Sequence

import numpy as np

from midgrey.material.findings import Sides
from midgrey.video.colour import BLACK
from midgrey.video.formats import Plane

_BLANK = 3  # mean codes by which a blank line strays from its level, once coded
_VISIBLE = 6  # codes between a line and the blank level, for its loss to show


def blank_borders(frames: Sequence[Plane], step: int) -> Sides:
    """The lines at each edge that hold one level in all these frames, up to a quarter of the picture."""
    widths = []
    for strips in zip(*(_edges(frame) for frame in frames), strict=True):
        level = np.median([strip[0] for strip in strips])
        strays = np.mean([np.abs(strip.astype(np.float32) - level).mean(axis=1) for strip in strips], axis=0)
        widths.append(_leading(strays < _BLANK * step))
    return Sides(*widths)


def cropping(reference: Plane, processed: Plane, gain: float, offset: float, moved_away: Sides) -> Sides:
    """The lines at each edge that show picture in the reference, and none in the processed clip.

    The two are mean frames, lined up, on the 8-bit scale. Lines that a shift pushed out count too.
    """
    lost = []
    for source, shown, gone in zip(_edges(reference), _edges(processed), moved_away, strict=True):
        due = gain * source + offset
        outermost = shown[min(gone, len(shown) - 1)]
        level = outermost.mean() if outermost.std() < _BLANK else BLACK
        matters = (np.abs(due - level).mean(axis=1) > _VISIBLE) & (source.mean(axis=1) > BLACK + _VISIBLE)
        blank = np.abs(shown - level).mean(axis=1) < np.abs(shown - due).mean(axis=1)
        blank[:gone] = True
        lost.append(int(np.sum((blank & matters)[: _leading(blank | ~matters)])))
    return Sides(*lost)


def _edges(frame: Plane) -> Iterator[Plane]:
    """The outer quarters at the left, right, top and bottom, each as rows from the edge inward.

    The corners are left out, since they belong to the other borders too.
    """
    for lines in (frame.T, frame.T[::-1], frame, frame[::-1]):
        yield lines[: len(lines) // 4, lines.shape[1] // 8 : -(lines.shape[1] // 8)]


def _leading(flags: Plane) -> int:
    return len(flags) if flags.all() else int(flags.argmin())
