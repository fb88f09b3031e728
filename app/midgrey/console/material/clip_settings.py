"""Where the clips lie, and how to read those that have no header."""

import re
from itertools import combinations

from midgrey.console.kit.forms import Entry
from midgrey.console.kit.settings_panel import SettingsPanel
from midgrey.console.kit.study_model import StudyModel
from midgrey.video.conforming import MEASURES
from midgrey.video.formats import PIXELS, STANDARDS
from midgrey.words import listed

_UNSET = {None: "Not set"}
_FITS = [chosen for count in (1, 2, 3) for chosen in combinations(MEASURES, count)]
_PATHS = (
    Entry(
        "material.clips", "Table of clips", hint="If one is named, the two patterns are not used", wide=True
    ),
    Entry("material.reference", "Sources", hint="{source} stands for each source's name", wide=True),
    Entry("material.processed", "Processed clips", hint="With {source} and {hrc}", wide=True),
    Entry(
        "material.conform",
        "Fit to the source",
        {(): "Nothing", **{chosen: listed(chosen).capitalize() for chosen in _FITS}},
        "What may differ from the source's, and is then made to match",
    ),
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
)
_TAGS = (
    Entry(
        "material.scan",
        choices={
            None: "As tagged",
            "progressive": "Progressive",
            "tff": "Top field first",
            "bff": "Bottom field first",
        },
        hint="Whether the frames are interlaced",
    ),
    Entry(
        "material.matrix",
        choices={None: "As tagged", "bt601": "BT.601", "bt709": "BT.709", "bt2020": "BT.2020"},
    ),
    Entry("material.levels", choices={None: "As tagged", "limited": "Limited", "full": "Full"}),
    Entry(
        "material.siting",
        "Chroma siting",
        {None: "As tagged", "left": "Left", "center": "Centre", "topleft": "Top left"},
        "Where chroma samples lie",
    ),
    Entry(
        "material.transfer",
        choices={
            None: "As tagged",
            "bt709": "BT.709",
            "srgb": "sRGB",
            "gamma22": "Gamma 2.2",
            "gamma28": "Gamma 2.8",
            "linear": "Linear",
            "log": "Logarithmic",
            "pq": "PQ",
            "hlg": "HLG",
        },
        hint="Corrects a tag, and converts nothing",
    ),
)
_SOUND = (
    Entry("material.sound", "Play sound", hint="Each clip's own track, or the WAV file of its name"),
    Entry("material.sound_side", "Side by side", {"left": "The left clip's", "right": "The right clip's"}),
    Entry("material.loudness", "Loudness, LUFS", hint="For every clip, such as -23. Empty changes no level"),
)


def field_and_choice(setting: str, value: str) -> str:
    """A key of `[material]` and its value as this panel shows them, such as "Matrix to BT.709"."""
    entry = next(each for each in (*_HEADERLESS, *_TAGS) if each.key == f"material.{setting}")
    return f"{entry.title or setting.capitalize()} to {(entry.choices or {}).get(value, value)}"


def in_console_words(message: str) -> str:
    """A message about clips, with this panel's fields in place of the keys of study.toml."""
    message = re.sub(r"give --pixels \w+ \(in a study, (.*?)\)", r"\1", message)
    message = message.replace('design.half to "centre"', "Part shown to Centre half (under Study, Two clips)")
    message = re.sub(
        r'"(\w+)" (to|in) material\.conform', r"\1 \2 Fit to the source (under Files and format)", message
    )
    message = message.replace(
        "material.format, or size, rate and pixels", "their format under Files and format"
    )
    return re.sub(
        r'material\.(pixels|scan|matrix|levels|siting|transfer) to "(\w+)"',
        lambda found: f"{field_and_choice(found[1], found[2])} (under Material, Files and format)",
        message,
    )


class ClipSettings(SettingsPanel):
    """The tab for the clips' paths, format, scan and colour."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        self.add_card("Files", _PATHS, "A path is counted from the study's folder.")
        self.add_card(
            "Headerless files", _HEADERLESS, "For .yuv and its kin. Other files say what they hold."
        )
        self.add_card("Scan and colour", _TAGS, "These hold for every clip, whatever its tags say.")
        self.add_card("Sound", _SOUND, "Its output is set under Room, Sound.")
