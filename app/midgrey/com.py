"""COM, through which Windows' sound and DeckLink drivers are reached.

A thread joins one kind of COM apartment for good. Qt and PortAudio put theirs in a single-threaded one, and
pydecklink needs the multithreaded one, so it gets a thread of its own.
"""

import ctypes
import sys
from concurrent.futures import ThreadPoolExecutor
from typing import Any

_SINGLE_THREADED = 2
_own_thread = ThreadPoolExecutor(1, "COM")  # it starts at its first use


def join_apartment() -> None:
    """Let this thread use COM, in the apartment that it already has, or else in a single-threaded one."""
    if sys.platform == "win32":
        ctypes.windll.ole32.CoInitializeEx(None, _SINGLE_THREADED)


class OnOwnThread:
    """Stands for an object, and makes each use of it on one thread that Qt and PortAudio never touch."""

    def __init__(self, target: Any) -> None:
        self._target = target

    def __getattr__(self, name: str) -> Any:
        found = _own_thread.submit(getattr, self._target, name).result()
        if not callable(found):
            return found
        return lambda *arguments: _own_thread.submit(found, *arguments).result()


def in_own_apartment(target: Any) -> Any:
    """On Windows, `OnOwnThread` of an object that sets up COM for itself. Elsewhere, the object."""
    return OnOwnThread(target) if sys.platform == "win32" else target
