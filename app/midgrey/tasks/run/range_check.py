"""Checking a study's clips against the monitor's range and its peak."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from midgrey.display.ranges import wrong_range
from midgrey.errors import MidgreyError
from midgrey.material.light import measure_light
from midgrey.progress import Progress, part
from midgrey.room.monitors import current
from midgrey.room.settings import Room
from midgrey.tasks.run.finding import Finding
from midgrey.video.clip import Clip

_ONE_CODE = 1.01
"""A 10-bit code is about 1% of light, so a clip mastered to the peak may seem this far over it."""


def require_range(room: Room, clips: Sequence[Clip]) -> None:
    """Refuse clips of another range than the one that the room names."""
    if fault := wrong_range(room.display, ((clip.path.name, clip.format) for clip in clips)):
        raise MidgreyError(fault, "display.range")


def check_range(
    room: Room, room_path: Path | None, clips: Sequence[Clip], progress: Progress
) -> Iterator[Finding]:
    """The clips' range, and each HDR clip's light beside the peak of the dimmest verified monitor."""
    require_range(room, clips)
    hdr = [clip for clip in clips if clip.format.hdr]
    peaks = [
        float(each.readings["hdr_peak"])
        for each in current(room_path).values()
        if "hdr_peak" in each.readings
    ]
    if hdr and not peaks:
        yield Finding(
            "Light", "warning", "No monitor's HDR peak has been measured. Use the Calibration page."
        )
    for index, clip in enumerate(hdr):
        light = measure_light(clip, room.display.hlg_peak, part(progress, index, len(hdr)))
        found = f"{clip.path.name} peaks at {light.peak:,.0f} cd/m², with a mean of {light.mean:,.1f}"
        if not peaks:
            yield Finding("Light", "ok", f"{found}.")
        elif light.peak > _ONE_CODE * min(peaks) and clip.format.transfer == "pq":  # HLG fits any peak
            yield Finding(
                "Light", "warning", f"{found}. The monitor gives {min(peaks):,.0f}, and will clip or dim it."
            )
        else:
            yield Finding("Light", "ok", f"{found}. The monitor gives {min(peaks):,.0f}.")
