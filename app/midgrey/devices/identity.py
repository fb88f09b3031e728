"""Recognizing a device again, whatever name the system gives it today.

A board is known by its make and its serial number. Boards that share both are known by their sockets.
Where that does not settle it, Midgrey refuses to guess: a guess could put a vote on the wrong viewer.
"""

from collections.abc import Sequence

from midgrey.devices.raw import Found
from midgrey.errors import MidgreyError
from midgrey.room.settings import Room, SliderSettings


class Absent(MidgreyError):
    """Raised when a device is not plugged in."""


def alike(one: Found | SliderSettings, other: Found | SliderSettings) -> bool:
    """Whether only their sockets could tell two devices apart."""
    marks = [(each.kind, each.usb_id or each.device, each.serial_number) for each in (one, other)]
    return marks[0] == marks[1]


class Identity:
    """Picks out, among the devices present, the one that a [[sliders]] table means."""

    def __init__(self, settings: SliderSettings, room: Room) -> None:
        self._settings = settings
        self._by_socket = any(
            alike(settings, each) and each.socket != settings.socket for each in room.sliders
        )
        # A table written by assignment has the whole name, and a port's name is never part of another's.
        self._whole_name = bool(settings.socket or (settings.kind == "serial" and settings.device))
        self._names_taken = {each.device for each in room.sliders if each.kind == settings.kind}

    def choose(self, present: Sequence[Found]) -> Found | None:
        wanted = self._settings
        found = [each for each in self._named(present) if wanted.serial_number in ("", each.serial_number)]
        if wanted.socket and (self._by_socket or len(found) > 1):
            found = [each for each in found if each.socket == wanted.socket]
        if len(found) > 1:
            raise MidgreyError(f"{wanted.label}: {_ambiguity(found)}", "sliders.device")
        return found[0] if found else None

    def remember(self, found: Found, present: Sequence[Found]) -> None:
        """From now on accept this very device only, even if another takes its name while it is unplugged."""
        known = found.settings()
        if known.socket or known.serial_number or known.kind != "serial":
            self._settings, self._whole_name = known, True
        self._by_socket |= sum(alike(found, each) for each in present) > 1

    @property
    def usb_id(self) -> str:
        return self._settings.usb_id

    def advice(self) -> str:
        """How to bring back a device that is away, without a full stop."""
        if self._by_socket and self._settings.socket:
            return f"It has a twin, so plug it into the socket that it had ({self._settings.socket})"
        return "Plug it in"

    def absent(self, label: str, otherwise: str = "") -> Absent:
        fix = f"{self.advice()}, or see what is there with `midgrey sliders`."
        return Absent(f"{label}: it is not plugged in. {fix} {otherwise}".strip(), "sliders.device")

    def _named(self, present: Sequence[Found]) -> list[Found]:
        wanted = self._settings
        present = [each for each in present if each.kind == wanted.kind]
        if wanted.usb_id:
            return [each for each in present if each.usb_id == wanted.usb_id]
        named = [each for each in present if each.device == wanted.device]
        if named or self._whole_name:
            return named
        # Windows calls a second desk "2- nanoKONTROL2", and that one must not stand in for the first.
        free = (
            each
            for each in present
            if each.device not in self._names_taken and (wanted.device or each.likely)
        )
        return [each for each in free if wanted.device.lower() in each.device.lower()]


def _ambiguity(found: Sequence[Found]) -> str:
    if len({(each.device, each.serial_number, each.socket) for each in found}) == len(found):
        names = ", ".join(each.device for each in found)
        return f"{len(found)} devices fit ({names}). Choose by moving, with `midgrey sliders assign`."
    return (
        f"{len(found)} devices are alike, and the system gives neither a serial number nor a socket to tell "
        "them apart. Give each a name or serial number of its own, or unplug all but one."
    )
