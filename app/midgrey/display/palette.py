"""The levels of all that a screen shows beside the clips: the grey, the pages and the photodiode's patch."""

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtGui import QImage

from midgrey.display.ranges import HDR_PAGE_GREY, page_signals
from midgrey.display.renderer import Layer
from midgrey.room.settings import DisplaySettings
from midgrey.video.colour import BLACK, WHITE, screen_grey
from midgrey.video.light import Values, grey_signal

_TOP = 1023
_KEPT_LAYERS = 6


class Palette:
    """Levels from 0 to 1, coded for the monitor's range. `grey` is the study's, which an HDR room replaces."""

    def __init__(self, settings: DisplaySettings, grey: int) -> None:
        self._video_levels = settings.levels == "video"
        self.page_grey = screen_grey(grey, self._video_levels)
        """The 8-bit grey on which captions and scales are painted."""
        self.background, self.patch = self.page_grey / 255, 1.0
        self._pixels = None
        self._layers: dict[int, QImage] = {}
        if settings.hdr:
            codes = self._codes(page_signals(settings))
            self.page_grey, self.background = HDR_PAGE_GREY, float(codes[HDR_PAGE_GREY]) / _TOP
            self.patch = (
                float(self._codes(grey_signal(settings.patch_light, settings.hdr, settings.hlg_peak))) / _TOP
            )
            self._pixels = codes.astype(np.uint32) * 0x100401 | 0xC0000000  # one code in all three colours

    def coded(self, layer: Layer) -> Layer:
        """A painted page as the monitor must get it."""
        if self._pixels is None:
            return layer
        painted, corner = layer
        if (key := painted.cacheKey()) not in self._layers:
            levels = np.frombuffer(painted.constBits(), np.uint8)[1::4]
            image = self._layers[key] = QImage(painted.size(), QImage.Format.Format_BGR30)
            np.take(self._pixels, levels, out=np.frombuffer(image.bits(), np.uint32), mode="clip")
            if len(self._layers) > _KEPT_LAYERS:
                del self._layers[next(iter(self._layers))]
        return self._layers[key], corner

    def _codes(self, signals: ArrayLike) -> Values:
        black, white = (4 * BLACK, 4 * WHITE) if self._video_levels else (0, _TOP)
        return np.asarray(np.rint(black + (white - black) * np.asarray(signals)))
