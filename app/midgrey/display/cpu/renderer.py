"""The processor as a `Renderer`."""

import atexit
from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QRect, QRectF
from PySide6.QtGui import QBackingStore, QColor, QImage, QPainter, QRegion

from midgrey.display.cpu.conversion import Converter
from midgrey.display.cpu.pixels import PixelLayout
from midgrey.display.cpu.scaling import Scaler
from midgrey.display.geometry import Box
from midgrey.display.renderer import PATCH, Placed, Scene
from midgrey.display.window import StimulusWindow
from midgrey.video.formats import Frame, Plane

_Format = QImage.Format
_LAYOUTS = {
    **dict.fromkeys((_Format.Format_RGB32, _Format.Format_ARGB32_Premultiplied), PixelLayout(8)),
    **dict.fromkeys((_Format.Format_RGBX8888, _Format.Format_RGBA8888_Premultiplied), PixelLayout(8, True)),
    **dict.fromkeys((_Format.Format_RGB30, _Format.Format_A2RGB30_Premultiplied), PixelLayout(10)),
    **dict.fromkeys((_Format.Format_BGR30, _Format.Format_A2BGR30_Premultiplied), PixelLayout(10, True)),
}
_Drawer = Callable[[Frame, int | None, Plane], None]
"""Draws a frame, or one field of it, into rows of the window's pixels."""


class CpuRenderer:
    """Draws straight into the memory that an open window shares with the desktop.

    `video_levels` leaves black at code 16.
    """

    name = "processor"

    def __init__(self, window: StimulusWindow, video_levels: bool) -> None:
        self.window, self._video_levels = window, video_levels
        self._store = QBackingStore(window)
        self._drawers: dict[object, _Drawer] = {}
        self._unshown = QRegion()
        """All that the next swap must show."""
        atexit.register(self.close)  # Python would free the window first, and Qt crashes on that
        self.draw(Scene(0))

    def draw(self, scene: Scene, pictures_only: bool = False) -> None:
        if self._store.size() != self.window.size():
            self._store.resize(self.window.size())
            pictures_only = False
        width, height = self.window.pixels
        patch = Box(0, height - PATCH, PATCH, PATCH)
        areas = [each.visible for each in scene.pictures] + ([] if scene.patch is None else [patch])
        region = self._region(areas if pictures_only else [Box(0, 0, width, height)])
        self._store.beginPaint(region)
        image = self._store.paintDevice()
        assert isinstance(image, QImage)
        self.bits = _LAYOUTS.get(image.format(), PixelLayout(min(8, image.depth() // 3))).bits
        if not pictures_only:
            with self._painter(image) as painter:
                painter.fillRect(0, 0, width, height, QColor.fromRgbF(*[scene.grey] * 3))
        for placed in scene.pictures:
            self._picture(image, placed)
        if scene.layers or scene.patch is not None:
            with self._painter(image) as painter:
                for layer, corner in scene.layers:
                    painter.drawImage(QRect(corner, layer.size()), layer)
                if scene.patch is not None:
                    painter.fillRect(*patch, QColor.fromRgbF(*[scene.patch] * 3))
        self._store.endPaint()
        self._unshown += region

    def swap(self) -> None:
        self._store.flush(self._unshown)
        self._unshown = QRegion()

    def close(self) -> None:
        atexit.unregister(self.close)
        del self._store
        self.window.destroy()

    def _picture(self, image: QImage, placed: Placed) -> None:
        left, top, width, height = placed.visible
        if layout := _LAYOUTS.get(image.format()):
            target = _pixels(image)[top : top + height, left : left + width]
            self._drawer(placed, layout)(placed.picture.frame, placed.field, target)
            return
        plain = QImage(width, height, _Format.Format_RGB32)  # a remote desktop may have 16 bits a pixel
        self._drawer(placed, PixelLayout(8))(placed.picture.frame, placed.field, _pixels(plain))
        with self._painter(image) as painter:
            painter.drawImage(left, top, plain)

    def _drawer(self, placed: Placed, layout: PixelLayout) -> _Drawer:
        format, box, by_field = placed.picture.format, placed.box, placed.field is not None
        part = placed.visible._replace(left=placed.visible.left - box.left, top=placed.visible.top - box.top)
        size, scaled = (format.width, format.height), (box.width, box.height)
        key = (format, scaled, part, by_field, layout)
        if key in self._drawers:
            return self._drawers[key]
        if scaled == size:
            self._drawers[key] = Converter(format, part, by_field, self._video_levels, layout).convert
        else:
            whole = Converter(
                format, Box(0, 0, *size), by_field, self._video_levels, layout, for_scaling=True
            )
            scaler = Scaler(size, scaled, part, layout)

            def convert_and_scale(frame: Frame, field: int | None, target: Plane) -> None:
                whole.convert(frame, field, scaler.source)
                scaler.scale(target)

            self._drawers[key] = convert_and_scale
        return self._drawers[key]

    def _region(self, areas: list[Box]) -> QRegion:
        """Areas in the screen's pixels as a region in the desktop's own units, which may be larger."""
        region, ratio = QRegion(), self.window.devicePixelRatio()
        for area in areas:
            region += QRectF(*(side / ratio for side in area)).toAlignedRect()
        return region

    def _painter(self, image: QImage) -> QPainter:
        """A painter that counts in the screen's pixels."""
        painter = QPainter(image)
        painter.scale(1 / image.devicePixelRatio(), 1 / image.devicePixelRatio())
        return painter


def _pixels(image: QImage) -> Plane:
    """An image's 32-bit pixels, in place."""
    # `bits` would copy an image that Qt shares, and the window would never see what is written.
    return np.frombuffer(image.constBits(), np.uint32).reshape(image.height(), -1)[:, : image.width()]
