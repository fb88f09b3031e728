"""The readings that the VQEG Phase I plan (4.1) asks of a monitor, in the order in which they are taken."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product

from midgrey.video.patterns import BRIGGS_CHECKS, BRIGGS_LEVELS, BURSTS_MHZ, GREY_STEPS, HDR_STEPS

Readings = Mapping[str, float | str | bool]
"""By each entry's key. One that was not taken is absent."""

LEVELS = GREY_STEPS[-2::-1]
PRIMARIES = ("red", "green", "blue")
PLACES = tuple(product(("top", "centre", "bottom"), ("left", "centre", "right")))
CHANNELS = {"g": "G or Y", "b": "B or Pb", "r": "R or Pr"}
_CD = "cd/m²"


@dataclass(frozen=True)
class Entry:
    """One reading. Those of one `row` stand side by side, under their `column`."""

    key: str
    row: str
    column: str = ""
    kind: type[float] | type[str] | type[bool] = float
    mandatory: bool = False
    unit: str = ""
    least: float = 0
    most: float = 100_000
    default: float = 0
    choices: tuple[int, ...] = ()
    pattern: str = ""
    """What to show while it is taken, if not the step's own pattern."""
    confirms: bool = False
    """A yes-or-no entry that fails the monitor if the answer is no."""

    @property
    def label(self) -> str:
        return f"{self.row}, {self.column}" if self.column else self.row


@dataclass(frozen=True)
class Step:
    """One step of verifying a monitor: its guide, its test patterns and the readings to take."""

    title: str
    guide: str
    patterns: tuple[str, ...]
    entries: tuple[Entry, ...]
    only_if: str = ""
    """The key of a yes-or-no entry without which the step does not apply."""
    unless: str = ""
    """The key of one with which it does not."""
    lasting: bool = False
    """Its entries are not measured, and so carry over to the monitor's next verification."""

    def applies(self, readings: Readings) -> bool:
        return bool(not self.only_if or readings.get(self.only_if)) and not readings.get(self.unless)


def _xy(key: str, row: str, mandatory: bool = False, pattern: str = "") -> Iterator[Entry]:
    for axis in "xy":
        yield Entry(f"{key}_{axis}", row, axis, mandatory=mandatory, most=1, pattern=pattern)


def _ticks(**rows: str) -> Iterator[Entry]:
    return (Entry(key, row, kind=bool, confirms=True) for key, row in rows.items())


def _by_channel(key: str, row: str, mandatory: tuple[str, ...] = (), pattern: str = "") -> Iterator[Entry]:
    for channel, name in CHANNELS.items():
        yield Entry(
            f"{key}_{channel}",
            row,
            name,
            mandatory=channel in mandatory,
            unit="mV",
            most=2000,
            pattern=pattern,
        )


def _grey_scale() -> Iterator[Entry]:
    for level in LEVELS:
        row, pattern = f"Level {level}", f"level-{level}"
        yield Entry(f"level_{level}", row, "Luminance", unit=_CD, pattern=pattern)
        yield from _xy(f"level_{level}", row, level in (176, 48), pattern)


def _resolution() -> Iterator[Entry]:
    for (down, across), level in product(PLACES, BRIGGS_LEVELS):
        central = down == across
        yield Entry(
            f"check_{down}_{across}_{level}",
            "Centre" if central else f"{down} {across}".capitalize(),
            f"Level {level}",
            mandatory=central,
            unit="pixels",
            choices=(0, *BRIGGS_CHECKS),
        )


