"""Objective models' values: the lines of RRNR-TV 4.1.3, or a table with the stimulus and a column a model."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from midgrey.errors import MidgreyError
from midgrey.exchange.vote_files import cells, vocabulary
from midgrey.exchange.vote_files.account import Account
from midgrey.exchange.vote_files.choices import Choices
from midgrey.exchange.vote_files.headed_table import HeadedTable
from midgrey.exchange.vote_files.labels import Key
from midgrey.exchange.vote_files.panels import file_labels
from midgrey.tables import values
from midgrey.tables.grids import Grid, filled_width, read_grid
from midgrey.tables.reading import table_of
from midgrey.words import counted

_COLUMNS = {
    **{role: vocabulary.HEADINGS[role] for role in ("source", "stimulus", "hrc", "offset")},
    "model": ("metric",),
    "value": (),
}
_INFINITE = re.compile(r"[-+−]?(inf|infinity|∞|1\.#inf0*)", re.IGNORECASE)
_ABOUT_CLIPS = {"width", "height", "fps", "framerate", "duration", "resolution", "frames", "target", "id"}


def read_models(
    paths: Sequence[Path], key: Key | None = None, account: Account | None = None
) -> pd.DataFrame:
    """Read objective models' outputs into one long table.

    Its columns are `model, file, source, hrc, offset, value`. `key` gives the names behind .dat labels.
    `account` has the columns to ignore and the rows to keep, and takes the warnings.
    """
    account = account or Account()
    distinct = list({path.resolve(): path for path in paths}.values())
    tables = [_read(read_grid(path), path.stem, account).assign(file=str(path)) for path in distinct]
    models = pd.concat(tables, ignore_index=True)
    shared = models.groupby("model").file.transform("nunique") > 1
    labels = dict(zip(map(str, distinct), file_labels(distinct), strict=True))
    models.loc[shared, "model"] += " (" + models.file[shared].map(labels).astype(str) + ")"
    if key:
        named = [key.get(source, (source, hrc)) if not hrc else (source, hrc)
                 for source, hrc in zip(models.source, models.hrc, strict=True)]  # fmt: skip
        models["source"], models["hrc"] = zip(*named, strict=True)
    return models


def _read(grid: Grid, stem: str, account: Account) -> pd.DataFrame:
    grid = cells.rows_of(grid, [index for index, row in enumerate(grid.rows) if not row[0].startswith("#")])
    grid = _without_infinities(grid, account)
    if not any(cells.is_number(cell) for row in grid.rows[:100] for cell in row[1:]):
        raise MidgreyError(
            f"{grid.name}: there are no model values in it. Write lines of clip, offset and value, or a table "
            "with the stimulus and a column a model."
        )
    first = next((index for index, row in enumerate(grid.rows[:50]) if cells.is_number(row[1])), None)
    if first is None or _has_header(grid, first):
        return _table(grid, stem, account)
    return _lines(grid.below(first - 1), stem)


def _without_infinities(grid: Grid, account: Account) -> Grid:
    """PSNR is infinite for a clip that equals its source. No curve can be fitted to that, so it is left out."""
    infinite = {cell for cell in {cell for row in grid.rows for cell in row[1:]} if _INFINITE.fullmatch(cell)}
    if not infinite:
        return grid
    places = [
        (r, c) for r, row in enumerate(grid.rows) for c, cell in enumerate(row) if c and cell in infinite
    ]
    row, column = places[0]
    more = f" So is each of {counted(len(places) - 1, 'other')}." if places[1:] else ""
    account.notes.append(
        f"{grid.place(row, column)}: the value for {grid.rows[row][0]} is {grid.rows[row][column]}, and is left "
        f"out for that model.{more}"
    )
    return replace(
        grid, rows=[[row[0], *("NaN" if c in infinite else c for c in row[1:])] for row in grid.rows]
    )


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


def _table(grid: Grid, stem: str, account: Account) -> pd.DataFrame:
    found_table = table_of(grid, _COLUMNS)
    own = replace(account, choices=Choices(ignore=account.choices.ignore, where=account.choices.where))
    table = HeadedTable(cells.rows_of(grid, []), found_table.headings, found_table.body, own)
    for role, column in found_table.columns.items():
        table.roles.setdefault(column, role)
    body, labels = table.body, _clips(table)
    numeric = [
        c for c in (*table.free(), *table.having("model"), *table.having("value")) if table.headings[c]
    ]
    numeric = [c for c in sorted(numeric) if any(map(cells.is_number, table.tally(c)))]
    columns = [c for c in numeric if _may_be_a_model(table, c)] or numeric
    if others := [column for column in numeric if column not in columns]:
        account.notes.append(f"{grid.name}: these columns were not read as models: {table.titles(others)}.")
    if not columns:
        raise MidgreyError(
            f"{grid.name}: no column holds a model's values. Give each model a column of numbers."
        )
    if (model := table.column("model")) is not None and model not in columns and len(columns) == 1:
        return _checked(body, labels.assign(model=body.parsed(model, cells.required("model"))), columns[0])
    headings = {table.headings[column]: column for column in columns}
    if len(headings) < len(columns):
        raise MidgreyError(f"{grid.name}: two columns have the same heading. Give each model its own name.")
    words = list(map(values.loose, headings))
    if words[0] == "vqm" and len(words) > 1 and all(word.startswith("mov") for word in words[1:]):
        headings = {stem: columns[0]}
    found = [_checked(body, labels.assign(model=name), column) for name, column in headings.items()]
    return pd.concat(found, ignore_index=True)


def _clips(table: HeadedTable) -> pd.DataFrame:
    """Each row's source, HRC and offset. Beside a source with no HRC, the stimulus' own name is what counts."""
    hrc, offset = table.column("hrc"), table.column("offset")
    names = table.column("source", "stimulus")
    if names is None:
        texts = (c for c in table.free() if table.tally(c) and not table.is_numeric(c))
        names = next(texts, 0) if not table.headings[0] or vocabulary.is_counter(table.headings[0]) else 0
    if hrc is None:
        keys = [*table.having("offset"), *table.having("model")]
        named = [names, *table.having("stimulus"), *table.headed_as("stimulus")]
        named += [column for column in table.free() if not table.is_numeric(column)]
        names = next((column for column in named if table.distinct([column, *keys]) == len(table)), names)
    table.roles[names] = "stimulus"
    return pd.DataFrame(
        {
            "source": table.body.parsed(names, cells.required("stimulus")),
            "hrc": "" if hrc is None else table.body.texts(hrc),
            "offset": 0 if offset is None else table.body.parsed(offset, cells.offset),
        }
    )


def _may_be_a_model(table: HeadedTable, column: int) -> bool:
    """Not a count of the rows, a clip's size, or the viewers' own scores. A bit rate may be judged as a model."""
    heading = table.headings[column]
    is_of_votes = values.loose(heading) in ("mos", "dmos", "sos", "ci", "ci95", "sd", "std", "n")
    return not (is_of_votes or vocabulary.is_counter(heading) or vocabulary.words_in(heading) & _ABOUT_CLIPS)


def _checked(body: Grid, labels: pd.DataFrame, column: int) -> pd.DataFrame:
    for row in np.flatnonzero(labels.duplicated())[:1]:
        raise body.fault(
            int(row),
            None,
            "this clip, at this offset, already has a value above. If a column tells the two apart, head it "
            "hrc or offset, or keep one of its values with --where.",
        )
    return labels.assign(value=cells.numbers(body, column))
