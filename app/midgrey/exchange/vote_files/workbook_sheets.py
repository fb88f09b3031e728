"""Which of a workbook's sheets hold the votes."""

import re
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from pathlib import Path

from midgrey.errors import MidgreyError
from midgrey.exchange.vote_files import cells
from midgrey.exchange.vote_files.account import Account, guess, option
from midgrey.exchange.vote_files.cells import VoteFile
from midgrey.exchange.vote_files.labels import key_in
from midgrey.exchange.vote_files.layouts import read_layout
from midgrey.tables.grids import Grid
from midgrey.words import listed

_VOTES_SHEET = re.compile(r"votes( \([0-9]+\))?", re.IGNORECASE)
_RAW_SHEET = re.compile(r"raw(_[0-9]+|_tape[0-9]+)?")


def read_sheets(grids: list[Grid], path: Path, account: Account) -> list[VoteFile]:
    """The votes of the sheets that the user names, or else of the sheet that holds most like votes."""
    account.sheets = [grid.sheet for grid in grids]
    named = [_sheet_named(name, grids, path) for name in account.choices.sheets]
    if named := named or [grid for grid in grids if _VOTES_SHEET.fullmatch(grid.sheet)]:
        return [_read(grid, path, account) for grid in named]
    if len(grids) == 1:
        return [_read(grids[0], path, account)]
    return _from_export_sheets(grids, path, account) or [_likeliest(grids, path, account)]


def _sheet_named(name: str, grids: list[Grid], path: Path) -> Grid:
    for grid in grids:
        if grid.sheet.strip().casefold() == name.casefold():
            return grid
    sheets = listed((grid.sheet for grid in grids), 20)
    raise MidgreyError(
        f"{path}: it has no sheet {name!r} with anything on it. With --sheet, name one of: {sheets}."
    )


def _read(grid: Grid, path: Path, account: Account) -> VoteFile:
    account.sheet, account.guesses, account.notes, account.columns, account.layout = (
        grid.sheet,
        [],
        [],
        [],
        "",
    )
    return read_layout(grid, path, {}, account)


def _likeliest(grids: list[Grid], path: Path, account: Account) -> VoteFile:
    """The first sheet with votes. A sheet with far fewer than another, such as a list of viewers, is passed over."""
    read: list[tuple[Grid, VoteFile]] = []
    faults: list[Grid] = []
    for grid in grids:
        try:
            read.append((grid, _read(grid, path, replace(deepcopy(account), takes_means=False))))
        except cells.NoVotes:
            continue
        except MidgreyError:
            faults.append(grid)
    counts = [int(file.votes.score.count()) for _, file in read]
    likely = [grid for (grid, _), count in zip(read, counts, strict=True) if 2 * count > max(counts)]
    # A large table with a fault may well be the votes, and must not be passed over in silence.
    tables = [grid for grid in faults if len(grid) > 5 and grid.width > 2]
    tables = [grid for grid in tables if 2 * len(grid) * grid.width > max(counts, default=0)]
    largest = max(faults or grids, key=lambda grid: len(grid) * grid.width)
    chosen = next((grid for grid in grids if any(grid is each for each in likely + tables)), largest)
    others = [grid.sheet for grid in (*likely, *tables, *grids) if grid is not chosen]
    try:
        found = _read(chosen, path, account)
    except MidgreyError as error:
        raise type(error)(f"{error} For another sheet, use {option('sheet', others[0])}.") from None
    more = f", though {listed(grid.sheet for grid in likely[1:])} may hold votes too" if likely[1:] else ""
    said = guess(str(path), f"only the sheet {chosen.sheet} was read{more}", option("sheet", others[0]))
    return replace(found, guesses=[said, *found.guesses])


def _from_export_sheets(grids: list[Grid], path: Path, account: Account) -> list[VoteFile]:
    """The workbook of a large study has no sheet of votes, but one for each .dat file."""
    sheets = {grid.sheet: grid for grid in grids}
    key = key_in(sheets["labels"]) if {"labels", "about"} <= set(sheets) else {}
    found = []
    for grid in (grid for grid in grids if _RAW_SHEET.fullmatch(grid.sheet)):
        account.sheet, account.guesses, account.notes = grid.sheet, [], []
        with suppress(cells.NoVotes):
            found.append(read_layout(grid, path, key, account))
    is_simulated = "about" in sheets and any("votes are simulated" in row[-1] for row in sheets["about"].rows)
    return list(map(cells.simulated, found)) if is_simulated else found
