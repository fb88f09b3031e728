"""A desktop screen as a `Display`."""

import time
from collections import deque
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
from midgrey.display.geometry import Box, place, side_boxes, unmasked
from midgrey.display.pacing import ClockPacer, Pacer, Surface, Turn, UntimedPacer, judder
from midgrey.display.palette import Palette
from midgrey.display.ranges import describe_range, range_warnings
from midgrey.display.refreshes import Sync, measure_sync
from midgrey.display.renderer import Layer, Placed, Renderer, Scene
from midgrey.display.renderers import open_renderer
from midgrey.display.synced_pacing import SyncedPacer
from midgrey.errors import MidgreyError
from midgrey.room.settings import DisplaySettings
from midgrey.study.logs import Shown
from midgrey.video.formats import VideoFormat
from midgrey.video.packing import split

_SEVERITY = ("shown", "late", "dropped")


class ScreenDisplay:
    """A full-screen window, with a renderer to draw in it and a pacer to say when."""

    def __init__(self, settings: DisplaySettings, surround: Surround, timed: bool = True) -> None:
        self._settings, self._timed = settings, timed
        self._palette = Palette(settings, surround.grey)
        self.grey = self._palette.page_grey
        self.screen = screen_named(settings.output)
        self._reported_refresh = self.screen.refreshRate()  # an unplugged screen cannot be asked
        self._renderer, self._sync = open_renderer(self.screen, settings, self._measure if timed else None)
        self.window = self._renderer.window
        self._border = surround.border
        self.overlay: Callable[[], Layer | None] = lambda: None
        """On-screen scales, asked for at each frame."""
        self._unplugged = False
        self._application = QGuiApplication.instance()
        assert isinstance(self._application, QGuiApplication)
        self._application.screenRemoved.connect(self._screen_removed)
        self._let_sleep = keep_awake()
        self._surface = Surface(clock.now, self._wait, lambda: self._renderer.swap())
        self._pacer = self._new_pacer()
        self._turns: deque[int] = deque()
        """How many turns each frame not yet reported has: two for fields, else one."""
        self._outcomes: list[Shown] = []
        self._on_show: object = None
        """All that is on the screen, but for what a picture holds."""
        self._lit = False
        self._formats: list[VideoFormat] = []

    @property
    def refresh(self) -> float | None:
        """The measured refreshes a second, where the screen has a working vertical sync."""
        return 1 / self._sync.refreshes.period if self._sync else None

    def prepare(self, formats: Sequence[VideoFormat]) -> list[str]:
        unnamed = "A clip is tagged as HDR. A screen shows it as SDR, so it will look wrong."
        warnings = range_warnings(self._settings, formats, self._renderer.bits, unnamed)
        # A renderer compiles its code for a format when it first draws it, so draw each unseen.
        for format in formats:
            blank = Picture(split(np.zeros(format.frame_bytes, np.uint8), format), format)
            self._renderer.draw(self._scene(blank))
            if self.refresh and (uneven := judder(self.refresh, format, self._by_field(format))):
                warnings.append(uneven)
        self._renderer.draw(self._scene(Card(caption="1A")))
        self._on_show = None
        if self._timed and not self.refresh:
            warnings.append(
                "The screen has no working vertical sync, so frames follow the clock and may tear. "
                "Use a graphics card, with the sync turned on in its driver."
            )
        self._formats = list(formats)
        self._pacer.restart()
        return list(dict.fromkeys(warnings))

    def show(self, content: Card | Picture, rate: Fraction) -> None:
        QGuiApplication.processEvents()
        if self._unplugged:
            raise MidgreyError(
                "The picture's screen was unplugged. Plug it in again, and resume the session."
            )
        self._lit = isinstance(content, Picture) and not self._lit
        fields = [0]
        if isinstance(content, Picture) and self._by_field(content.format):
            fields = [0, 1] if content.format.scan == "tff" else [1, 0]
        for field in fields:
            self._pacer.present(self._turn(content, rate * len(fields), field))
        self._turns.append(len(fields))

    def reports(self) -> list[Shown]:
        self._outcomes += self._pacer.outcomes()
        reports = []
        while self._turns and len(self._outcomes) >= self._turns[0]:
            fields = [self._outcomes.pop(0) for _ in range(self._turns.popleft())]
            worst = max((each.state for each in fields), key=_SEVERITY.index)
            reports.append(Shown(fields[0].due, fields[0].actual, worst, self._log_uncertainty()))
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
            "refresh_hz": round(self.refresh or self._reported_refresh, 2),
            "reported_refresh_hz": round(self._reported_refresh, 2),
            "queued_swaps": self._sync.depth if self._sync and self._sync.depth_is_known else None,
            "log_uncertainty_ms": round(1000 * self._log_uncertainty(), 1),
            "pictures": [f"{format} at {box.width}x{box.height}" for format, box in boxes],
            **describe_range(self._settings),
            **self._settings.model_dump(
                include={"interlaced", "scaling", "levels", "photodiode", "latency_ms"}
            ),
        }

    def close(self) -> None:
        self._let_sleep()
        self._renderer.close()

    def _new_pacer(self) -> Pacer:
        if self._sync:
            return SyncedPacer(self._surface, self._sync)
        return ClockPacer(self._surface) if self._timed else UntimedPacer(self._surface)

    def _log_uncertainty(self) -> float:
        """Seconds by which a frame's `actual` may differ from when it left the computer."""
        period = 1 / (self.refresh or self._reported_refresh or 60)
        # A Wayland compositor releases a swap when it paints, which may be a refresh away from its flip.
        compositor = period if QGuiApplication.platformName().startswith("wayland") else 0.0
        if self._sync:
            return self._pacer.uncertainty + compositor
        return max(self._pacer.uncertainty, period) + 2 * compositor  # it may be slower than it reports

    def _turn(self, content: Card | Picture, rate: Fraction, field: int) -> Turn:
        layer = self.overlay()
        kind = content if isinstance(content, Card) else content.format
        on_show = (kind, self.window.pixels, layer and (layer[0].cacheKey(), layer[1]))
        hidden = not self.window.isExposed()
        if hidden:
            self._on_show = None
        stands = on_show == self._on_show and not self.window.damaged

        def draw() -> None:
            self.window.damaged, self._on_show = False, on_show
            self._renderer.draw(self._scene(content, field, layer), pictures_only=stands and not self._sync)

        card = content if isinstance(content, Card) else None
        return Turn(rate, draw, card, unchanged=stands and card is not None, hidden=hidden)

    def _measure(self, renderer: Renderer) -> Sync | None:
        surface = Surface(clock.now, self._wait, renderer.swap)
        return measure_sync(surface, lambda: renderer.draw(Scene(self._palette.background)))

    def _scene(self, content: Card | Picture, field: int = 0, overlay: Layer | None = None) -> Scene:
        palette = self._palette
        patch = (palette.patch if self._lit else 0.0) if self._settings.photodiode else None
        if isinstance(content, Card):
            text = paint_card(content, *self.window.pixels, self.grey)
            return Scene(
                palette.background, (), tuple(palette.coded(each) for each in (text, overlay) if each), patch
            )
        format = content.format
        placed = tuple(
            Placed(
                side, box, unmasked(box, side.format, self._border), field if self._by_field(format) else None
            )
            for side, box in zip(content.sides, side_boxes(self._box(format), format), strict=True)
        )
        return Scene(palette.background, placed, (palette.coded(overlay),) if overlay else (), patch)

    def _box(self, format: VideoFormat) -> Box:
        return place(format, *self.window.pixels, self._settings.scaling)

    def _by_field(self, format: VideoFormat) -> bool:
        return format.interlaced and self._settings.interlaced == "fields"

    def _wait(self, until: float) -> None:
        while (left := until - clock.now()) > 0:
            time.sleep(0.005 if left > 0.012 else left)
            if left > 0.012:  # so that a click is timed to a few milliseconds, not to the frame
                QGuiApplication.processEvents()

    def _screen_removed(self, screen: QScreen) -> None:
        self._unplugged |= screen is self.screen
