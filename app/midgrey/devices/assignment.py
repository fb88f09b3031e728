"""Assigning a slider by moving it, and calibrating it by moving it to both ends."""

from collections.abc import Iterable, Sequence
from typing import Any

from midgrey.devices.rig import Device, Scale, SliderRig
from midgrey.errors import MidgreyError
from midgrey.room.settings import SliderSettings

Place = tuple[Device, int]

_SWEEP = 0.3
"""The share of a device's full scale by which a slider must move to be picked out."""
_LEAST_TRAVEL = 0.1


def name_of(scale: Scale) -> str:
    """A slider's seat and letter as one word, such as 1A."""
    return f"{scale[0]}{scale[1]}"


def names_of(scales: Iterable[Scale]) -> str:
    """Several sliders' seats and letters as a list, such as "1A, 1B"."""
    return ", ".join(map(name_of, scales))


class Assignment:
    """Finds out which slider is whose, by asking for one after another to be moved.

    Call `look` some 30 times a second until `wanted` is None.
    """

    def __init__(self, rig: SliderRig, scales: Sequence[Scale]) -> None:
        self._rig, self._queue = rig, list(scales)
        self.assigned: dict[Place, Scale] = {}
        self.hint = ""
        """Why a movement was not taken."""
        self._extremes: dict[Place, tuple[float, float]] = {}

    @property
    def wanted(self) -> Scale | None:
        return self._queue[0] if self._queue else None

    @property
    def request(self) -> str:
        seat, scale = self._queue[0]
        return f"Move the {scale} slider of seat {seat} from end to end."

    def skip(self) -> None:
        del self._queue[0]
        self._extremes, self.hint = {}, ""

    def look(self) -> str:
        """Give the wanted scale to a slider that has moved, if one has, and say so."""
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

    def _take(self, place: Place, scale: Scale) -> str:
        device, index = place
        before = device.settings.scales.get(index, scale)
        unassign(self._rig, [scale])
        _set_channel(device, index, name_of(scale))
        self.assigned[place] = scale
        self.skip()
        orphan = f" It was {name_of(before)}, which now has no slider." if before != scale else ""
        return f"{name_of(scale)} is {device.channel_name(index)}.{orphan}"


def unassign(rig: SliderRig, scales: Iterable[Scale]) -> None:
    """Take these seats and letters off whichever devices have them."""
    names = set(map(name_of, scales))
    for device in rig.devices:
        _change(device, channels=["" if name in names else name for name in device.settings.channels])


def read_end(rig: SliderRig, scales: Iterable[Scale]) -> dict[Scale, float]:
    """The raw readings of sliders that have been moved to one end."""
    places = rig.places()
    readings = {scale: places[scale][0].raw().get(places[scale][1]) for scale in scales}
    if silent := [scale for scale, raw in readings.items() if raw is None]:
        faults = dict.fromkeys(filter(None, (places[scale][0].fault for scale in silent)))
        fix = " ".join(faults) or "Move it away from the end and back: some are silent until they move."
        raise MidgreyError(f"No reading from slider {names_of(silent)}. {fix}")
    return {scale: raw for scale, raw in readings.items() if raw is not None}


def calibrate(rig: SliderRig, bottoms: dict[Scale, float], tops: dict[Scale, float]) -> list[Scale]:
    """Calibrate each slider that travelled, and return the others, which keep the ends they had."""
    still = []
    for scale, (device, index) in rig.places().items():
        if scale not in tops or not device.slider:
            continue
        if abs(tops[scale] - bottoms[scale]) < _LEAST_TRAVEL * device.full_scale(index):
            still.append(scale)
            continue
        bottom, top = _ends(device, len(device.settings.channels))
        bottom[index], top[index] = round(bottoms[scale], 5), round(tops[scale], 5)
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
