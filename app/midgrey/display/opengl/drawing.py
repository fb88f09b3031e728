"""Drawing pictures and painted images into a window's back buffer."""

import numpy as np
from PySide6.QtCore import QPoint
from PySide6.QtGui import QImage

from midgrey.display.base import Picture
from midgrey.display.geometry import Box
from midgrey.display.opengl import gl
from midgrey.display.opengl.gl import GL
from midgrey.display.renderer import PATCH, Placed
from midgrey.display.sampling import chroma_site, has_field_chroma, screen_equations
from midgrey.video.formats import Plane, VideoFormat


class Canvas:
    """The back buffer of the current context, and the programs and textures that draw in it."""

    def __init__(self, video_levels: bool, bits: int, framebuffer: int) -> None:
        self._video_levels, self._bits, self._framebuffer = video_levels, bits, framebuffer
        self.size = (0, 0)
        GL.glBindVertexArray(gl.generated(GL.glGenVertexArrays))
        GL.glPixelStorei(GL.GL_UNPACK_ALIGNMENT, 1)
        GL.glDisable(GL.GL_DITHER)
        self._programs: dict[tuple[VideoFormat, bool], gl.Program] = {}
        self._textures: dict[tuple[int, VideoFormat], list[gl.Texture]] = {}
        self._uploaded: dict[int, Picture] = {}
        self._targets: dict[tuple[int, int, int], gl.Target] = {}
        self._images: dict[int, gl.Texture] = {}
        self._image_program, self._lanczos = gl.Program("image.frag"), gl.Program("lanczos.frag")

    def picture(self, placed: Placed, slot: int) -> None:
        """Each of the pictures that are on the screen together has a `slot` of its own."""
        format, box, field = placed.picture.format, placed.box, placed.field or 0
        program, textures = (
            self._program(format, placed.field is not None),
            self._upload(placed.picture, slot),
        )
        visible, whole = self.flipped(placed.visible), self.flipped(box)
        for unit, texture in enumerate(textures):
            texture.bind(unit)
        if box[2:] == (format.width, format.height):
            program.draw(visible, corner=(whole.left, whole.top + whole.height), field=field)
            return
        native, stretched = (
            self._target(0, format.width, format.height),
            self._target(1, box.width, format.height),
        )
        textures[0].bind(0)  # making a target takes this unit
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, native.name)
        program.draw(Box(0, 0, format.width, format.height), corner=(0, format.height), field=field)
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, stretched.name)
        native.texture.bind(0)
        self._lanczos.draw(
            Box(0, 0, box.width, format.height), corner=(0, 0), axis=(1, 0), ratio=format.width / box.width
        )
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, self._framebuffer)
        stretched.texture.bind(0)
        self._lanczos.draw(
            visible, corner=(whole.left, whole.top), axis=(0, 1), ratio=format.height / box.height
        )

    def image(self, image: QImage, at: QPoint) -> None:
        """An image. The few most recent stay on the card."""
        texture = self._images.pop(image.cacheKey(), None)
        if texture is None:
            texels = gl.THREE_TENS if image.format() == QImage.Format.Format_BGR30 else gl.FOUR_BYTES
            texture = gl.Texture(image.width(), image.height(), texels)
            texture.upload(0, np.frombuffer(image.constBits(), np.uint8))
        self._images[image.cacheKey()] = texture
        if len(self._images) > 6:
            self._images.pop(next(iter(self._images))).delete()
        texture.bind(0)
        area = self.flipped(Box(at.x(), at.y(), image.width(), image.height()))
        self._image_program.draw(area, corner=(area.left, area.top + area.height))

    def patch(self, level: float) -> None:
        """The photodiode's corner, at the bottom left."""
        GL.glEnable(GL.GL_SCISSOR_TEST)
        GL.glScissor(0, 0, PATCH, PATCH)
        self.fill(level)
        GL.glDisable(GL.GL_SCISSOR_TEST)

    def fill(self, level: float) -> None:
        GL.glClearColor(level, level, level, 1)
        GL.glClear(GL.GL_COLOR_BUFFER_BIT)

    def flipped(self, box: Box) -> Box:
        """The box counted up from the bottom, as OpenGL has it."""
        return box._replace(top=self.size[1] - box.top - box.height)

    def _program(self, format: VideoFormat, by_field: bool) -> gl.Program:
        if (format, by_field) not in self._programs:
            defines = _defines(format, self._video_levels, self._bits, by_field)
            self._programs[format, by_field] = gl.Program("picture.frag", defines)
        return self._programs[format, by_field]

    def _upload(self, picture: Picture, slot: int) -> list[gl.Texture]:
        """A picture that is drawn again, for its other field or another refresh, goes up only once."""
        if (slot, picture.format) not in self._textures:
            self._textures[slot, picture.format] = _textures(picture.format)
        textures, frame = self._textures[slot, picture.format], picture.frame
        if self._uploaded.get(slot) is not picture:
            arrays = frame if len(frame) == 1 else (frame[0], _paired(*frame[1:]))
            for unit, (texture, array) in enumerate(zip(textures, arrays, strict=True)):
                texture.upload(unit, np.ascontiguousarray(array))
            self._uploaded[slot] = picture
        return textures

    def _target(self, *key: int) -> gl.Target:
        stage, width, height = key
        if (stage, width, height) not in self._targets:
            self._targets[stage, width, height] = gl.Target(width, height)
        return self._targets[stage, width, height]


def _textures(format: VideoFormat) -> list[gl.Texture]:
    layout, (rows, columns) = format.pixels.layout, format.stored_shapes[0]
    if layout == "uyvy":
        return [gl.Texture(columns // 4, rows, gl.FOUR_BYTES)]
    if layout == "v210":
        return [gl.Texture(columns, rows, gl.THREE_TENS)]
    single, double = (gl.BYTES, gl.TWO_BYTES) if format.pixels.depth == 8 else (gl.WORDS, gl.TWO_WORDS)
    high, wide = format.chroma_shape
    return [gl.Texture(columns, rows, single), gl.Texture(wide, high, double)]


def _paired(cb: Plane, cr: Plane) -> Plane:
    """Cb and Cr side by side. The shader then needs one fetch in place of two."""
    pairs = cr.astype(f"<u{2 * cr.itemsize}")
    pairs <<= 8 * cr.itemsize
    pairs |= cb
    return pairs


def _defines(format: VideoFormat, video_levels: bool, bits: int, by_field: bool) -> dict[str, str]:
    """The constants of picture.frag. One program for each format runs far faster than a general one."""
    pixels = format.pixels
    equations = screen_equations(format, video_levels, bits)
    equations[:, :3] *= 255 if pixels.depth == 8 else 1023 if pixels.layout == "v210" else 65535
    flags = {
        pixels.layout.upper(): True,
        "FIELD_CHROMA": has_field_chroma(format),
        "BY_FIELD": by_field,
    }
    return {
        "SIZE": f"vec2({format.width}, {format.height})",
        "CHROMA_SIZE": f"vec2{format.chroma_shape[::-1]}",
        "STEP": f"vec2({pixels.across}, {pixels.down})",
        "SITE": f"vec2{chroma_site(format)}",
        "EQUATIONS": f"mat4x3({', '.join(f'{value:.9e}' for value in equations.T.flat)})",
        **{name: "" for name, holds in flags.items() if holds},
    }