STEPS = (
    Step(
        "Monitor",
        "Copy these from the monitor's manual. For a flat panel, give its lines as the resolution, its pixel "
        "pitch as the dot pitch, and its primaries as the phosphors.",
        (),
        (
            Entry("model", "Make and model", kind=str, mandatory=True),
            Entry("serial", "Serial number", kind=str),
            Entry(
                "diagonal", "Diagonal of the active area", mandatory=True, unit="inches", least=1, most=500
            ),
            Entry("resolution", "Resolution", mandatory=True, unit="TV lines", least=1),
            Entry("dot_pitch", "Dot pitch", mandatory=True, unit="mm", least=0.001, most=20),
            *(
                entry
                for name in PRIMARIES
                for entry in _xy(f"stated_{name}", f"{name.title()} phosphor", True)
            ),
            Entry("hdr", "It is set to HDR", kind=bool),
        ),
        lasting=True,
    ),
    Step(
        "Geometry",
        "The white border should just vanish on a CRT; a flat panel shows all of it, one to one. Measure the "
        "height of the picture as viewers will see it, in the clips' own format. The moving bar must glide: "
        "a shudder back and forth is a wrong field order, and a regular hitch a wrong refresh rate.",
        ("overscan", "white", "moving-bar", "ramp"),
        (
            Entry("picture_height", "Picture height", unit="cm", least=1, most=2000),
            Entry("angle", "Widest seat, off the screen's axis", unit="degrees", most=90),
            *_ticks(
                no_aperture="Aperture correction and sharpening are off",
                bandwidth="The bandwidth suits the format",
                focus="Focus and convergence are at their best",
                geometry="Geometry and overscan are right",
                purity="The white field is even",
                clean="The screen is clean",
                motion="The moving bar glides",
                banding="The ramp shows no bands",
            ),
        ),
    ),
    Step(
        "Black and white",
        "In the room's viewing light and from the seats, set the brightness so that the darker patch and "
        "stripes merge with black while the lighter ones still show. Then darken the room. Turn the contrast "
        "up and read the most that the white square gives; bring it down to 70 cd/m² and read it again. "
        "On a computer screen, the darker patch gets through only if the room keeps video levels.",
        ("pluge", "black"),
        (
            Entry("greatest", "Greatest obtainable white", mandatory=True, unit=_CD, least=1),
            Entry("white", "White, as set", mandatory=True, unit=_CD, least=1),
            Entry("black", "Black field", mandatory=True, unit=_CD, pattern="black"),
        ),
        unless="hdr",
    ),
    Step(
        "Room",
        "Put the viewing lights on. Read the screen with the monitor switched off, then the wall behind it.",
        (),
        (
            Entry("inactive", "Inactive screen", mandatory=True, unit=_CD),
            Entry("background", "Background", mandatory=True, unit=_CD),
            *_xy("background", "Background colour", mandatory=True),
        ),
        unless="hdr",
    ),
    Step(
        "Grey scale",
        "In the dark, read each square, or each level's window with the probe left in the centre. The squares "
        "run 16, 48, 80 in the top row, then 112, 144, 176, then 208, 235, 255. Luminances give the gamma.",
        ("grey-scale",),
        tuple(_grey_scale()),
        unless="hdr",
    ),
    Step(
        "HDR",
        "Name the monitor's range on the Room page first. Set the black level so that the darker patch and stripes "
        "merge with black while the lighter ones still show. In the dark, read the peak window, a black field and "
        "each step's window, which should give the light that it is named for. Then put the viewing lights on, "
        "and read the wall behind the monitor.",
        ("hdr-pluge", "hdr-staircase", "hdr-peak"),
        (
            Entry("hlg", "It is set to HLG, not PQ", kind=bool),
            Entry("hdr_peak", "Peak window", mandatory=True, unit=_CD, least=1, pattern="hdr-peak"),
            Entry("hdr_black", "Black field", mandatory=True, unit=_CD, pattern="black"),
            *(Entry(f"light_{n}", f"Step of {n} cd/m²", unit=_CD, pattern=f"light-{n}") for n in HDR_STEPS),
            Entry("hdr_background", "Wall behind the monitor", mandatory=True, unit=_CD),
        ),
        only_if="hdr",
    ),
    Step(
        "Resolution",
        "In the dark, give the smallest checks that you can make out. Each target has three levels from left to "
        "right, and checks of 8, 4, 2 and 1 pixels from the bottom up. Give 0 where you see none.",
        ("briggs",),
        tuple(_resolution()),
    ),
    Step(
        "Primaries",
        "In the dark, read the chromaticity of each primary, and the modulation transfer if you can measure it.",
        ("bars", "multiburst"),
        (
            *(entry for name in PRIMARIES for entry in _xy(name, name.title(), pattern=name)),
            Entry("mtf", "MTF, and how it was measured", kind=str, pattern="multiburst"),
        ),
    ),
    Step(
        "Distribution",
        "Name each device from the player to this monitor, with > between them. The report draws the diagram.",
        (),
        (
            Entry("chain", "Signal path", kind=str, mandatory=True),
            Entry("analogue", "Part of the path is analogue", kind=bool),
            Entry("rgb", "That part carries R, G and B", kind=bool),
            Entry("notes", "Instruments and remarks", kind=str),
        ),
        lasting=True,
    ),
    Step(
        "Analogue path",
        "On a waveform monitor, set the 1 MHz burst to 700 mV and read each burst from peak to peak. Read each "
        "channel of the colour bars, and the ramp's greatest departure from a straight line.",
        ("multiburst", "bars", "ramp"),
        (
            *(
                entry
                for megahertz in BURSTS_MHZ
                for entry in _by_channel(f"burst_{megahertz:g}", f"Burst at {megahertz:g} MHz", ("g",))
            ),
            *_by_channel("gain", "Colour bars", tuple(CHANNELS), "bars"),
            *_by_channel("nonlinearity", "Nonlinearity", pattern="ramp"),
            Entry("timing", "Worst timing between channels", unit="ns"),
            Entry("noise", "Signal to noise ratio", unit="dB", most=200),
            Entry("noise_method", "How the noise was measured", kind=str),
        ),
        only_if="analogue",
    ),
    Step(
        "Tolerances",
        "The plan gives most of its aims with no tolerance. Leave these empty to take Midgrey's, "
        "or give your own. The report states those that were applied.",
        (),
        (
            Entry("aim_white", "Peak white", unit=_CD, least=1, default=70),
            Entry("aim_white_tolerance", "Peak white may be off by a fraction of", most=1, default=0.1),
            Entry("aim_headroom", "Greatest white ÷ peak white, at least", least=1, default=1.1),
            Entry("aim_black", "Black ÷ peak white, at most", most=1, default=0.0125),
            Entry("aim_background", "Background ÷ peak white may be off 0.15 by", most=0.15, default=0.03),
            Entry("aim_grey", "Greys and background may be off D65 by", unit="Δu′v′", most=1, default=0.01),
            Entry("aim_primary", "Primaries may be off by", unit="Δu′v′", most=1, default=0.02),
        ),
        lasting=True,
    ),
)
ENTRIES = {entry.key: entry for step in STEPS for entry in step.entries}


def is_mandatory(entry: Entry, readings: Readings) -> bool:
    """Whether a reading must be taken.

    In an RGB path, the frequency response is wanted of every channel.
    """
    return entry.mandatory or (entry.key.startswith("burst") and bool(readings.get("rgb")))


def lacking(step: Step, readings: Readings) -> list[Entry]:
    """The mandatory readings of a step that are still to be taken."""
    if not step.applies(readings):
        return []
    return [entry for entry in step.entries if is_mandatory(entry, readings) and entry.key not in readings]


def written(value: float | str | bool) -> str:
    """A reading as a form or a report shows it."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, str) else f"{value:.10g}"
