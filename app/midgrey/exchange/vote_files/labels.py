"""From a trial's label in a .dat file back to its source and HRC."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from midgrey.tables.grids import Grid, read_grid
from midgrey.tables.reading import table_of

Trial = tuple[str, str]
Key = Mapping[str, Trial]

KEY_FILE = "labels.csv"
NUMBERED = re.compile(r"S(?:RC)?[ _]?0*([0-9]+)[ _]?HRC[ _]?0*([0-9]+)\.*", re.IGNORECASE)
_PLAN_LABEL = re.compile(r"S ?0*([0-9]+) ?HRC ?0*([0-9]+)\.*", re.IGNORECASE)


def key_beside(path: Path) -> Key:
    """The export's key to its labels, which settles names that hold an underscore or had to become ASCII."""
    key = path.with_name(KEY_FILE)
    if path.suffix.lower() != ".dat" or not key.is_file():
        return {}
    return key_in(read_grid(key))


def key_in(grid: Grid) -> Key:
    columns = ("label", "source", "hrc")
    table = table_of(grid, dict.fromkeys(columns, ()), columns)
    return {row.text("label"): (row.text("source"), row.text("hrc")) for row in table}


def trials_of(labels: Iterable[str], key: Key, is_dat: bool) -> dict[str, Trial]:
    """S10HRC15 anywhere, and source_hrc in the layout of a .dat file. Any other label is a single name."""
    distinct = list(dict.fromkeys(labels))
    found = {label: key[label] for label in distinct if label in key}
    for label in distinct:
        if label not in found and (match := (NUMBERED if is_dat else _PLAN_LABEL).fullmatch(label)):
            found[label] = match[1], match[2]
    rest = [label for label in distinct if label not in found]
    return found | (_split(rest) if is_dat else {label: (label, "") for label in rest})


def clips_of(labels: Iterable[str], key: Key) -> dict[str, Trial] | None:
    """RRNR-TV's <test>_<scene>_<hrc>, or None where the labels are not of that form."""
    distinct = list(dict.fromkeys(labels))
    if all(label in key for label in distinct):
        return {label: key[label] for label in distinct}
    if not all(label.strip("_").count("_") >= 2 for label in distinct):
        return None
    if len({label.partition("_")[0] for label in distinct}) > 1:
        return _split(distinct)  # the tests' names stay, or two tests' clips could become one
    tails = _split([label.partition("_")[2] for label in distinct])
    return {label: tails[label.partition("_")[2]] for label in distinct}


def _split(labels: list[str]) -> dict[str, Trial]:
    """At the first or the last underscore, whichever gives fewer sources and HRCs."""

    def cut(at_first: bool) -> dict[str, Trial]:
        parts = {label: label.partition("_") if at_first else label.rpartition("_") for label in labels}
        return {label: (a, b) if a and b else (label, "") for label, (a, _, b) in parts.items()}

    return min(
        cut(False), cut(True), key=lambda found: sum(len(set(x)) for x in zip(*found.values(), strict=True))
    )
