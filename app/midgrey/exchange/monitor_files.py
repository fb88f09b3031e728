"""A monitor's readings as a table, for a lab that works from the command line."""

import difflib
from collections.abc import Iterator
from pathlib import Path

from midgrey.errors import MidgreyError
from midgrey.room.monitor_form import ENTRIES, STEPS, Entry, Readings, written
from midgrey.room.monitors import check_reading
from midgrey.tables import values
from midgrey.tables.reading import read_table
from midgrey.tables.writing import write_rows


def write_form(path: Path) -> None:
    """Write a blank form for a monitor: a row for every reading, with an empty cell for its value."""
    write_rows(path, ("key", "value", "unit", "needed", "reading", "pattern"), _form_rows())


def read_readings(path: Path) -> Readings:
    """Read a monitor's readings from a table of keys and values."""
    table = read_table(path, {"key": (), "value": ()}, ("key", "value"))
    known = {values.loose(key): entry for key, entry in ENTRIES.items()}
    readings: dict[str, float | str | bool] = {}
    for row in table:
        key = values.loose(row.text("key"))
        if key not in known:
            near = difflib.get_close_matches(key, known, n=1)
            fix = (
                f"Did you mean {known[near[0]].key}?" if near else "Start from `midgrey monitor --form FILE`."
            )
            raise row.fault(f"{values.quoted(row.text('key'))} is not a reading. {fix}", "key")
        entry = known[key]
        try:
            value = parse_reading(entry, row.text("value"), table.body.decimal)
        except MidgreyError as error:
            raise row.fault(str(error), "value") from None
        if value is not None and readings.setdefault(entry.key, value) != value:
            raise row.fault(f"{entry.key} has two values. Delete one.", "key")
    return readings


def parse_reading(entry: Entry, text: str, decimal: str = "") -> float | str | bool | None:
    """Turn a typed reading into its value, or None where there is none."""
    text = text.strip()
    if entry.kind is str:
        value: float | str | bool | None = text or None
    elif entry.kind is bool:
        value = values.yes_no(text)
    else:
        value = values.number(text.removesuffix(entry.unit), decimal)
    if value is not None:
        check_reading(entry, value)
    return value


def _form_rows() -> Iterator[tuple[str, ...]]:
    for step in STEPS:
        for entry in step.entries:
            when = f"if {step.only_if}" if step.only_if else f"unless {step.unless}" if step.unless else "yes"
            needed = when if entry.mandatory else ""
            label = entry.label + (f" (else {written(entry.default)})" if entry.default else "")
            unit = "yes or no" if entry.kind is bool else entry.unit
            yield (
                entry.key,
                "",
                unit,
                needed,
                f"{step.title}: {label}",
                entry.pattern or " ".join(step.patterns),
            )
