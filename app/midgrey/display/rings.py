"""Landolt rings: black, on a white field in the middle of the screen."""

import math

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPoint
from PySide6.QtGui import QImage

from midgrey.display.renderer import Layer
from midgrey.room.settings import DisplaySettings
from midgrey.study.acuity import DIRECTIONS, GAPS_ACROSS
from midgrey.video.colour import BLACK, WHITE, screen_grey

_GAMMA = 2.4
_SAMPLES_ACROSS = 640


class RingField:
    """Paints the field as a page, so that an HDR room's palette holds its white to the light of the text."""

    def __init__(self, settings: DisplaySettings, width: int, height: int) -> None:
        self._side = min(width, height) // 3 * 2  # even, so that a gap of two pixels lies on whole ones
        self._corner = QPoint((width - self._side) // 2, (height - self._side) // 2)
        levels = (screen_grey(each, settings.levels == "video") for each in (BLACK, WHITE))
        self._black, self._white = (0, WHITE) if settings.hdr else levels
        self.largest_ring = 0.7 * self._side
        """In pixels across."""

    def blank(self) -> Layer:
        """The field with no ring."""
        return self._painted(np.zeros((self._side, self._side)))

    def ring(self, gap: float, direction: str) -> Layer:
        """The field with a ring whose gap is so many pixels wide."""
        ink = np.rot90(_ink(gap), DIRECTIONS.index(direction))
        return self._painted(np.pad(ink, (self._side - len(ink)) // 2))

    def _painted(self, ink: NDArray[np.float64]) -> Layer:
        # An edge pixel gives its share of the light, not of the code, or a small ring's gap would close up.
        codes = np.rint(self._black + (self._white - self._black) * (1 - ink) ** (1 / _GAMMA)).astype(
            np.uint8
        )
        grey = QImage(codes.data, self._side, self._side, self._side, QImage.Format.Format_Grayscale8)
        return grey.convertToFormat(QImage.Format.Format_RGBX8888), self._corner


def _ink(gap: float) -> NDArray[np.float64]:
    """The share of each pixel that a ring covers, with its gap to the right."""
    radius = GAPS_ACROSS * gap / 2
    side = 2 * math.ceil(radius)
    fine = max(2, _SAMPLES_ACROSS // side)
    x = (np.arange(side * fine) + 0.5) / fine - side / 2
    y = x[:, np.newaxis]
    reach = np.hypot(x, y)
    inked = (reach <= radius) & (reach >= radius - gap) & ~((x > 0) & (abs(y) < gap / 2))
    return np.asarray(inked.reshape(side, fine, side, fine).mean(axis=(1, 3)))
