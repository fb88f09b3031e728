"""What finding, assigning and calibrating ask of a physical device."""

from dataclasses import dataclass
from pathlib import Path

from midgrey.devices.base import Slider
from midgrey.devices.calibration import Calibration
from midgrey.room.settings import Room, SliderSettings


@dataclass(frozen=True)
class Found:
    """A device that is plugged in. Its first five fields are keys of a [[sliders]] table."""

    kind: str
    device: str
    usb_id: str = ""
    serial_number: str = ""
    socket: str = ""
    description: str = ""
    likely: bool = True
    """Worth opening unasked, as a microphone or a modem's port is not."""

    def settings(self) -> SliderSettings:
        """Its table, with no channel assigned."""
        keys = ("kind", "device", "usb_id", "serial_number", "socket")
        return SliderSettings.model_validate({key: getattr(self, key) for key in keys} | {"channels": ()})


class RawSlider(Slider):
    """A device with numbered channels. It must also start with none of them assigned."""

    def __init__(self, settings: SliderSettings, room: Room, folder: Path | None = None) -> None:
        self.settings = settings
        self.scales = frozenset(settings.seat_letters.values())

    @staticmethod
    def find() -> list[Found]:
        """The devices of this kind, or `MidgreyError` where its library is missing."""
        raise NotImplementedError

    def raw(self) -> dict[int, float]:
        """The latest reading of every channel that has one, assigned or not, by index from 0.

        They are in the units of `bottom` and `top`. It does not wait, and is empty while the device is lost.
        """
        raise NotImplementedError

    def usual(self, index: int) -> Calibration:
        """A channel's ends until it is calibrated. Their distance also tells a movement from noise."""
        raise NotImplementedError

    def controls(self) -> tuple[str, ...]:
        """The key `controls`, for a device whose channels have no order of their own."""
        return ()
