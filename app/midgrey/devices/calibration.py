"""From a device's own numbers to the scale of 0 to 100."""

from dataclasses import dataclass

from midgrey.errors import MidgreyError
from midgrey.room.settings import SliderSettings


@dataclass(frozen=True, slots=True)
class Calibration:
    """The raw readings at Bad and at Excellent. A slider mounted upside down has the greater one first."""

    bottom: float
    top: float

    def position(self, raw: float) -> float:
        """Points up the scale, which lie outside 0 to 100 where the reading is beyond an end."""
        return 100 * (raw - self.bottom) / (self.top - self.bottom)


def calibration_of(settings: SliderSettings, index: int, usual: Calibration) -> Calibration:
    """A channel's calibration, with the device's usual ends where room.toml gives none."""
    bottom, top = settings.ends(index)
    found = Calibration(usual.bottom if bottom is None else bottom, usual.top if top is None else top)
    if found.bottom == found.top:
        raise MidgreyError(
            f"{settings.label}: slider {settings.channels[index]} has no travel: its bottom and top are both "
            f"{found.top:g}. Give both in room.toml.",
            "sliders.top",
        )
    return found
