"""Giving a loose file's stimuli the sources and HRCs that a table of clips has for them."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from midgrey.analysis.votes import names
from midgrey.errors import MidgreyError
from midgrey.study.clip_table import ClipRow, ClipTable
from midgrey.study.settings import REFERENCE, Pair
from midgrey.words import listed, trial_name

_JOINS = "_- ./"  # a reader may have parted a file's name into a source and an HRC at one of these


def named_by(clips: ClipTable, table: pd.DataFrame, origin: str) -> tuple[pd.DataFrame, list[str]]:
    """Votes or models' values with the sources and HRCs of the table of clips, and a warning of any it lacks.

    `origin` names the votes or the values in messages.
    """
    find, has_found = _finder(clips), False
    changes: dict[str, object] = {}
    lacking: dict[str, None] = {}
    sources = np.asarray(names(table.get("source"), len(table)), object)
    for column in ("against", "hrc"):
        hrcs = np.asarray(names(table.get(column), len(table)), object)
        if column == "against" and not any(hrcs):
            continue
        codes, stimuli = pd.MultiIndex.from_arrays([sources, hrcs]).factorize()
        rows = {stimulus: find(*stimulus) if stimulus[1] or column == "hrc" else None for stimulus in stimuli}
        _check_apart(rows, origin)
        has_found |= any(rows.values())
        lacking |= {trial_name(*key): None for key, row in rows.items() if not row and key[1] != REFERENCE}
        pairs = np.array([row.pair if row else key for key, row in rows.items()], object).reshape(-1, 2)
        changes |= {"source": pairs[codes, 0], column: pairs[codes, 1]}
    if lacking and not has_found:
        raise MidgreyError(
            f"{clips.path}: no row names a stimulus of {origin}, such as {next(iter(lacking))}. Write each "
            "stimulus' name in the column file, or use its own source and HRC."
        )
    note = f"{clips.path.name} has no row for these stimuli of {origin}, which keep their names: {listed(lacking, 3)}."
    return table.assign(**changes), [note] if lacking else []


def _finder(clips: ClipTable) -> Callable[[str, str], ClipRow | None]:
    by_name: dict[str, list[ClipRow]] = {}
    for row in clips.rows:
        by_name.setdefault(f"{row.source}_{row.hrc}".casefold(), []).append(row)

    def find(source: str, hrc: str) -> ClipRow | None:
        if row := clips.by_pair.get((source, hrc)):
            return row
        for name in [f"{source}{join}{hrc}" for join in _JOINS] if hrc else [source]:
            if row := clips.named(name):
                return row
            if len(rows := by_name.get(name.casefold(), [])) == 1:
                return rows[0]
        row = clips.named(hrc) if hrc else None
        return row if row and row.source.casefold() == source.casefold() else None

    return find


def _check_apart(rows: dict[Pair, ClipRow | None], origin: str) -> None:
    """Two stimuli under one row would pass for one clip that was shown twice."""
    taken: dict[Pair, str] = {}
    for stimulus, row in rows.items():
        name = trial_name(*stimulus)
        if row and (first := taken.setdefault(row.pair, name)).casefold() != name.casefold():
            raise MidgreyError(
                f"{row.place}: this row fits both {first} and {name} of {origin}. Give each its own row, with "
                "its whole name in the column file."
            )
