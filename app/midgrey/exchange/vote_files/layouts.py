"""Telling the layout of one table or sheet, and reading it."""

import re
from dataclasses import replace
from pathlib import Path

from midgrey.exchange.vote_files import cells, label_rows, long, raw, tape, wide
from midgrey.exchange.vote_files.account import SAMPLE_ROWS, Account
from midgrey.exchange.vote_files.cells import VoteFile
from midgrey.exchange.vote_files.headings import headed, with_plain_header
from midgrey.exchange.vote_files.labels import Key
from midgrey.tables import values
from midgrey.tables.grids import Grid

_SORTED = re.compile(r"sorted(source|process|diff)")


def read_layout(grid: Grid, path: Path, key: Key, account: Account) -> VoteFile:
    """The votes in a grid, with the guesses and notes that the reading left in the account."""
    account.sample = list(grid.rows[:SAMPLE_ROWS])
    account.notes += cells.encoding_notes(grid)
    if tape.is_tape(grid):
        account.layout = "continuous votes by time code, as in RRNR-TV"
        found = tape.read_tape(grid, key)
    elif (header := raw.sides_row(grid)) is not None:
        account.layout = "raw data, as in VQEG Phase I"
        found = raw.read_raw(grid, header, key)
    elif (top := label_rows.source_row(grid)) is not None:
        account.layout = "a wide table, with a row a viewer under rows of sources and HRCs"
        found = _with_sorted_measure(label_rows.read_label_rows(grid, top), grid, path)
    else:
        found = _read_headed(grid, path, key, account)
    return replace(found, notes=list(account.notes), guesses=list(account.guesses))


def _read_headed(grid: Grid, path: Path, key: Key, account: Account) -> VoteFile:
    table = headed(with_plain_header(grid), account)
    try:
        if {"measure", "ci95"} <= set(table.headings) and "subject" not in table.headings:
            raise cells.NoVotes(f"{grid.name}: this holds means, not votes. Name the study or its votes.csv.")
        if long.is_long(table):
            return long.read_long(table, path)
        return _with_sorted_measure(wide.read_wide(table, key), grid, path)
    finally:
        table.describe()


def _with_sorted_measure(found: VoteFile, grid: Grid, path: Path) -> VoteFile:
    """A sorted .dat file says in its title or its name which measure it holds."""
    titles = ["".join(row) for row in grid.rows[:3]] + [grid.sheet, path.stem]
    said = next(filter(None, (_SORTED.search(values.loose(title[:200])) for title in titles)), None)
    return replace(found, votes=found.votes.assign(shown=cells.shown(said[1]))) if said else found
