"""From an output's name to its display. Each one's libraries load only when it is used."""

from midgrey.display.base import Display, Surround
from midgrey.room.settings import DisplaySettings


def kind_of(settings: DisplaySettings) -> str:
    """The kind of output that the settings name: screen, sdi or none."""
    return (settings.output or "screen").partition(":")[0]


def open_display(settings: DisplaySettings, surround: Surround, timed: bool = True) -> Display:
    """Open the display that the settings name: a screen, an SDI card or none."""
    match kind_of(settings):
        case "sdi":
            from midgrey.display.sdi import SdiDisplay

            return SdiDisplay(settings, surround)
        case "none":
            from midgrey.display.nowhere import NoDisplay

            return NoDisplay()
        case _:
            from midgrey.display.screen import ScreenDisplay

            return ScreenDisplay(settings, surround, timed)
