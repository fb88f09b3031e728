"""Finding, setting up and checking the room's sliders and its announcements."""

import os
import re
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from midgrey import clock, limits
from midgrey.devices import assignment
from midgrey.devices.assignment import name_of, names_of
from midgrey.devices.kinds import KINDS, back_end
from midgrey.devices.raw import Found
from midgrey.devices.rig import SliderRig, discover, match
from midgrey.errors import MidgreyError, suggestion
from midgrey.room.settings import Room, SliderSettings, SoundSettings, default_room_path, load_room
from midgrey.study.logs import SeatLetter
from midgrey.study.timeline import Timeline
from midgrey.study.viewers import Viewer
from midgrey.tasks.room.phones import phone_tables, port_fault

_LISTENING = 0.3
_ANSWER = 1.5


@dataclass(frozen=True)
class Listed:
    """One slider device in the list of those that are set up or plugged in."""

    kind: str
    device: str
    description: str
    serial_number: str
    socket: str
    scales: list[str]
    present: bool


@dataclass(frozen=True)
class Answer:
    """One line of a check. A `fault` would spoil a session; a `warning` needs a look."""

    device: str
    scales: list[str]
    fault: str = ""
    warning: str = ""


def list_devices(room: Room) -> tuple[list[Listed], dict[str, str]]:
    """List the room's devices and all others, without opening any.

    Also says why a kind of device could not be looked for.
    """
    present, faults = discover()
    rows, unclaimed = [], list(present)
    for table in (each for each in room.sliders if each.kind in KINDS):
        found = match(table, room, present)
        if found in unclaimed:
            unclaimed.remove(found)
        # On Windows, asking about a port's path would open the port.
        has_path = table.kind == "serial" and not table.usb_id and os.name == "posix"
        by_path = has_path and Path(table.device).is_char_device()
        named = Found(table.kind, table.device, table.usb_id, table.serial_number, table.socket)
        rows.append(_listed(found or named, _names(table), bool(found) or by_path))
    rows += [_listed(Found("phone", each.device), _names(each), True) for each in phone_tables(room)]
    return rows + [_listed(found, [], True) for found in unclaimed], faults


def check_sliders(room: Room) -> list[Answer]:
    """Open each device as a session would, and say whether its sliders answer."""
    wired = [_check(table, room) for table in room.sliders if table.kind in KINDS and table.seat_letters]
    return wired + [Answer(each.label, _names(each), fault=port_fault(each)) for each in phone_tables(room)]


def check_announcements(room: Room, language: str, timeline: Timeline) -> list[Answer]:
    """Prepare the speech and open the output as a session would, without a sound."""
    if not room.sound.announce:
        return []
    from midgrey.sound.announcer import Announcer

    announcer = Announcer(room.sound, language, timeline)
    try:
        announcer.start()
        return [Answer("Announcements", [], warning=" ".join(announcer.alarms()))]
    except MidgreyError as error:
        return [Answer("Announcements", [], fault=str(error))]
    finally:
        announcer.stop()


def say_sample(sound: SoundSettings, language: str) -> None:
    """Announce a first trial, so that the operator can set the volume."""
    from midgrey.sound.announcer import Announcer
    from midgrey.study.languages import languages

    if language not in languages():
        raise MidgreyError(
            f"There is no language {language!r}. {suggestion(language, languages())}", "language"
        )
    announcer = Announcer(sound, language, ())
    try:
        announcer.say_aloud(["1\nA", "B"])
    finally:
        announcer.stop()


def sound_outputs() -> list[str]:
    """The names of this computer's sound outputs."""
    from midgrey.sound.cards import sound_devices

    return [str(each) for each in sound_devices("output")]


def room_to_set_up(path: Path | None) -> Room:
    """Load the room's settings from a file that may not exist yet."""
    return load_room(path) if (path or default_room_path()).exists() else Room()


def named_device(text: str) -> Found:
    """The device that a name such as "serial:/dev/ttyS0" or "tone:Scarlett" stands for.

    Such devices are opened only on request.
    """
    kind, _, name = text.partition(":")
    if kind not in KINDS or not name:
        raise MidgreyError(
            f"{text!r} names no device. Write it like serial:COM1, with one of {', '.join(KINDS)}."
        )
    present, _ = discover([kind])
    return next((each for each in present if each.device == name), Found(kind, name))


def parse_seats(text: str) -> list[int]:
    """Read seat numbers from text such as "1-6" or "2,5"."""
    seats: list[int] = []
    for part in text.split(","):
        span = re.fullmatch(r"\s*([0-9]{1,4})\s*(?:[-–]\s*([0-9]{1,4})\s*)?", part)
        if not span or not 1 <= int(span[1]) <= int(span[2] or span[1]) <= limits.SEATS:
            raise MidgreyError(
                f"{text!r} is not a list of seats. Write it like 1-6 or 2,5, from 1 to {limits.SEATS}.",
                "seats",
            )
        seats += range(int(span[1]), int(span[2] or span[1]) + 1)
    return list(dict.fromkeys(seats))


