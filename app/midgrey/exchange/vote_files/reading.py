"""Finding the vote files that the user names, and opening each as a table, a workbook or a data set."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from midgrey import limits
from midgrey.errors import MidgreyError, from_os_error
from midgrey.exchange.vote_files import cells, codes, vocabulary
from midgrey.exchange.vote_files.account import Account
from midgrey.exchange.vote_files.cells import VoteFile
from midgrey.exchange.vote_files.labels import KEY_FILE, key_beside
from midgrey.exchange.vote_files.layouts import read_layout
from midgrey.exchange.vote_files.python_data import assigned_values
from midgrey.exchange.vote_files.sureal import parse_json, read_sureal
from midgrey.exchange.vote_files.workbook_sheets import read_sheets
from midgrey.tables.decoding import decode
from midgrey.tables.grids import Grid, read_grids, squared
from midgrey.tables.reading import read_table
from midgrey.tables.sheets import cell_text
from midgrey.tables.splitting import check_cells

SUBJECTS_FILE = "subjects.dat"
_SIMULATED_FILE = "SIMULATED.txt"
_COMPANIONS = {
    SUBJECTS_FILE, KEY_FILE, _SIMULATED_FILE.lower(), "frames.csv", "plan.csv", "superseded.csv",
    "events.csv", "enrolment.csv",
}  # fmt: skip
_JSON_LINES = (".jsonl", ".ndjson")
_DATA_SETS = (".json", ".py", *_JSON_LINES)
_SUBJECT_COLUMNS = {"subject": vocabulary.SUBJECT, "lab": ("lab number",)}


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


def read_vote_file(path: Path, account: Account) -> list[VoteFile]:
    """Read the votes in a file of any known layout, and fill in the account of how.

    The list has one entry, unless a workbook's votes run on over several sheets.
    """
    try:
        found = (
            _read_data_set(path, account) if path.suffix.lower() in _DATA_SETS else _read_table(path, account)
        )
    except OSError as error:
        raise from_os_error(error, path) from error
    if path.suffix.lower() == ".dat" and path.with_name(_SIMULATED_FILE).exists():
        found = list(map(cells.simulated, found))
    found = [codes.without_given_codes(file, account.choices.missing) for file in found]
    return [_with_labs(replace(file, path=path)) for file in found]


def _read_table(path: Path, account: Account) -> list[VoteFile]:
    grids = list(read_grids(path))
    if grids[0].delimiter:
        return [read_layout(grids[0], path, key_beside(path), account)]
    return read_sheets(grids, path, account)


def _read_data_set(path: Path, account: Account) -> list[VoteFile]:
    """A data set of sureal, or a list of records in JSON, which is read as a table."""
    if path.stat().st_size > limits.TABLE_BYTES:
        raise MidgreyError(f"{path}: it is over the limit of {limits.TABLE_BYTES:,} bytes. Split it.")
    text = decode(path.read_bytes(), str(path))[0].removeprefix("\ufeff")
    if path.suffix.lower() in _JSON_LINES:
        data: Any = _parse_json_lines(text, str(path))
    else:
        data = (assigned_values if path.suffix.lower() == ".py" else parse_json)(text, str(path))
    if isinstance(data, list) and any(data) and all(isinstance(record, dict) for record in data):
        return [read_layout(_grid_of(data, str(path)), path, {}, account)]
    account.layout = "a data set of sureal"
    return [read_sureal(data, path, len(text))]


def _parse_json_lines(text: str, name: str) -> list[Any]:
    lines = enumerate(text.split("\n"), 1)
    return [parse_json(line, name, number) for number, line in lines if line.strip()]


def _grid_of(records: list[dict[str, object]], name: str) -> Grid:
    headings = list(dict.fromkeys(key for record in records for key in record))
    check_cells(len(headings) * len(records), name)
    rows = [[cell_text(record.get(heading)) for heading in headings] for record in records]
    if grid := squared(name, [headings, *rows], range(len(rows) + 1), ""):
        return grid
    raise cells.NoVotes(f"{name}: there are no votes in it. Check that it is the right file.")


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
