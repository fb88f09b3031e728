"""Choosing a screen's renderer. Each one's libraries load only when it is used."""

from PySide6.QtGui import QScreen

from midgrey.display.renderer import Renderer
from midgrey.study.room import DisplaySettings


def open_renderer(screen: QScreen, settings: DisplaySettings, sync: bool) -> Renderer:
    """Cover a screen with a window to draw in. `sync` asks for swaps that wait for the refresh."""
    from midgrey.display.opengl.renderer import OpenGLRenderer
    from midgrey.display.opengl.window import OpenGLWindow

    window = OpenGLWindow(screen, sync)
    window.open()
    return OpenGLRenderer(window, settings.levels == "video")
