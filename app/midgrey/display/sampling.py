"""From a frame's samples to the screen's colours: the rules that every renderer follows."""

import numpy as np
from numpy.typing import NDArray

from midgrey.video import colour
from midgrey.video.formats import VideoFormat


def screen_equations(format: VideoFormat, video_levels: bool, bits: int) -> NDArray[np.float64]:
    """The 3 × 4 matrix from a pixel's three codes, and 1, to the screen's R'G'B' from 0 to 1."""
    pixels = format.pixels
    if pixels.layout == "rgb":  # stored as G, B, R
        equations = np.array([[0, 0, 1, 0], [1, 0, 0, 0], [0, 1, 0, 0]]) / ((1 << pixels.depth) - 1)
    else:
        equations = colour.decoding(format.matrix, pixels.depth, format.full_range)
    if video_levels:
        code = 2 ** (bits - 8) / (2**bits - 1)  # at 10 bits, video's white is 940 of 1023, not 235 of 255
        equations = (equations * (colour.WHITE - colour.BLACK) + [0, 0, 0, colour.BLACK]) * code
    return np.asarray(equations)


def chroma_site(format: VideoFormat) -> tuple[float, float]:
    """The luma pixel, across and down, on which the first chroma sample lies."""
    pixels = format.pixels
    across = (pixels.across - 1) / 2 if format.siting == "center" else 0
    down = 0 if format.siting == "topleft" else (pixels.down - 1) / 2
    return across, down


def has_field_chroma(format: VideoFormat) -> bool:
    """Whether chroma rows alternate between the fields, as in interlaced 4:2:0, and must not be mixed."""
    return format.interlaced and format.pixels.down == 2
