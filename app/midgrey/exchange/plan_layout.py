"""The .dat files cell for cell as the test plans draw them, made from their plain layout."""

from math import nan

from midgrey.exchange.snapshot import Rows

_ZERO = "00:00:00{}00"


def as_the_plans_draw(tables: dict[str, Rows], sorted_title: str) -> dict[str, Rows]:
    """The same files with their titles and headings as drawn. One that no plan draws stays plain."""
    drawn = dict(tables)
    for name, rows in tables.items():
        if name.startswith("raw_tape"):
            drawn[name] = _tape(rows)
        elif name.startswith("raw") and rows[1:] and rows[1][0] == "":
            drawn[name] = _raw(rows)
        elif rows[0][:2] == ["Subject Number", "Tape"]:
            title = sorted_title.replace("{measure}", name.removeprefix("sorted_").upper())
            drawn[name] = [_padded([title], len(rows[0])), *rows]
    return drawn


def _raw(rows: Rows) -> Rows:
    """Phase I 7.1: a title, and a trial's label over the first of its two columns only."""
    (subject, *labels), sides = rows[0], rows[1]
    is_paired = "source" in sides
    once = ["" if is_paired and column % 2 else label for column, label in enumerate(labels)]
    return [_padded([subject, "RAW DATA"], len(sides)), ["", *once], *rows[1:]]


def _tape(rows: Rows) -> Rows:
    """RRNR-TV 2.2.1. No sample is taken at the very start, so the row at zero holds no votes."""
    drawn: Rows = []
    has_zero = False
    for index, (first, *rest) in enumerate(rows):
        if first == "Vote type:":
            drawn.append([f"{first} {rest[0]}"])
        elif first == "Presentation:":
            drawn.append([first, rest[0], f"{rest[1]} {rest[2]}", f"{rest[3]} {rest[4]}"])
        elif first == "Time Code":
            drawn.append([first, *(f"Subject Number {number}'s opinion" for number in rest)])
            if not has_zero:
                is_drop_frame = any(";" in str(row[0]) for row in rows[index:])
                drawn.append([_ZERO.format(";" if is_drop_frame else ":"), *[nan] * len(rest)])
                has_zero = True
        else:
            drawn.append([first, *rest])
    return drawn


def _padded(cells: list[object], width: int) -> list[object]:
    return [*cells, *[""] * (width - len(cells))]
