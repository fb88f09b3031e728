"""Where the clips lie, and how to read those that have no header."""

from midgrey.console.desk import Desk
from midgrey.console.forms import Entry
from midgrey.console.settings_panel import SettingsPanel
from midgrey.video.formats import PIXELS, STANDARDS

_UNSET = {None: "Not set"}
_PATHS = (
    Entry("material.reference", "Sources", hint="{source} stands for each source's name", wide=True),
    Entry("material.processed", "Processed clips", hint="With {source} and {hrc}", wide=True),
    Entry("material.trim", "Trim, frames"),
)
_HEADERLESS = (
    Entry(
        "material.format",
        "Standard",
        {**_UNSET, **{name: name for name in STANDARDS}},
        "Big YUV. Or else give the rest",
    ),
    Entry("material.size", hint="Such as 1920x1080"),
    Entry("material.rate", hint="Frames a second, such as 25 or 29.97"),
    Entry(
        "material.pixels",
        choices={**_UNSET, **{name: name for name in PIXELS}},
        hint="FFmpeg's name, or v210",
    ),
    Entry(
        "material.scan",
        choices={
            **_UNSET,
            "progressive": "Progressive",
            "tff": "Top field first",
            "bff": "Bottom field first",
        },
        hint="Whether the frames are interlaced",
    ),
)
_COLOUR = (
    Entry(
        "material.matrix",
        choices={None: "As tagged", "bt601": "BT.601", "bt709": "BT.709", "bt2020": "BT.2020"},
    ),
    Entry("material.levels", choices={None: "As tagged", "limited": "Limited", "full": "Full"}),
)


class ClipSettings(SettingsPanel):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.add_card("Files", _PATHS, "A path is counted from the study's folder.")
        self.add_card(
            "Headerless files", _HEADERLESS, "For .yuv and its kin. Other files say what they hold."
        )
        self.add_card("Colour", _COLOUR)
