"""OpenGL as a `Renderer`."""

import sys

from midgrey.display.opengl import gl
from midgrey.display.opengl.drawing import Canvas
from midgrey.display.opengl.gl import GL
from midgrey.display.opengl.window import OpenGLWindow
from midgrey.display.renderer import Scene
from midgrey.display.window import StimulusWindow


class OpenGLRenderer:
    """Draws with shaders in an open window. `video_levels` leaves black at code 16."""

    def __init__(self, window: OpenGLWindow, video_levels: bool) -> None:
        self.window: StimulusWindow = window
        self._window = window
        self.name, self.bits = gl.renderer(), window.context.format().redBufferSize()
        if sys.platform == "darwin":  # where Qt reports 10-10-10-2 as 8 bits
            self.bits = gl.window_bits() or self.bits
        self._canvas = Canvas(video_levels, self.bits, window.context.defaultFramebufferObject())

    def draw(self, scene: Scene, pictures_only: bool = False) -> None:
        canvas = self._canvas
        canvas.size = self.window.pixels
        if all(each.visible[2:] != canvas.size for each in scene.pictures):
            canvas.fill(scene.grey)
        for slot, placed in enumerate(scene.pictures):
            canvas.picture(placed, slot)
        for layer in scene.layers:
            canvas.image(*layer)
        if scene.patch is not None:
            canvas.patch(scene.patch)
        GL.glFinish()
        gl.check()

    def swap(self) -> None:
        self._window.swap()
        if self._window.sync:
            self._canvas.patch(0)  # many drivers return at once, and block only on the next drawing
            GL.glFinish()

    def close(self) -> None:
        self._window.context.doneCurrent()
        self.window.destroy()
