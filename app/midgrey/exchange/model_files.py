"""Objective models' values: the lines of RRNR-TV 4.1.3, or a table with the stimulus and a column a model."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from midgrey.errors import MidgreyError
from midgrey.exchange.vote_files import cells
from midgrey.exchange.vote_files.labels import Key
from midgrey.exchange.vote_files.long import STIMULUS
from midgrey.exchange.vote_files.panels import file_labels
from midgrey.tables import values
from midgrey.tables.grids import Grid, filled_width, read_grid
from midgrey.tables.reading import table_of

_COLUMNS = {**STIMULUS, "model": (), "value": ()}


def read_models(paths: Sequence[Path], key: Key | None = None) -> pd.DataFrame:
    """Read objective models' outputs into one long table.

    Its columns are `model, file, source, hrc, offset, value`. `key` gives the names behind .dat labels.
    """
    distinct = list({path.resolve(): path for path in paths}.values())
    tables = [_read(read_grid(path), path.stem).assign(file=str(path)) for path in distinct]
    models = pd.concat(tables, ignore_index=True)
    shared = models.groupby("model").file.transform("nunique") > 1
    labels = dict(zip(map(str, distinct), file_labels(distinct), strict=True))
    models.loc[shared, "model"] += " (" + models.file[shared].map(labels).astype(str) + ")"
    if key:
        named = [key.get(source, (source, hrc)) if not hrc else (source, hrc)
                 for source, hrc in zip(models.source, models.hrc, strict=True)]  # fmt: skip
        models["source"], models["hrc"] = zip(*named, strict=True)
    return models


def _read(grid: Grid, stem: str) -> pd.DataFrame:
    grid = cells.rows_of(grid, [index for index, row in enumerate(grid.rows) if not row[0].startswith("#")])
    if not any(cells.is_number(cell) for row in grid.rows[:100] for cell in row[1:]):
        raise MidgreyError(
            f"{grid.name}: there are no model values in it. Write lines of clip, offset and value, or a table "
            "with the stimulus and a column a model."
        )
    first = next((index for index, row in enumerate(grid.rows[:50]) if cells.is_number(row[1])), None)
    if first is None or _has_header(grid, first):
        return _table(grid, stem)
    return _lines(grid.below(first - 1), stem)


def _has_header(grid: Grid, first: int) -> bool:
    """Whether what stands above the first row of values is headings, rather than a title or nothing."""
    above = grid.rows[:first]
    if any(values.loose(cell) in ("hrc", "offset") for row in above for cell in row):
        return True
    name, following = grid.rows[first][0], grid.rows[first + 1 : first + 2]
    is_trace = "_" in name and any(row[0] == name for row in following)
    return not is_trace and any(filled_width(row) >= filled_width(grid.rows[first]) for row in above)


def _lines(body: Grid, model: str) -> pd.DataFrame:
    """A clip, an offset and the value; any further values are the proponent's own. Or a clip and its value."""
    has_offsets = body.width > 2
    for index, row in enumerate(body.rows):
        if has_offsets and not (row[1] and row[2]):
            raise body.fault(index, None, "a line needs the clip's name, an offset and a value. Complete it.")
    labels = {"source": body.parsed(0, cells.required("clip's name")), "hrc": ""}
    offsets = body.parsed(1, cells.offset) if has_offsets else 0
    column = 2 if has_offsets else 1
    return _checked(body, pd.DataFrame({**labels, "offset": offsets, "model": model}), column)


def _table(grid: Grid, stem: str) -> pd.DataFrame:
    table = table_of(grid, _COLUMNS)
    body, first = table.body, table.columns.get("source", 0)
    labels = pd.DataFrame(
        {
            "source": body.parsed(first, cells.required("stimulus")),
            "hrc": table.texts("hrc"),
            "offset": table.parsed("offset", cells.offset),
        }
    )
    columns = [
        c
        for c in range(len(table.headings))
        if c in table.others or c in map(table.columns.get, ("model", "value"))
    ]
    columns = [c for c in columns if c != first and any(map(cells.is_number, set(body.texts(c))))]
    if not columns:
        raise MidgreyError(
            f"{grid.name}: no column holds a model's values. Give each model a column of numbers."
        )
    if "model" in table and table.columns["model"] not in columns and len(columns) == 1:
        return _checked(body, labels.assign(model=table.parsed("model", cells.required("model"))), columns[0])
    headings = {table.headings[column]: column for column in columns}
    if len(headings) < len(columns):
        raise MidgreyError(f"{grid.name}: two columns have the same heading. Give each model its own name.")
    words = list(map(values.loose, headings))
    if words[0] == "vqm" and len(words) > 1 and all(word.startswith("mov") for word in words[1:]):
        headings = {stem: columns[0]}
    found = [_checked(body, labels.assign(model=name), column) for name, column in headings.items()]
    return pd.concat(found, ignore_index=True)


def _checked(body: Grid, labels: pd.DataFrame, column: int) -> pd.DataFrame:
    for row in np.flatnonzero(labels.duplicated())[:1]:
        raise body.fault(int(row), None, "this clip, at this offset, already has a value above. Delete one.")
    return labels.assign(value=cells.numbers(body, column))
