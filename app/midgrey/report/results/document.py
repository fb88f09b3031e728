"""What a report holds, apart from how it is shown. The HTML page and the console both draw from this."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Palette:
    """The colours that plots are drawn in."""

    ink: str = "#1d2329"
    muted: str = "#66717c"
    grid: str = "#e4e8ec"
    accent: str = "#1f5fa8"
    alert: str = "#c2410c"
    # Okabe and Ito's colours, which viewers with any kind of colour vision can tell apart, and two more
    series: tuple[str, ...] = (
        "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7a5fb5", "#8c7a2b",
    )  # fmt: skip


@dataclass(frozen=True)
class Table:
    """A table of the report, with each cell already as text."""

    caption: str
    headings: list[str]
    rows: list[list[str]]
    numeric: list[bool]  # for each column
    marked: frozenset[int] = frozenset()  # the rows to draw attention to
    footnote: str = ""


@dataclass(frozen=True)
class Plot:
    """A plot that is not drawn yet: its caption, its size and the function that draws it."""

    name: str  # of its file
    caption: str
    size: tuple[float, float]  # inches
    draw: "Callable[[Figure, Palette], None]"


@dataclass(frozen=True)
class Drawing:
    """A plot once it is drawn, in the default palette."""

    name: str
    caption: str
    size: tuple[float, float]
    svg: str


Block = str | Table | Plot | Drawing
"""A string is a paragraph of plain text."""


@dataclass(frozen=True)
class Section:
    """A titled part of the report."""

    title: str
    blocks: list[Block]


@dataclass(frozen=True)
class Document:
    """A whole report: its key figures, findings, cautions and sections."""

    title: str
    subtitle: str
    is_simulated: bool
    key_figures: list[tuple[str, str]]  # a value, and what it is
    findings: list[str]
    cautions: list[str]
    sections: list[Section]
    has_dv: bool = False  # so that the console offers to crush it
    codecs: Sequence[str] = ()  # so that it offers each as the anchor
    anchor: str = ""
    guesses: Sequence[str] = ()  # made in reading the files; they change scores, and so come first
