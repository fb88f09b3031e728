"""What a report holds, apart from how it is shown. The HTML page and the console both draw from this."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from midgrey.report.results.drawing import Palette

EMPTY = "–"
MOST_ROWS = 600  # in one table; the CSV files have them all

Format = Callable[[float], str]


@dataclass(frozen=True)
class Table:
    caption: str
    headings: list[str]
    rows: list[list[str]]
    numeric: list[bool]  # for each column
    marked: frozenset[int] = frozenset()  # the rows to draw attention to
    footnote: str = ""


@dataclass(frozen=True)
class Plot:
    name: str  # of its file
    caption: str
    size: tuple[float, float]  # inches
    draw: "Callable[[Figure, Palette], None]"


Block = str | Table | Plot
"""A string is a paragraph of plain text."""


@dataclass(frozen=True)
class Section:
    title: str
    blocks: list[Block]


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    is_simulated: bool
    key_figures: list[tuple[str, str]]  # a value, and what it is
    findings: list[str]
    cautions: list[str]
    sections: list[Section]

    @property
    def plots(self) -> list[Plot]:
        return [block for section in self.sections for block in section.blocks if isinstance(block, Plot)]


def fixed(decimals: int) -> Format:
    return lambda value: f"{value:z,.{decimals}f}".replace("-", "−")


def percent(value: float) -> str:
    return f"{value:.1%}"


def probability(value: float) -> str:
    return "< 0.001" if value < 0.001 else f"{value:.3f}"


def table_of(
    caption: str,
    frame: pd.DataFrame,
    columns: Mapping[str, str | tuple[str, Format]],
    marked: Sequence[bool] = (),
    footnote: str = "",
) -> Table:
    """A column with a format is numeric. One that is absent, or empty throughout, is left out."""
    headings, cells, numeric = [], [], []
    for name, column in columns.items():
        heading, style = (column, str) if isinstance(column, str) else column
        texts = ["" if pd.isna(value) else style(value) for value in frame.get(name, pd.Series())[:MOST_ROWS]]
        if any(texts):
            headings.append(heading)
            cells.append([text or EMPTY for text in texts])
            numeric.append(style is not str)
    remarks = [footnote, *dict.fromkeys(frame.get("note", ()))]
    if len(frame) > MOST_ROWS:
        remarks.append(f"These are the first {MOST_ROWS} of {len(frame):,} rows. The CSV file has them all.")
    rows = [list(row) for row in zip(*cells, strict=True)]
    flagged = frozenset(index for index, is_marked in enumerate(marked) if is_marked)
    return Table(caption, headings, rows, numeric, flagged, " ".join(filter(None, remarks)))


def facts(caption: str, pairs: Sequence[tuple[str, str]]) -> Table:
    """Names beside their values, with no headings."""
    return Table(caption, [], [list(pair) for pair in pairs if pair[1]], [False, False])
