"""Telling a vote file's layout, and reading it."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from midgrey.errors import MidgreyError, from_os_error
from midgrey.exchange.vote_files import cells, long, raw, tape, wide
from midgrey.exchange.vote_files.cells import VoteFile
from midgrey.exchange.vote_files.labels import KEY_FILE, Key, key_beside, key_in
from midgrey.exchange.vote_files.sureal import read_sureal
from midgrey.tables import values
from midgrey.tables.grids import Grid, read_grids
from midgrey.tables.reading import find_header, read_table

SUBJECTS_FILE = "subjects.dat"
_SIMULATED_FILE = "SIMULATED.txt"
_COMPANIONS = {
    SUBJECTS_FILE, KEY_FILE, _SIMULATED_FILE.lower(), "frames.csv", "plan.csv", "superseded.csv",
    "events.csv", "enrolment.csv",
}  # fmt: skip
_SORTED = re.compile(r"sorted(source|process|diff)")
_VOTES_SHEET = re.compile(r", sheet votes( \([0-9]+\))?$", re.IGNORECASE)
_RAW_SHEET = re.compile(r", sheet raw(_[0-9]+|_tape[0-9]+)?$")
_SUBJECT_COLUMNS = {"subject": long.SUBJECT, "lab": ("lab number",)}


def vote_paths(inputs: Sequence[Path]) -> list[Path]:
    """The files of votes that these paths name, each once.

    A folder stands for its vote files. An export's files that hold no votes are left out.
    """
    paths: list[Path] = []
    for path in inputs:
        if not path.is_dir():
            paths.append(path)
        elif found := list(path.glob("votes.csv")) or _dat_files(path):
            paths += found
        else:
            raise MidgreyError(
                f"{path}: there is no study.toml, votes.csv or .dat file here. Name the vote files."
            )
    distinct = list({path.resolve(): path for path in paths}.values())
    return [
        path for path in distinct if path.name.lower() not in _COMPANIONS or not path.exists()
    ] or distinct


def _dat_files(folder: Path) -> list[Path]:
    """In either case, and without the hidden twin that macOS gives each file on a stick or a share."""
    return sorted(path for path in folder.glob("*.[dD][aA][tT]") if not path.name.startswith("."))


def read_vote_file(path: Path, rows_are: str | None = None) -> list[VoteFile]:
    """Read the votes in a file of any known layout.

    The list has one entry, unless a workbook's votes run on over several sheets.
    """
    try:
        found = [read_sureal(path)] if path.suffix.lower() == ".json" else _from_grids(path, rows_are)
    except OSError as error:
        raise from_os_error(error, path) from error
    if path.suffix.lower() == ".dat" and path.with_name(_SIMULATED_FILE).exists():
        found = list(map(_simulated, found))
    return [_with_labs(replace(file, path=path)) for file in found]


def _simulated(file: VoteFile) -> VoteFile:
    return replace(file, votes=file.votes.assign(simulated=True))


def _from_grids(path: Path, rows_are: str | None) -> list[VoteFile]:
    grids, key = list(read_grids(path)), key_beside(path)
    if named := [grid for grid in grids if _VOTES_SHEET.search(grid.name)]:
        return [_from_grid(grid, path, key, rows_are) for grid in named]
    if exported := _from_export_sheets(grids, path):
        return exported
    faults = []
    for grid in sorted(grids, key=lambda grid: grid.width < 2 or len(grid) < 2):
        try:
            found = _from_grid(grid, path, key, rows_are)
        except MidgreyError as fault:
            if len(grid) > 5 and grid.width > 2:  # a table with a fault, not a page of notes
                raise
            faults.append(fault)
        else:
            notes = [*found.notes, *cells.encoding_notes(grid)]
            if len(grids) > 1:
                notes.append(
                    f"Only {grid.name} was read. To use another sheet, name it votes, or save it as its own file."
                )
            return [replace(found, notes=notes)]
    raise faults[0]


def _from_export_sheets(grids: list[Grid], path: Path) -> list[VoteFile]:
    """The workbook of a large study has no sheet of votes, but one for each .dat file."""
    sheets = {grid.name.removeprefix(f"{path}, sheet "): grid for grid in grids}
    key = key_in(sheets["labels"]) if {"labels", "about"} <= set(sheets) else {}
    found = []
    for grid in grids:
        with suppress(cells.NoVotes):
            found += [_from_grid(grid, path, key, None)] if _RAW_SHEET.search(grid.name) else []
    is_simulated = "about" in sheets and any("votes are simulated" in row[-1] for row in sheets["about"].rows)
    return list(map(_simulated, found)) if is_simulated else found


def _from_grid(grid: Grid, path: Path, key: Key, rows_are: str | None) -> VoteFile:
    if tape.is_tape(grid):
        return tape.read_tape(grid, key)
    if (header := raw.sides_row(grid)) is not None:
        return raw.read_raw(grid, header, key)
    if long.is_long(grid):
        return long.read_long(grid)
    if find_header(grid, {"measure": (), "ci95": ()}, ("measure", "ci95")) is not None:
        raise MidgreyError(f"{grid.name}: this holds means, not votes. Name the study or its votes.csv.")
    found = wide.read_wide(grid, key, rows_are)
    titles = ["".join(row) for row in grid.rows[:3]] + [grid.name.removeprefix(str(path)), path.stem]
    said = next(filter(None, (_SORTED.search(values.loose(title[:200])) for title in titles)), None)
    return replace(found, votes=found.votes.assign(shown=cells.shown(said[1]))) if said else found


def _with_labs(file: VoteFile) -> VoteFile:
    """A sorted .dat file does not name its lab, but the subject table beside it may."""
    beside = file.path.with_name(SUBJECTS_FILE)
    if file.path.suffix.lower() != ".dat" or not beside.is_file():
        return file
    if "lab" in file.votes and (file.votes.lab != "").any():
        return file
    try:
        table = read_table(beside, _SUBJECT_COLUMNS, ("subject", "lab"))
        labs = dict(zip(table.parsed("subject", cells.subject), table.texts("lab"), strict=True))
    except MidgreyError:
        return file  # Phase I's has no such column, and the votes need nothing else from it
    if len(labs) < len(table) or not set(file.votes.subject.unique()) <= set(labs):
        return file
    return replace(file, votes=file.votes.assign(lab=file.votes.subject.map(labs)))
