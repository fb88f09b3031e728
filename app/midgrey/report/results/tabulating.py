"""From tables of numbers to the tables of text that a report shows."""

from collections.abc import Callable, Mapping, Sequence

import pandas as pd

from midgrey.report.results.document import Table

EMPTY = "–"
MOST_ROWS = 600  # in one table; the CSV files have them all

Format = Callable[[float], str]
Columns = dict[str, str | tuple[str, Format]]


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
    """Format the chosen columns of a data frame as a table of the report.

    A column with a format is numeric. One that is absent, or empty throughout, is left out.
    """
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
    """A table of names beside their values, with no headings."""
    return Table(caption, [], [list(pair) for pair in pairs if pair[1]], [False, False])


COUNT, FINE = fixed(0), fixed(3)
