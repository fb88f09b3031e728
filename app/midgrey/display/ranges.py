"""What a monitor's range asks of the display: which clips suit it, and how grey and text are coded for it."""

from collections.abc import Iterable
from math import log

import numpy as np

from midgrey.errors import MidgreyError
from midgrey.room.settings import DisplaySettings
from midgrey.video.colour import PAGE_TEXT
from midgrey.video.formats import VideoFormat
from midgrey.video.light import Values, grey_signal

HDR_PAGE_GREY = 90
"""Pages for an HDR monitor are painted on this 8-bit grey, which then becomes the room's background."""
_WHERE = "on the Room page, or as range under [display] in room.toml"


def range_of(format: VideoFormat) -> str:
    """The range to which a monitor must be set for this clip: sdr, pq or hlg."""
    return format.transfer if format.hdr else "sdr"


def wrong_range(settings: DisplaySettings, named: Iterable[tuple[str, VideoFormat]]) -> str | None:
    """Why the monitor would show some of these clips wrongly. A room that names no range refuses none."""
    wrong = {
        name: range_of(format) for name, format in named if settings.range not in (None, range_of(format))
    }
    if not wrong or not settings.range:
        return None
    (name, own), more = next(iter(wrong.items())), len(wrong) - 1
    others = f", and {more} more of the clips are not {settings.range.upper()} either" if more else ""
    return (
        f"{name} is {own.upper()}{others}, but the room's monitor is set to {settings.range.upper()}. Midgrey "
        f"converts no range. Set the monitor to match and say so {_WHERE}. If the clip's tag is wrong or "
        "missing, give its transfer (material.transfer, or --transfer)."
    )


def range_warnings(
    settings: DisplaySettings, formats: Iterable[VideoFormat], bits: int, unnamed: str
) -> list[str]:
    """Refuse what the room's range forbids on a surface of so many bits. `unnamed` warns of HDR in other rooms."""
    formats = list(formats)
    if fault := wrong_range(settings, ((f"The clip of {each}", each) for each in formats)):
        raise MidgreyError(fault, "display.range")
    if settings.hdr and bits < 10:
        raise MidgreyError(
            f"{settings.hdr.upper()} needs 10 bits a colour, and the picture's output has {bits}, which would show "
            "bands. Set the desktop to 10 bits (a depth of 30), or the SDI pixels to v210.",
            "display.range",
        )
    if settings.range is None and any(each.hdr for each in formats):
        return [f"{unnamed} If the monitor is set to HDR, say so {_WHERE}."]
    return []


def page_signals(settings: DisplaySettings) -> Values:
    """For each 8-bit level of a page's paint, the HDR signal that shows it."""
    assert settings.hdr
    power = log(settings.text_light / settings.background_light) / log(PAGE_TEXT / HDR_PAGE_GREY)
    light = settings.background_light * (np.arange(256) / HDR_PAGE_GREY) ** power
    return grey_signal(light.clip(0, settings.text_light), settings.hdr, settings.hlg_peak)


def describe_range(settings: DisplaySettings) -> dict[str, object]:
    """What the record keeps of the range."""
    if not settings.hdr:
        return {"range": settings.range} if settings.range else {}
    keys = {"range", "background_light", "text_light", "patch_light"}
    return settings.model_dump(include=keys | {"hlg_peak"} if settings.hdr == "hlg" else keys)
