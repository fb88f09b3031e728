"""A desktop screen as a `Display`."""

import time
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from PySide6.QtCore import QPoint
from PySide6.QtGui import QGuiApplication, QImage, QScreen

from midgrey import clock
from midgrey.display import gl
from midgrey.display.awake import keep_awake
from midgrey.display.base import Card, Picture, Surround
from midgrey.display.cards import paint_card
from midgrey.display.desktop import screen_named
from midgrey.display.drawing import Canvas
from midgrey.display.geometry import Box
from midgrey.display.gl import GL
from midgrey.display.pacing import Pacer, judder, synced_refresh
from midgrey.display.software import area_copier
from midgrey.display.window import StimulusWindow
from midgrey.errors import MidgreyError
from midgrey.study.logs import Shown
from midgrey.study.room import DisplaySettings
from midgrey.video.formats import VideoFormat
from midgrey.video.packing import split

Layer = tuple[QImage, QPoint]
_MEASURING_SWAPS = 40
_SEVERITY = ("shown", "late", "dropped")


class ScreenDisplay:
    def __init__(self, settings: DisplaySettings, surround: Surround, timed: bool = True) -> None:
        self._settings, self._timed = settings, timed
        self.screen = screen_named(settings.output)
        self.window = StimulusWindow(self.screen, sync=timed)
        self.overlay: Callable[[], Layer | None] = lambda: None
        """On-screen scales, asked for at each frame."""
        self._canvas = Canvas(settings, surround, self.window.context.defaultFramebufferObject())
        self._canvas.size = self.window.pixels
        self._unplugged = False
        self._application = QGuiApplication.instance()
        assert isinstance(self._application, QGuiApplication)
        self._application.screenRemoved.connect(self._screen_removed)
        self._let_sleep = keep_awake()
        self.refresh = self._measure_refresh() if timed else None
        self._pacer = Pacer(self.refresh)
        self._copy_area = None if self.refresh or settings.photodiode else area_copier(gl.renderer())
        self._reports: list[Shown] = []
        self._on_show: object = None
        """All that is on the screen, but for what a picture holds."""
        self._lit = False
        self._formats: list[VideoFormat] = []

    @property
    def grey(self) -> int:
        return self._canvas.grey

    def prepare(self, formats: Sequence[VideoFormat]) -> list[str]:
        warnings = []
        for format in formats:  # a driver compiles a shader when it is first drawn with, so draw unseen
            self._canvas.upload(Picture(split(np.zeros(format.frame_bytes, np.uint8), format), format))
            self._canvas.picture(format)
            if format.hdr:
                warnings.append("A clip is tagged as HDR. A screen shows it as SDR, so it will look wrong.")
            if self.refresh and (uneven := judder(self.refresh, format, self._canvas.by_field(format))):
                warnings.append(uneven)
        if layer := paint_card(Card(caption="1A"), *self._canvas.size, self.grey):
            self._canvas.image(*layer)
        GL.glFinish()
        gl.check()
        if self._timed and not self.refresh:
            warnings.append(
                "The screen has no working vertical sync, so frames follow the clock and may tear. "
                "Turn it on in the graphics driver."
            )
        self._formats, self._pacer = list(formats), Pacer(self.refresh)
        return list(dict.fromkeys(warnings))

    def show(self, content: Card | Picture, rate: Fraction) -> None:
        QGuiApplication.processEvents()
        if self._unplugged:
            raise MidgreyError(
                "The picture's screen was unplugged. Plug it in again, and resume the session."
            )
        self._canvas.size = self.window.pixels
        if isinstance(content, Card):
            self._lit = False
            self._reports.append(self._present(content, rate))
            return
        self._lit = not self._lit
        self._canvas.upload(content)
        fields = [0]
        if self._canvas.by_field(content.format):
            fields = [0, 1] if content.format.scan == "tff" else [1, 0]
        first, *rest = [self._present(content, rate * len(fields), field) for field in fields]
        worst = max((each.state for each in (first, *rest)), key=_SEVERITY.index)
        self._reports.append(Shown(first.due, first.actual, worst))

    def reports(self) -> list[Shown]:
        reports, self._reports = self._reports, []
        return reports

    def now(self) -> float:
        return clock.now()

    def describe(self) -> dict[str, Any]:
        width, height = self._canvas.size
        boxes = ((each, self._canvas.box(each)) for each in self._formats)
        return {
            "output": f"screen {self.screen.name()} {self.screen.manufacturer()} {self.screen.model()}".strip(),
            "size": f"{width}x{height}",
            "bits": self.window.context.format().redBufferSize(),
            "renderer": gl.renderer(),
            "vertical_sync": self.refresh is not None,
            "refresh_hz": round(self.refresh or self.screen.refreshRate(), 2),
            "pictures": [f"{format} at {box.width}x{box.height}" for format, box in boxes],
            **self._settings.model_dump(
                include={"interlaced", "scaling", "levels", "photodiode", "latency_ms"}
            ),
        }

    def close(self) -> None:
        self._let_sleep()
        self.window.context.doneCurrent()
        self.window.destroy()

    def _present(self, content: Card | Picture, rate: Fraction, field: int = 0) -> Shown:
        turn, layer = self._pacer.turn(rate, clock.now()), self.overlay()
        format = None if isinstance(content, Card) else content.format
        scene = (format or content, self._canvas.size, layer and (layer[0].cacheKey(), layer[1]))
        stands = scene == self._on_show and not self.window.damaged
        if not self.window.isExposed():  # minimised, or on a locked or hidden desktop
            self._on_show = None
            self._wait(turn.due)
            self._pacer.swapped(clock.now())
            return Shown(turn.due, clock.now(), "dropped")
        if not format and stands and not self.refresh:
            self._wait(turn.due)
            return Shown(turn.due, turn.due)  # it is on the screen already
        if turn.drop and self._timed and format:
            return turn.outcome(clock.now())
        area = self._canvas.area(format) if format and stands and self._copy_area else None
        self._draw(content, field, layer, surround=area is None)
        self._wait(turn.swap_at)
        actual = self._swap(area)
        self._pacer.swapped(actual)
        self._on_show = scene
        if not self._timed:
            return Shown(actual, actual)
        return Shown(turn.due, actual, "late") if turn.drop else turn.outcome(actual)

    def _draw(self, content: Card | Picture, field: int, layer: Layer | None, surround: bool) -> None:
        self.window.damaged = False
        if isinstance(content, Picture):
            self._canvas.picture(content.format, field, surround)
        else:
            self._canvas.clear()
            if text := paint_card(content, *self._canvas.size, self.grey):
                self._canvas.image(*text)
        if layer:
            self._canvas.image(*layer)
        if self._settings.photodiode:
            self._canvas.patch(self._lit)
        GL.glFinish()  # so that only the swap is left for the moment itself
        gl.check()

    def _swap(self, area: Box | None = None) -> float:
        if area and self._copy_area:
            self._copy_area(area)
            return clock.now()
        self.window.context.swapBuffers(self.window)
        self.window.context.makeCurrent(self.window)
        if self._timed:
            self._canvas.patch(False)  # many drivers return at once, and block only on the next drawing
            GL.glFinish()
        return clock.now()

    def _wait(self, until: float) -> None:
        while self._timed and (left := until - clock.now()) > 0:
            time.sleep(0.005 if left > 0.012 else left)
            if left > 0.012:  # so that a click is timed to a few milliseconds, not to the frame
                QGuiApplication.processEvents()

    def _measure_refresh(self) -> float | None:
        nominal = [self.screen.refreshRate(), *(each.refreshRate() for each in QGuiApplication.screens())]
        swaps: list[float] = []
        while len(swaps) < _MEASURING_SWAPS:
            self._canvas.clear()
            swaps.append(self._swap())
            if len(swaps) == 12 and 7 / (swaps[-1] - swaps[4]) > 1.5 * max(nominal):
                return None
        return synced_refresh(swaps[5:], nominal)

    def _screen_removed(self, screen: QScreen) -> None:
        self._unplugged |= screen is self.screen
