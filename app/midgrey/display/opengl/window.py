"""The picture's window, with an OpenGL context."""

import sys

from PySide6.QtGui import QOpenGLContext, QScreen, QSurface, QSurfaceFormat

from midgrey.display.window import StimulusWindow
from midgrey.errors import MidgreyError


class OpenGLWindow(StimulusWindow):
    """A stimulus window that is drawn in with OpenGL.

    `sync` asks for swaps that wait for the refresh.
    """

    def __init__(self, screen: QScreen, sync: bool) -> None:
        super().__init__(screen)
        self.sync = sync
        wanted = QSurfaceFormat()
        wanted.setVersion(3, 3)
        wanted.setProfile(QSurfaceFormat.OpenGLContextProfile.CoreProfile)
        wanted.setSwapInterval(int(sync))
        wanted.setDepthBufferSize(0)
        wanted.setStencilBufferSize(0)
        for set_bits in (wanted.setRedBufferSize, wanted.setGreenBufferSize, wanted.setBlueBufferSize):
            set_bits(8 if screen.depth() == 24 else 10)
        self.setSurfaceType(QSurface.SurfaceType.OpenGLSurface)
        self.setFormat(wanted)
        self.context = QOpenGLContext()
        if sys.platform == "win32" and wanted.redBufferSize() == 10:
            # Qt takes an unset alpha for 8 bits, which 10-10-10-2 cannot meet. The context chooses the pixel
            # format; a window that asked for alpha too would let the desktop show through.
            wanted.setAlphaBufferSize(2)
        self.context.setFormat(wanted)
        self.context.setScreen(screen)
        if not self.context.create() or self.context.format().version() < (3, 3) or self.context.isOpenGLES():
            raise MidgreyError(
                "This screen has no OpenGL 3.3, which the room's renderer needs. Install or update the graphics "
                'driver, or set the renderer to "auto" (on the Room page, or under [display] in room.toml).'
            )

    def open(self) -> None:
        super().open()
        if not self.context.makeCurrent(self):  # any drawing would crash the process
            self.destroy()
            raise MidgreyError(
                "The graphics driver will not draw in the picture's window. Update the driver, or set the "
                'renderer to "auto" (on the Room page, or under [display] in room.toml).'
            )

    def swap(self) -> None:
        self.context.swapBuffers(self)
        self.context.makeCurrent(self)
