"""Sliders that are the axes of a USB game controller, read through SDL."""

import ctypes
import sys
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

from midgrey.devices.calibration import Calibration
from midgrey.devices.listener import Link, Listener
from midgrey.devices.raw import Found
from midgrey.devices.sockets import usb_place
from midgrey.errors import MidgreyError

T = TypeVar("T")

# macOS delivers HID reports to the run loop of the thread that started SDL, and Windows delivers plugging
# to that thread's message queue. So one thread makes every call, and it is not the picture's.
_SDL_THREAD = ThreadPoolExecutor(1, "SDL")
_HINTS = {
    b"SDL_JOYSTICK_ALLOW_BACKGROUND_EVENTS": b"1",  # whichever window has the focus
    b"SDL_NO_SIGNAL_HANDLERS": b"1",  # Ctrl+C stays Python's
    b"SDL_JOYSTICK_THREAD": b"1",  # Windows: SDL pumps its own plugging messages
    b"SDL_JOYSTICK_RAWINPUT": b"0",  # Windows: that driver needs a message loop that we do not run
    b"SDL_JOYSTICK_MFI": b"0",  # macOS: that driver needs the main thread
    b"SDL_LINUX_JOYSTICK_DEADZONES": b"0",  # no flat spot at the middle of the scale
}
_known: dict[int, Found] = {}
"""By SDL's instance id, since asking for a serial number means opening the board, which is slow."""


def with_sdl(work: Callable[[Any], T]) -> T:
    """Run `work` on SDL's thread, with the started library as its argument."""
    return _SDL_THREAD.submit(lambda: work(_library())).result()


@cache
def _library() -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):  # it announces which binaries it uses
            import sdl2
    except (ImportError, RuntimeError) as error:
        raise MidgreyError(
            f"Joystick sliders need SDL, which could not be loaded ({error}). "
            "Install it with `pip install pysdl2 pysdl2-dll`."
        ) from error
    for name, value in _HINTS.items():
        sdl2.SDL_SetHint(name, value)
    if sdl2.SDL_InitSubSystem(sdl2.SDL_INIT_JOYSTICK) != 0:
        raise MidgreyError(
            f"SDL could not start its joysticks ({_text(sdl2.SDL_GetError())}). Restart Midgrey."
        )
    sdl2.SDL_JoystickEventState(sdl2.SDL_IGNORE)
    return sdl2


class JoystickSlider(Listener):
    """Sliders that are the axes of a USB game controller."""

    @staticmethod
    def find() -> list[Found]:
        return with_sdl(_present)

    def usual(self, index: int) -> Calibration:
        return Calibration(-32768, 32767)

    def connect(self) -> Link:
        return with_sdl(self._open)

    def _open(self, sdl: Any) -> Link:
        label, present = self.settings.label, _present(sdl)
        found = self.identity.choose(present)
        handle = found and sdl.SDL_JoystickOpen(present.index(found))
        if not found or not handle:
            rule = "If it is plugged in, you lack permission to read it: install 70-midgrey-sliders.rules."
            raise self.identity.absent(label, rule if sys.platform == "linux" else "")
        axes, needed = sdl.SDL_JoystickNumAxes(handle), max(self.settings.seat_letters, default=0) + 1
        if axes < needed:
            sdl.SDL_JoystickClose(handle)
            raise MidgreyError(
                f"{label}: it has {axes} axes, but `channels` needs {needed}. Run `midgrey sliders assign`.",
                "sliders.channels",
            )
        self.identity.remember(found, present)
        return _Board(handle, axes)


class _Board:
    """An open connection to a game controller."""

    def __init__(self, handle: Any, axes: int) -> None:
        self._handle, self._axes = handle, axes
        self._heard: set[int] = set()

    def read(self) -> dict[int, float]:
        return with_sdl(self._read)

    def close(self) -> None:
        with_sdl(lambda sdl: sdl.SDL_JoystickClose(self._handle))

    def _read(self, sdl: Any) -> dict[int, float]:
        sdl.SDL_JoystickUpdate()
        if len(self._heard) < self._axes:  # an axis that has yet to report reads as the middle of the scale
            unused = ctypes.byref(ctypes.c_int16())
            self._heard = {
                i for i in range(self._axes) if sdl.SDL_JoystickGetAxisInitialState(self._handle, i, unused)
            }
        values = {axis: sdl.SDL_JoystickGetAxis(self._handle, axis) for axis in self._heard}
        # Asked last, as SDL centres the axes of a lost board.
        if not sdl.SDL_JoystickGetAttached(self._handle):
            raise OSError("unplugged")
        return values


def _present(sdl: Any) -> list[Found]:
    """In the order of SDL's device indices."""
    sdl.SDL_JoystickUpdate()
    present = []
    for index in range(sdl.SDL_NumJoysticks()):
        instance = sdl.SDL_JoystickGetDeviceInstanceID(index)
        if instance not in _known:
            _known[instance] = _identify(sdl, index)
        present.append(_known[instance])
    return present


def _identify(sdl: Any, index: int) -> Found:
    name, path = _text(sdl.SDL_JoystickNameForIndex(index)), _text(sdl.SDL_JoystickPathForIndex(index))
    serial_number, axes = "", 0
    if handle := sdl.SDL_JoystickOpen(index):
        serial_number, axes = _text(sdl.SDL_JoystickGetSerial(handle)), sdl.SDL_JoystickNumAxes(handle)
        sdl.SDL_JoystickClose(handle)
    socket = path if sys.platform == "win32" else ""  # only there does a path outlast re-plugging
    if path.startswith("/dev/"):
        node = path.rpartition("/")[2]
        socket, usb_serial = usb_place(f"{'hidraw' if node.startswith('hidraw') else 'input'}/{node}")
        serial_number = serial_number or usb_serial
    return Found("joystick", name, "", serial_number, socket, f"{axes} axes", likely=axes > 0)


def _text(value: bytes | None) -> str:
    return (value or b"").decode(errors="replace").strip()
