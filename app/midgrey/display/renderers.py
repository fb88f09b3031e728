"""Choosing a screen's renderer. Each one's libraries load only when it is used."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from PySide6.QtGui import QScreen

from midgrey.display.opengl.window import OpenGLWindow
from midgrey.display.renderer import Renderer
from midgrey.display.window import StimulusWindow
from midgrey.errors import MidgreyError
from midgrey.room.settings import DisplaySettings

_Sync = TypeVar("_Sync")
_SOFTWARE_DRIVERS = ("llvmpipe", "softpipe", "swrast", "swiftshader", "basic render", "software")


def open_renderer(
    screen: QScreen, settings: DisplaySettings, measure: Callable[[Renderer], _Sync | None] | None
) -> tuple[Renderer, _Sync | None]:
    """Cover a screen with a window to draw in. Returns its renderer, and its sync where that works.

    `measure` tries a renderer's sync. Without it, no sync is asked for.
    """
    video_levels, may_choose = settings.levels == "video", settings.renderer == "auto"
    if settings.renderer == "cpu" or (may_choose and not measure and _has_no_graphics_card()):
        return _open_cpu(screen, video_levels), None
    try:
        window = OpenGLWindow(screen, sync=measure is not None)
        window.open()
    except MidgreyError:
        if not may_choose:
            raise
        return _open_cpu(screen, video_levels), None
    from midgrey.display.opengl.renderer import OpenGLRenderer

    renderer = OpenGLRenderer(window, video_levels)
    sync = measure(renderer) if measure else None
    if may_choose and not sync and any(name in renderer.name.lower() for name in _SOFTWARE_DRIVERS):
        renderer.close()
        return _open_cpu(screen, video_levels), None
    return renderer, sync


def _open_cpu(screen: QScreen, video_levels: bool) -> Renderer:
    from midgrey.display.cpu.renderer import CpuRenderer

    window = StimulusWindow(screen)
    window.open()
    return CpuRenderer(window, video_levels)


def _has_no_graphics_card() -> bool:
    """Whether OpenGL is sure to be software, which spares loading it to ask."""
    devices = ("dri", "nvidiactl", "dxg")
    return sys.platform == "linux" and not any(Path("/dev", name).exists() for name in devices)
