"""Which slider was on each input of a recorded capture, and how it is calibrated."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from midgrey.devices.tone.tracks import travels_of
from midgrey.errors import MidgreyError
from midgrey.room.settings import Room, SliderSettings
from midgrey.tape.calibration import read_calibration
from midgrey.tape.decoding import match_channels
from midgrey.tape.survey import Survey
from midgrey.tape.tones import Travel


@dataclass(frozen=True)
class Wiring:
    """The seat, scale and calibration of the slider on each input of a capture."""

    settings: SliderSettings
    travels: dict[int, Travel]
    warnings: list[str]

    def __str__(self) -> str:
        return ", ".join(
            f"{seat}{letter} on input {c + 1} from {self.travels[c].bottom:.4f} to {self.travels[c].top:.4f}"
            for c, (seat, letter) in self.settings.seat_letters.items()
        )

    def describe(self) -> dict[str, Any]:
        """Describe the wiring as a live tone slider describes itself, with the calibration that was used."""
        ends = [self.travels.get(channel, Travel(0, 0)) for channel in range(len(self.settings.channels))]
        keys = self.settings.model_dump(mode="json", exclude_defaults=True)
        return keys | {"bottom": [each.bottom for each in ends], "top": [each.top for each in ends]}


def wiring_of(
    found: Survey, letters: str, device: Mapping[str, Any], calibration: Path | None, channels: str | None
) -> Wiring:
    """Work out which slider was on each input of a capture.

    `device` is a [[sliders]] table, and may be empty. Without `channels`, sliders then fill the seats in
    turn.
    """
    path, count = found.recording.path, found.recording.channels
    keys = {key: value for key, value in device.items() if key in SliderSettings.model_fields}
    travels, warnings = dict[int, Travel](), list[str]()
    if calibration:
        recorded = read_calibration(calibration)
        travels, remarks = match_channels(found, recorded)
        warnings = [*recorded.warnings, *remarks]
        keys |= {"bottom": None, "top": None}
    elif not keys:
        raise MidgreyError(f"{path}: the room has no calibrated tone sliders. Give --calibration.")
    if channels is not None:
        keys["channels"] = [each.strip() for each in channels.split(",")]
    elif "channels" not in keys:
        inputs = [channel for channel in range(count) if channel != found.code_channel]
        names = {
            c: f"{n // len(letters) + 1}{letters[n % len(letters)]}"
            for n, c in enumerate(inputs)
            if c in travels
        }
        keys["channels"] = [names.get(channel, "") for channel in range(count)]
    try:
        (settings,) = Room.model_validate({"sliders": [keys | {"kind": "tone"}]}).sliders
    except ValidationError:
        raise MidgreyError(
            f"{channels!r} is no list of channels. Give each input's seat and scale in turn, like 1A,,2A."
        ) from None
    for channel, (seat, letter) in settings.seat_letters.items():
        slider = f"slider {seat}{letter} should be on input {channel + 1}"
        if channel >= count:
            raise MidgreyError(f"{path}: it has too few channels: {count}, and {slider}. Give --channels.")
        if channel == found.code_channel:
            raise MidgreyError(
                f"{path}: {slider}, which holds time code. The channels are swapped: give --channels."
            )
        if calibration and channel not in travels:
            raise MidgreyError(
                f"{calibration}: {slider}, which has no tone. Calibrate it, or give --channels."
            )
    return Wiring(settings, travels if calibration else travels_of(settings), warnings)
