"""Recognizing a device again, whatever name the system gives it today.

A board is known by its make and its serial number. Boards that share both are known by their sockets.
Where that does not settle it, Midgrey refuses to guess: a guess could put a vote on the wrong viewer.
"""

from collections.abc import Sequence

from midgrey.errors import MidgreyError
from midgrey.sliders.raw import Found
from midgrey.study.room import Room, SliderSettings


class Absent(MidgreyError):
    """The device is not plugged in."""


def alike(one: Found | SliderSettings, other: Found | SliderSettings) -> bool:
    """Whether only their sockets could tell two devices apart."""
    marks = [(each.kind, each.usb_id or each.device, each.serial_number) for each in (one, other)]
    return marks[0] == marks[1]


def candidates(settings: SliderSettings, present: Sequence[Found]) -> list[Found]:
    """The devices that a table could mean, leaving sockets aside. Part of a name will do."""
    present = [each for each in present if each.kind == settings.kind]
    if settings.usb_id:
        named = [each for each in present if each.usb_id == settings.usb_id]
    else:
        named = [each for each in present if each.device == settings.device]
        # A table written by assignment has the whole name, and a port's name is never part of another's.
        if not named and not (settings.socket or (settings.kind == "serial" and settings.device)):
            named = [
                each for each in present if each.likely and settings.device.lower() in each.device.lower()
            ]
    return [each for each in named if settings.serial_number in ("", each.serial_number)]


class Identity:
    """Which of the devices present is the one in a [[sliders]] table."""

    def __init__(self, settings: SliderSettings, room: Room) -> None:
        self._settings = settings
        self._by_socket = any(
            alike(settings, each) and each.socket != settings.socket for each in room.sliders
        )

    def choose(self, present: Sequence[Found]) -> Found | None:
        wanted = self._settings
        found = candidates(wanted, present)
        if wanted.socket and (self._by_socket or len(found) > 1):
            found = [each for each in found if each.socket == wanted.socket]
        if len(found) > 1:
            raise MidgreyError(f"{wanted.label}: {_ambiguity(found)}", "sliders.device")
        return found[0] if found else None

    def remember(self, found: Found, present: Sequence[Found]) -> None:
        """From now on accept this very device only, even if another takes its name while it is unplugged."""
        known = found.settings()
        if known.socket or known.serial_number or known.kind != "serial":
            self._settings = known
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


def _ambiguity(found: Sequence[Found]) -> str:
    if len({(each.device, each.serial_number, each.socket) for each in found}) == len(found):
        names = ", ".join(each.device for each in found)
        return f"{len(found)} devices fit ({names}). Choose by moving, with `midgrey sliders assign`."
    return (
        f"{len(found)} devices are alike, and the system gives neither a serial number nor a socket to tell "
        "them apart. Give each a name or serial number of its own, or unplug all but one."
    )
