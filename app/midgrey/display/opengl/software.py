"""Sparing a machine that draws without a graphics card."""

import ctypes
from collections.abc import Callable
from ctypes import c_char_p, c_int, c_ulong, c_void_p

from midgrey.display.geometry import Box


def area_copier(renderer: str) -> Callable[[Box], None] | None:
    """A swap of one area only, for the current window, where Mesa's software renderer offers it on X11.

    There, clearing and copying the whole screen takes as long as converting an SD picture.
    """
    if not renderer.startswith("llvmpipe"):
        return None
    try:
        glx = ctypes.CDLL("libGL.so.1")
    except OSError:
        return None
    glx.glXGetCurrentDisplay.restype = glx.glXGetProcAddress.restype = c_void_p
    glx.glXGetCurrentDrawable.restype, glx.glXQueryExtensionsString.restype = c_ulong, c_char_p
    display, window = c_void_p(glx.glXGetCurrentDisplay()), glx.glXGetCurrentDrawable()
    if not display or b"GLX_MESA_copy_sub_buffer" not in glx.glXQueryExtensionsString(display, 0):
        return None
    signature = ctypes.CFUNCTYPE(None, c_void_p, c_ulong, c_int, c_int, c_int, c_int)
    copy = signature(glx.glXGetProcAddress(b"glXCopySubBufferMESA"))
    return lambda area: copy(display, window, *area)
