"""Finding a DeckLink card, and the mode in which it can send some clips."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from midgrey.com import in_own_apartment
from midgrey.errors import MidgreyError
from midgrey.room.settings import DisplaySettings
from midgrey.video.formats import PIXELS, STANDARDS, Scan, VideoFormat, rate_text

_SCANS: dict[str, Scan] = {"UpperFieldFirst": "tff", "LowerFieldFirst": "bff"}
_OLDEST_DRIVER = 16
"""The major version of Desktop Video whose interfaces pydecklink 1.4 asks for."""
_SD_ASPECTS = {format.height: format.pixel_aspect for format in STANDARDS.values()}


@dataclass(frozen=True)
class Mode:
    """A video mode of a DeckLink card, with the driver's codes for it and for its pixels."""

    format: VideoFormat
    code: Any
    pixel_code: Any

    @property
    def name(self) -> str:
        """Such as 625i50 or 1080p25."""
        format = self.format
        lines = {486: 525, 576: 625}.get(format.height, format.height)
        return f"{lines}{'i' if format.interlaced else 'p'}{float(format.rate * (1 + format.interlaced)):.4g}"


def open_card(name: str) -> tuple[Any, Any]:
    """The binding, and the card called sdi:N."""
    try:
        import pydecklink
    except ImportError as error:
        raise MidgreyError(
            "SDI needs Python 3.12 or later and Midgrey's extra sdi: pip install '.[sdi]'."
        ) from error
    driver = in_own_apartment(pydecklink)
    _require_recent(driver)
    try:
        cards = driver.list_devices()
    except RuntimeError as error:
        raise MidgreyError(
            "There is no DeckLink driver. Install Blackmagic Desktop Video, and restart."
        ) from error
    index = int(name.partition(":")[2])
    if index >= len(cards):
        listed = ", ".join(f"sdi:{each.index} ({each.display_name})" for each in cards)
        fix = (
            f"Choose from: {listed}."
            if cards
            else "The driver finds no card: check that it is seated and powered."
        )
        raise MidgreyError(f"There is no SDI card {name}. {fix}")
    return pydecklink, in_own_apartment(driver.Device(index))


def _require_recent(driver: Any) -> None:
    try:
        version = driver.api_version()
    except RuntimeError:
        return  # listing the cards tells whether there is a driver at all
    if version.major < _OLDEST_DRIVER:
        raise MidgreyError(
            f"The DeckLink driver is version {version.string}, which is too old. Install Blackmagic Desktop "
            f"Video {_OLDEST_DRIVER}.0 or later, and restart."
        )


def card_modes(decklink: Any, card: Any) -> list[Mode]:
    modes = []
    for info in card.list_output_modes():
        duration, scale = info.frame_rate
        scan = _SCANS.get(info.field_dominance.name, "progressive")
        aspect = _SD_ASPECTS.get(info.height, Fraction(1))
        for pixels, code in (
            ("uyvy422", decklink.PixelFormat.Format8BitYUV),
            ("v210", decklink.PixelFormat.Format10BitYUV),
        ):
            if card.does_support_video_mode(decklink.VideoConnection.SDI, info.mode, code):
                format = VideoFormat(
                    info.width,
                    info.height,
                    Fraction(scale, duration),
                    PIXELS[pixels],
                    scan,
                    pixel_aspect=aspect,
                )
                modes.append(Mode(format, info.mode, code))
    return modes


def choose_mode(modes: Sequence[Mode], clips: Sequence[VideoFormat], settings: DisplaySettings) -> Mode:
    """The smallest mode of the clips' own rate that holds them, of their own scan if there is one."""
    is_deep = settings.hdr or any(each.pixels.depth > 8 for each in clips)
    pixels = settings.sdi_pixels or ("v210" if is_deep else "uyvy422")
    offered = [mode for mode in modes if mode.format.pixels.name == pixels]
    interlaced = any(each.interlaced for each in clips)

    def holds(mode: Mode) -> bool:
        return all(each.width <= mode.format.width and each.height <= mode.format.height for each in clips)

    fitting = [
        mode
        for mode in offered
        if settings.sdi_mode in (None, mode.name)
        and all(each.rate == mode.format.rate for each in clips)
        and (mode.format.interlaced or not interlaced)
        # Two pictures that no mode holds are refused when they are placed, with the sizes and the way out.
        and (holds(mode) or settings.scaling != "off" or any(each.sides for each in clips))
    ]
    if not fitting:
        wanted = " and ".join(
            dict.fromkeys(f"{c.width}x{c.height} {c.scan} at {rate_text(c.rate)} fps" for c in clips)
        )
        raise MidgreyError(
            f"The SDI card has no {f'{settings.sdi_mode} ' if settings.sdi_mode else ''}mode for {wanted} in {pixels}. "
            f"Convert the clips to one that it has: {', '.join(dict.fromkeys(mode.name for mode in offered))}."
        )
    best = min(
        fitting,
        key=lambda m: (
            not holds(m),
            m.format.width * m.format.height * (1 if holds(m) else -1),
            m.format.interlaced != interlaced,
        ),
    )
    is_uhd_2020 = best.format.height > 1080 and all(each.matrix == "bt2020" for each in clips)
    return replace(best, format=replace(best.format, tagged_matrix="bt2020")) if is_uhd_2020 else best
