"""Keeping the screen on while nobody touches the mouse."""

import ctypes
import os
import threading
from collections.abc import Callable
from contextlib import suppress

_NUDGE_SECONDS = 20


def keep_awake() -> Callable[[], None]:
    """Hold off the screen saver and sleep until the returned function is called."""
    done = threading.Event()
    threading.Thread(target=_hold, args=(done,), name="awake", daemon=True).start()
    return done.set


def _hold(done: threading.Event) -> None:
    _reset_x11_idle_time()
    if done.wait(_NUDGE_SECONDS):  # no saver is that quick, and a short clip is spared the import
        return
    from wakepy import keep

    with keep.presenting(on_fail="pass"):
        while not done.is_set():
            _reset_x11_idle_time()
            done.wait(_NUDGE_SECONDS)


def _reset_x11_idle_time() -> None:
    """A bare X server blanks by itself, and has no desktop service that wakepy could ask."""
    with suppress(OSError):
        x11 = ctypes.CDLL("libX11.so.6")
        x11.XOpenDisplay.restype = ctypes.c_void_p
        if os.environ.get("DISPLAY") and (connection := x11.XOpenDisplay(None)):
            x11.XResetScreenSaver(ctypes.c_void_p(connection))
            x11.XCloseDisplay(ctypes.c_void_p(connection))
