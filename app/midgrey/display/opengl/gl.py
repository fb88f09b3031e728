"""The few OpenGL objects that drawing needs. A context must be current."""

import ctypes
import importlib
from types import SimpleNamespace
from typing import Any, NamedTuple

import OpenGL

from midgrey.display.geometry import Box
from midgrey.errors import MidgreyError
from midgrey.files import resource

OpenGL.ERROR_CHECKING = OpenGL.ERROR_LOGGING = False  # `check` asks once a frame instead of once a call

# The bare C functions: `OpenGL.GL`, which wraps every version, takes four times as long to load.
GL = SimpleNamespace()
for _version in ("1_0", "1_1", "1_2", "1_3", "2_0", "3_0"):
    vars(GL).update(vars(importlib.import_module(f"OpenGL.raw.GL.VERSION.GL_{_version}")))


class Texels(NamedTuple):
    """How an array goes up into a texture."""

    internal: int
    channels: int
    type: int


BYTES = Texels(GL.GL_R8, GL.GL_RED, GL.GL_UNSIGNED_BYTE)
WORDS = Texels(GL.GL_R16, GL.GL_RED, GL.GL_UNSIGNED_SHORT)
TWO_BYTES = Texels(GL.GL_RG8, GL.GL_RG, GL.GL_UNSIGNED_BYTE)
TWO_WORDS = Texels(GL.GL_RG16, GL.GL_RG, GL.GL_UNSIGNED_SHORT)
FOUR_BYTES = Texels(GL.GL_RGBA8, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE)
THREE_TENS = Texels(GL.GL_RGB10_A2, GL.GL_RGBA, GL.GL_UNSIGNED_INT_2_10_10_10_REV)
FLOATS = Texels(GL.GL_RGBA32F, GL.GL_RGBA, GL.GL_FLOAT)


class Texture:
    """A two-dimensional OpenGL texture of a fixed size."""

    def __init__(self, width: int, height: int, texels: Texels) -> None:
        self.width, self.height, self._texels = width, height, texels
        self.name = generated(GL.glGenTextures)
        self.bind(0)
        GL.glTexImage2D(
            GL.GL_TEXTURE_2D, 0, texels.internal, width, height, 0, texels.channels, texels.type, None
        )
        for key in (GL.GL_TEXTURE_MIN_FILTER, GL.GL_TEXTURE_MAG_FILTER):
            GL.glTexParameteri(GL.GL_TEXTURE_2D, key, GL.GL_NEAREST)
        for key in (GL.GL_TEXTURE_WRAP_S, GL.GL_TEXTURE_WRAP_T):
            GL.glTexParameteri(GL.GL_TEXTURE_2D, key, GL.GL_CLAMP_TO_EDGE)

    def bind(self, unit: int) -> None:
        GL.glActiveTexture(GL.GL_TEXTURE0 + unit)
        GL.glBindTexture(GL.GL_TEXTURE_2D, self.name)

    def upload(self, unit: int, array: Any) -> None:
        """Copy an array, which must be contiguous, into the texture."""
        self.bind(unit)
        _, channels, type = self._texels
        data = ctypes.c_void_p(array.ctypes.data)
        GL.glTexSubImage2D(GL.GL_TEXTURE_2D, 0, 0, 0, self.width, self.height, channels, type, data)

    def delete(self) -> None:
        GL.glDeleteTextures(1, (ctypes.c_uint * 1)(self.name))


class Target:
    """A texture to draw into, which keeps values beyond black and white."""

    def __init__(self, width: int, height: int) -> None:
        self.texture, self.name = Texture(width, height, FLOATS), generated(GL.glGenFramebuffers)
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, self.name)
        GL.glFramebufferTexture2D(
            GL.GL_FRAMEBUFFER, GL.GL_COLOR_ATTACHMENT0, GL.GL_TEXTURE_2D, self.texture.name, 0
        )


class Program:
    """A fragment shader, compiled and linked with the shared vertex shader."""

    def __init__(self, fragment: str, defines: dict[str, str] | None = None) -> None:
        head = "#version 330 core\n" + "".join(
            f"#define {key} {value}\n" for key, value in (defines or {}).items()
        )
        self._name = GL.glCreateProgram()
        for kind, file in ((GL.GL_VERTEX_SHADER, "cover.vert"), (GL.GL_FRAGMENT_SHADER, fragment)):
            GL.glAttachShader(self._name, _compiled(kind, head, file))
        _link(self._name, fragment)
        GL.glUseProgram(self._name)
        for unit in range(2):
            GL.glUniform1i(GL.glGetUniformLocation(self._name, b"plane%d" % unit), unit)
        self._places = {
            name: GL.glGetUniformLocation(self._name, name.encode())
            for name in ("area", "corner", "field", "axis", "ratio")
        }

    def draw(self, area: Box, **uniforms: float | tuple[float, float]) -> None:
        """Cover an area whose `top` counts up from the bottom, as OpenGL has it."""
        GL.glUseProgram(self._name)
        for name, value in uniforms.items():
            if isinstance(value, tuple):
                GL.glUniform2f(self._places[name], *value)
            elif isinstance(value, int):
                GL.glUniform1i(self._places[name], value)
            else:
                GL.glUniform1f(self._places[name], value)
        GL.glUniform4f(self._places["area"], *area)
        GL.glViewport(*area)
        GL.glDrawArrays(GL.GL_TRIANGLES, 0, 3)


def generated(generate: Any) -> int:
    """The name of one new object from a glGen function."""
    names = (ctypes.c_uint * 1)()
    generate(1, names)
    return int(names[0])


def renderer() -> str:
    return ctypes.string_at(GL.glGetString(GL.GL_RENDERER)).decode(errors="replace")


def window_bits() -> int:
    """The bits a colour of the window's own buffer, which must be the one bound, or 0 if the driver won't say."""
    bits = (ctypes.c_int * 1)()
    GL.glGetFramebufferAttachmentParameteriv(
        GL.GL_FRAMEBUFFER, GL.GL_BACK_LEFT, GL.GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE, bits
    )
    return 0 if GL.glGetError() else int(bits[0])


def check() -> None:
    if error := GL.glGetError():
        raise MidgreyError(
            f"The graphics driver failed to draw (OpenGL error {error:#x}). It may be out of memory for a "
            "picture this large. Close other programs, or update the driver."
        )


def _link(program: int, file: str) -> None:
    done = (ctypes.c_int * 1)()
    GL.glLinkProgram(program)
    GL.glGetProgramiv(program, GL.GL_LINK_STATUS, done)
    if not done[0]:
        log = ctypes.create_string_buffer(1000)
        GL.glGetProgramInfoLog(program, len(log), None, log)
        raise MidgreyError(
            f"The graphics driver could not link {file}: {log.value.decode(errors='replace')}. Update it."
        )


def _compiled(kind: int, head: str, file: str) -> int:
    shader, done = int(GL.glCreateShader(kind)), (ctypes.c_int * 1)()
    text = ctypes.create_string_buffer(head.encode() + resource("shaders", file).read_bytes())
    GL.glShaderSource(shader, 1, ctypes.pointer(ctypes.cast(text, ctypes.POINTER(ctypes.c_char))), None)
    GL.glCompileShader(shader)
    GL.glGetShaderiv(shader, GL.GL_COMPILE_STATUS, done)
    if not done[0]:
        log = ctypes.create_string_buffer(1000)
        GL.glGetShaderInfoLog(shader, len(log), None, log)
        raise MidgreyError(
            f"The graphics driver refused {file}: {log.value.decode(errors='replace')}. Update it."
        )
    return shader
