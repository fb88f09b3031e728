"""The room's devices and any others plugged in, held open so that they can be watched and set up."""

import threading
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Self

from midgrey import clock
from midgrey.devices.calibration import calibration_of
from midgrey.devices.identity import Identity
from midgrey.devices.kinds import KINDS, back_end
from midgrey.devices.raw import Found, RawSlider
from midgrey.errors import MidgreyError
from midgrey.room.settings import Room, SliderSettings
from midgrey.study.logs import SeatLetter

_FIRST_READING = 3.5


def discover(kinds: Iterable[str] = KINDS) -> tuple[list[Found], dict[str, str]]:
    """The devices present, and for each kind that could not be looked for, the cause and the fix."""
    present, faults = [], {}
    for kind in kinds:
        try:
            present += back_end(kind).find()
        except MidgreyError as error:
            faults[kind] = str(error)
    return present, faults


def match(settings: SliderSettings, room: Room, present: Sequence[Found]) -> Found | None:
    """The device that a table means, where that is beyond doubt."""
    with suppress(MidgreyError):
        return Identity(settings, room).choose(present)
    return None


@dataclass(eq=False)
class Device:
    """One device of the rig: its settings, and its open slider or the reason why it has none."""

    settings: SliderSettings
    found: Found | None = None
    slider: RawSlider | None = None
    refusal: str = ""
    _largest: dict[float, float] = field(default_factory=dict)

    @property
    def fault(self) -> str:
        return " ".join(self.slider.alarms()) if self.slider else self.refusal

    def raw(self) -> dict[int, float]:
        return self.slider.raw() if self.slider else {}

    def position(self, index: int) -> float | None:
        raw = self.raw().get(index)
        if raw is None or not self.slider:
            return None
        with suppress(MidgreyError):
            return min(
                100.0, max(0.0, calibration_of(self.settings, index, self.slider.usual(index)).position(raw))
            )
        return None

    def full_scale(self, index: int) -> float:
        """A yardstick for movements. Boxes count to 100, 1023 or 4095, so it goes by what has been seen."""
        assert self.slider
        for each, raw in self.raw().items():
            travel = self._travel(each)
            self._largest[travel] = max(self._largest.get(travel, 0), abs(raw))
        return max(self._travel(index) / 10, self._largest.get(self._travel(index), 0))

    def channel_name(self, index: int) -> str:
        controls = self.slider.controls() if self.slider else self.settings.controls
        return (
            f"{self.settings.label}, {controls[index] if index < len(controls) else f'channel {index + 1}'}"
        )

    def _travel(self, index: int) -> float:
        assert self.slider
        usual = self.slider.usual(index)
        return abs(usual.top - usual.bottom)


class SliderRig:
    """The room's devices and any others plugged in, held open to be watched and set up.

    `devices` has one for each [[sliders]] table, and then the new ones.
    """

    def __init__(self, room: Room, extra: Sequence[Found] = (), look_around: bool = True) -> None:
        kinds = [kind for kind in KINDS if look_around or any(each.kind == kind for each in room.sliders)]
        self.present, self.faults = discover(kinds)
        self.devices = [Device(each, match(each, room, self.present)) for each in room.sliders]
        for found in [*extra, *(each for each in self.present if each.likely and look_around)]:
            if not any(_is(device, found) for device in self.devices):
                self.devices.append(Device(found.settings(), found))
        self._closing = threading.Event()
        self._drain = threading.Thread(target=self._discard_readings, name="slider rig", daemon=True)
        try:
            for device in self.devices:
                if device.settings.kind in KINDS:
                    _open(device, room)
        except BaseException:
            self.close()
            raise
        self._drain.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Let go of every device, so that a session can have them."""
        self._closing.set()
        if self._drain.is_alive():
            self._drain.join()
        for device in self.devices:
            slider, device.slider = device.slider, None
            if slider:
                slider.stop()

    def places(self) -> dict[SeatLetter, tuple[Device, int]]:
        """The device and channel of each physical slider, by seat and letter."""
        physical = (device for device in self.devices if device.settings.kind in KINDS)
        places = {
            seat_letter: (device, index)
            for device in physical
            for index, seat_letter in device.settings.seat_letters.items()
        }
        return dict(sorted(places.items()))

    def positions(self) -> dict[SeatLetter, float | None]:
        return {seat_letter: device.position(index) for seat_letter, (device, index) in self.places().items()}

    def wait_for_readings(self) -> None:
        """Until each device has given a reading or a fault. One that is silent until moved takes the full time."""
        deadline = clock.now() + _FIRST_READING
        while clock.now() < deadline and not all(
            each.raw() or each.fault for each in self.devices if each.slider
        ):
            time.sleep(0.01)

    def _discard_readings(self) -> None:
        while not self._closing.wait(1 / 30):
            for device in self.devices:
                if device.slider:
                    device.slider.poll(clock.now())


def _is(device: Device, found: Found) -> bool:
    named = not (found.socket or found.serial_number) and device.settings.device == found.device
    return device.found == found or (named and device.settings.kind == found.kind)


def _open(device: Device, room: Room) -> None:
    # With no channel assigned, it opens even where its assignment or calibration is what needs mending.
    blank = device.settings.model_copy(update={"channels": ("",) * len(device.settings.channels)})
    slider = None
    try:
        slider = back_end(blank.kind)(blank, room, None)
        slider.start()
        device.slider = slider
    except MidgreyError as error:
        device.refusal = str(error)
        if slider:
            slider.stop()
