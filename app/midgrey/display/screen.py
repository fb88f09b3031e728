"""A desktop screen as a `Display`."""

import time
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from PySide6.QtGui import QGuiApplication, QScreen

from midgrey import clock
from midgrey.display.awake import keep_awake
from midgrey.display.base import Card, Picture, Surround
from midgrey.display.cards import paint_card
from midgrey.display.desktop import screen_named
from midgrey.display.geometry import Box, place, unmasked
from midgrey.display.pacing import Pacer, judder, synced_refresh
from midgrey.display.renderer import Layer, Placed, Scene
from midgrey.display.renderers import open_renderer
from midgrey.errors import MidgreyError
from midgrey.study.logs import Shown
from midgrey.study.room import DisplaySettings
from midgrey.video.formats import VideoFormat
from midgrey.video.packing import split

_MEASURING_SWAPS = 40
_SEVERITY = ("shown", "late", "dropped")


class ScreenDisplay:
    def __init__(self, settings: DisplaySettings, surround: Surround, timed: bool = True) -> None:
        self._settings, self._timed = settings, timed
        self.screen = screen_named(settings.output)
        self._renderer = open_renderer(self.screen, settings, sync=timed)
        self.window = self._renderer.window
        self.grey = surround.grey if settings.levels == "video" else round((surround.grey - 16) * 255 / 219)
        self._border = surround.border
        self.overlay: Callable[[], Layer | None] = lambda: None
        """On-screen scales, asked for at each frame."""
        self._unplugged = False
        self._application = QGuiApplication.instance()
        assert isinstance(self._application, QGuiApplication)
        self._application.screenRemoved.connect(self._screen_removed)
        self._let_sleep = keep_awake()
        self.refresh = self._measure_refresh() if timed else None
        self._pacer = Pacer(self.refresh)
        self._reports: list[Shown] = []
        self._on_show: object = None
        """All that is on the screen, but for what a picture holds."""
        self._lit = False
        self._formats: list[VideoFormat] = []

    def prepare(self, formats: Sequence[VideoFormat]) -> list[str]:
        warnings = []
        for format in formats:  # a driver compiles a shader when it is first drawn with, so draw unseen
            blank = Picture(split(np.zeros(format.frame_bytes, np.uint8), format), format)
            self._renderer.draw(self._scene(blank))
            if format.hdr:
                warnings.append("A clip is tagged as HDR. A screen shows it as SDR, so it will look wrong.")
            if self.refresh and (uneven := judder(self.refresh, format, self._by_field(format))):
                warnings.append(uneven)
        self._renderer.draw(self._scene(Card(caption="1A")))
        self._on_show = None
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
        if isinstance(content, Card):
            self._lit = False
            self._reports.append(self._present(content, rate))
            return
        self._lit = not self._lit
        fields = [0]
        if self._by_field(content.format):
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
        width, height = self.window.pixels
        boxes = ((each, self._box(each)) for each in self._formats)
        return {
            "output": f"screen {self.screen.name()} {self.screen.manufacturer()} {self.screen.model()}".strip(),
            "size": f"{width}x{height}",
            "bits": self._renderer.bits,
            "renderer": self._renderer.name,
            "vertical_sync": self.refresh is not None,
            "refresh_hz": round(self.refresh or self.screen.refreshRate(), 2),
            "pictures": [f"{format} at {box.width}x{box.height}" for format, box in boxes],
            **self._settings.model_dump(
                include={"interlaced", "scaling", "levels", "photodiode", "latency_ms"}
            ),
        }

    def close(self) -> None:
        self._let_sleep()
        self._renderer.close()

    def _present(self, content: Card | Picture, rate: Fraction, field: int = 0) -> Shown:
        turn, layer = self._pacer.turn(rate, clock.now()), self.overlay()
        format = None if isinstance(content, Card) else content.format
        scene = (format or content, self.window.pixels, layer and (layer[0].cacheKey(), layer[1]))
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
        self.window.damaged = False
        self._renderer.draw(self._scene(content, field, layer), pictures_only=stands and not self.refresh)
        self._wait(turn.swap_at)
        actual = self._swap()
        self._pacer.swapped(actual)
        self._on_show = scene
        if not self._timed:
            return Shown(actual, actual)
        return Shown(turn.due, actual, "late") if turn.drop else turn.outcome(actual)

    def _scene(self, content: Card | Picture, field: int = 0, overlay: Layer | None = None) -> Scene:
        patch = self._lit if self._settings.photodiode else None
        if isinstance(content, Card):
            text = paint_card(content, *self.window.pixels, self.grey)
            return Scene(self.grey, (), tuple(each for each in (text, overlay) if each), patch)
        format, box = content.format, self._box(content.format)
        visible = unmasked(box, format, self._border)
        placed = Placed(content, box, visible, field if self._by_field(format) else None)
        return Scene(self.grey, (placed,), (overlay,) if overlay else (), patch)

    def _box(self, format: VideoFormat) -> Box:
        return place(format, *self.window.pixels, self._settings.scaling)

    def _by_field(self, format: VideoFormat) -> bool:
        return format.interlaced and self._settings.interlaced == "fields"

    def _swap(self) -> float:
        self._renderer.swap()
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
            self._renderer.draw(Scene(self.grey))
            swaps.append(self._swap())
            if len(swaps) == 12 and 7 / (swaps[-1] - swaps[4]) > 1.5 * max(nominal):
                return None
        return synced_refresh(swaps[5:], nominal)

    def _screen_removed(self, screen: QScreen) -> None:
        self._unplugged |= screen is self.screen
