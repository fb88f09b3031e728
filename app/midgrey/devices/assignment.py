"""Assigning a slider by moving it, and calibrating it by moving it to both ends."""

from collections.abc import Iterable, Sequence
from typing import Any

from midgrey.devices.rig import Device, SliderRig
from midgrey.errors import MidgreyError
from midgrey.room.settings import SliderSettings
from midgrey.study.logs import SeatLetter

Place = tuple[Device, int]

_SWEEP = 0.3
"""The share of a device's full scale by which a slider must move to be picked out."""
_LEAST_TRAVEL = 0.1


def name_of(seat_letter: SeatLetter) -> str:
    """A slider's seat and letter as one word, such as 1A."""
    return f"{seat_letter[0]}{seat_letter[1]}"


def names_of(seat_letters: Iterable[SeatLetter]) -> str:
    """Several sliders' seats and letters as a list, such as "1A, 1B"."""
    return ", ".join(map(name_of, seat_letters))


class Assignment:
    """Finds out which slider is whose, by asking for one after another to be moved.

    Call `look` some 30 times a second until `wanted` is None.
    """

    def __init__(self, rig: SliderRig, seat_letters: Sequence[SeatLetter]) -> None:
        self._rig, self._queue = rig, list(seat_letters)
        self.assigned: dict[Place, SeatLetter] = {}
        self.hint = ""
        """Why a movement was not taken."""
        self._extremes: dict[Place, tuple[float, float]] = {}

    @property
    def wanted(self) -> SeatLetter | None:
        return self._queue[0] if self._queue else None

    @property
    def request(self) -> str:
        seat, letter = self._queue[0]
        return f"Move the {letter} slider of seat {seat} from end to end."

    def skip(self) -> None:
        del self._queue[0]
        self._extremes, self.hint = {}, ""

    def look(self) -> str:
        """Give the wanted seat and letter to a slider that has moved, if one has, and say so."""
        sweeps = self._sweeps()
        if not any(sweep >= _SWEEP for sweep in sweeps.values()):
            return ""
        self._extremes = {}
        place, *others = sorted((p for p in sweeps if sweeps[p] >= _SWEEP / 2), key=lambda p: -sweeps[p])
        if place in self.assigned:
            self.hint = f"That slider is already {name_of(self.assigned[place])}. Move another."
        elif others:
            names = " and ".join(device.channel_name(index) for device, index in (place, others[0]))
            self.hint = (
                f"Two moved at once: {names}. Move one only. If an input has no slider, wire it to ground."
            )
        else:
            return self._take(place, self._queue[0])
        return ""

    def _sweeps(self) -> dict[Place, float]:
        latest = next(reversed(self.assigned), None)  # a hand may still be on it
        sweeps = {}
        for device in self._rig.devices:
            for index, raw in device.raw().items():
                if (place := (device, index)) != latest:
                    low, high = self._extremes.get(place, (raw, raw))
                    self._extremes[place] = low, high = min(low, raw), max(high, raw)
                    sweeps[place] = (high - low) / device.full_scale(index)
        return sweeps

    def _take(self, place: Place, seat_letter: SeatLetter) -> str:
        device, index = place
        before = device.settings.seat_letters.get(index, seat_letter)
        unassign(self._rig, [seat_letter])
        _set_channel(device, index, name_of(seat_letter))
        self.assigned[place] = seat_letter
        self.skip()
        orphan = f" It was {name_of(before)}, which now has no slider." if before != seat_letter else ""
        return f"{name_of(seat_letter)} is {device.channel_name(index)}.{orphan}"


def unassign(rig: SliderRig, seat_letters: Iterable[SeatLetter]) -> None:
    """Take these seats and letters off whichever devices have them."""
    names = set(map(name_of, seat_letters))
    for device in rig.devices:
        _change(device, channels=["" if name in names else name for name in device.settings.channels])


def read_end(rig: SliderRig, seat_letters: Iterable[SeatLetter]) -> dict[SeatLetter, float]:
    """The raw readings of sliders that have been moved to one end."""
    places = rig.places()
    readings = {
        seat_letter: places[seat_letter][0].raw().get(places[seat_letter][1]) for seat_letter in seat_letters
    }
    if silent := [seat_letter for seat_letter, raw in readings.items() if raw is None]:
        faults = dict.fromkeys(filter(None, (places[seat_letter][0].fault for seat_letter in silent)))
        fix = " ".join(faults) or "Move it away from the end and back: some are silent until they move."
        raise MidgreyError(f"No reading from slider {names_of(silent)}. {fix}")
    return {seat_letter: raw for seat_letter, raw in readings.items() if raw is not None}


def calibrate(
    rig: SliderRig, bottoms: dict[SeatLetter, float], tops: dict[SeatLetter, float]
) -> list[SeatLetter]:
    """Calibrate each slider that travelled, and return the others, which keep the ends they had."""
    still = []
    for seat_letter, (device, index) in rig.places().items():
        if seat_letter not in tops or not device.slider:
            continue
        if abs(tops[seat_letter] - bottoms[seat_letter]) < _LEAST_TRAVEL * device.full_scale(index):
            still.append(seat_letter)
            continue
        bottom, top = _ends(device, len(device.settings.channels))
        bottom[index], top[index] = round(bottoms[seat_letter], 5), round(tops[seat_letter], 5)
        _change(device, bottom=bottom, top=top)
    return still


def _set_channel(device: Device, index: int, name: str) -> None:
    assert device.slider
    settings = device.settings
    channels = [*settings.channels, *[""] * (index + 1 - len(settings.channels))]
    channels[index] = name
    changes: dict[str, Any] = {"channels": channels, "controls": device.slider.controls()[: len(channels)]}
    if isinstance(settings.bottom, tuple) or isinstance(settings.top, tuple):
        changes["bottom"], changes["top"] = _ends(device, len(channels))
    if device.found:
        changes |= device.found.settings().model_dump(exclude_defaults=True, exclude={"channels"})
    _change(device, **changes)


def _ends(device: Device, count: int) -> tuple[list[float], list[float]]:
    """The bottom and the top of each of so many channels."""
    assert device.slider
    bottoms, tops = [], []
    for index in range(count):
        (bottom, top), usual = device.settings.ends(index), device.slider.usual(index)
        bottoms.append(usual.bottom if bottom is None else bottom)
        tops.append(usual.top if top is None else top)
    return bottoms, tops


def _change(device: Device, /, **keys: Any) -> None:
    device.settings = SliderSettings.model_validate(device.settings.model_dump() | keys)