def likely_seats(room: Room, viewers: Iterable[Viewer]) -> str:
    """The seats that have sliders or viewers, less those on paper or phones, as `parse_seats` reads them."""
    seats = {seat for table in room.sliders for seat, _ in table.seat_letters.values()} | {
        each.seat for each in viewers
    }
    ordered = sorted(seats - {*room.paper, *room.phone_seats}) or [1]
    runs = (
        [seat for _, seat in run] for _, run in groupby(enumerate(ordered), lambda each: each[1] - each[0])
    )
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def begin_assignment(rig: SliderRig, room: Room, seats: Sequence[int], letters: str) -> assignment.Assignment:
    """Start assigning sliders to these seats. Raises if a seat votes on paper or there is no slider."""
    if on_paper := [seat for seat in seats if seat in room.paper]:
        raise MidgreyError(
            f"Seat {on_paper[0]} votes on paper. Leave it out, or take it off the room's paper seats.",
            "seats",
        )
    if on_phones := [seat for seat in seats if seat in room.phone_seats]:
        raise MidgreyError(
            f"Seat {on_phones[0]} votes on a phone. Leave it out, or take its phone off.", "seats"
        )
    if not any(device.slider for device in rig.devices):
        faults = [device.fault for device in rig.devices if device.fault]
        raise MidgreyError(" ".join(faults) or "No slider device was found. Plug one in, and look again.")
    return assignment.Assignment(rig, [(seat, letter) for seat in seats for letter in letters])


def seat_letters_of(rig: SliderRig, seats: Iterable[int] | None = None) -> list[SeatLetter]:
    """The assigned sliders of these seats, or of all."""
    wanted = None if seats is None else set(seats)
    seat_letters = [seat_letter for seat_letter in rig.places() if wanted is None or seat_letter[0] in wanted]
    if not seat_letters:
        raise MidgreyError("No slider is assigned to those seats. Assign the sliders first.", "seats")
    return seat_letters


def tables_of(rig: SliderRig) -> list[SliderSettings]:
    """The rig's assignments and calibrations, for `save_sliders`."""
    return [device.settings for device in rig.devices if device.settings.seat_letters]


def finish_calibration(
    rig: SliderRig, bottoms: dict[SeatLetter, float], tops: dict[SeatLetter, float]
) -> tuple[str, str]:
    """Calibrate each slider that travelled. Gives what was done, and what was wrong with the others."""
    still = assignment.calibrate(rig, bottoms, tops)
    done = [seat_letter for seat_letter in tops if seat_letter not in still]
    inverted = [seat_letter for seat_letter in done if tops[seat_letter] < bottoms[seat_letter]]
    readings = "; ".join(f"{name_of(each)} read {bottoms[each]:g} and {tops[each]:g}" for each in still)
    news = f"Calibrated {names_of(done)}." if done else ""
    if inverted:
        news += f" Mounted upside down, which is allowed for: {names_of(inverted)}."
    fault = (
        f"No travel between the bottom and the top: {readings}. The earlier calibration stands there. "
        "Move each slider all the way, and calibrate again."
    )
    return news, fault if still else ""


class RigKeeper:
    """Opens and closes a rig on any thread. Of several requests, the last one made stands."""

    def __init__(self) -> None:
        self._lock, self._latest = threading.Lock(), object()
        self._rig: SliderRig | None = None

    def request(self, room: Room | None, extra: Sequence[Found] = ()) -> Callable[[], SliderRig | None]:
        """The work that opens this room's rig, or with None lets go of every device."""
        self._latest = turn = object()

        def work() -> SliderRig | None:
            with self._lock:
                if turn is self._latest:
                    old, self._rig = self._rig, None
                    if old:
                        old.close()
                    self._rig = SliderRig(room, extra) if room else None
                return self._rig

        return work


def _check(table: SliderSettings, room: Room) -> Answer:
    slider = None
    try:
        slider = back_end(table.kind)(table, room, None)
        slider.start()
        started = clock.now()
        while (waited := clock.now() - started) < _ANSWER:
            slider.poll(clock.now())
            silent = [
                name_of(seat_letter)
                for index, seat_letter in table.seat_letters.items()
                if index not in slider.raw()
            ]
            if waited > _LISTENING and (slider.lost() or not silent):
                break
            time.sleep(0.02)
        alarms = " ".join(slider.alarms())
        if slider.lost():
            return Answer(table.label, _names(table), fault=alarms)
        if silent and not alarms:
            alarms = f"{table.label}: it is connected, but only moving {', '.join(silent)} will show where they stand."
        return Answer(table.label, _names(table), warning=alarms)
    except MidgreyError as error:
        return Answer(table.label, _names(table), fault=str(error))
    finally:
        if slider:
            slider.stop()


def _names(table: SliderSettings) -> list[str]:
    return [name for name in table.channels if name]


def _listed(found: Found, names: list[str], present: bool) -> Listed:
    return Listed(
        found.kind, found.device, found.description, found.serial_number, found.socket, names, present
    )
