"""A lab's list of viewers, from a file or pasted from a spreadsheet. Names are never taken in."""

import difflib
import re
from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path

from midgrey import limits
from midgrey.errors import MidgreyError
from midgrey.study.viewers import Viewer
from midgrey.tables import values
from midgrey.tables.grids import Grid, parse_grid
from midgrey.tables.reading import Row, Table, read_table, table_of

SUBJECT_HEADINGS = (
    *(f"{who} {what}" for who in ("subject", "viewer") for what in ("number", "no", "nr", "id")),
    *("viewer", "observer", "participant", "subj", "id", "number", "no", "nr"),
)
_COLUMNS = {
    "subject": SUBJECT_HEADINGS,
    "group": ("group number", "group no", "grp", "panel"),
    "seat": ("seat number", "seat no", "seat position", "position", "chair"),
    "age": ("years",),
    "gender": ("sex", "m/f"),
    "acuity": ("visual acuity", "snellen", "visus", "logmar", "vision", "eyesight"),
    "colour_vision": ("color vision", "ishihara", "colour", "color", "colour test", "color test"),
    "colour_blind": ("color blind", "colour blindness", "color blindness"),
    "contrast": ("contrast sensitivity", "contrast test"),
    "language": ("language ok", "knows language", "fluent"),
    "expert": ("is expert",),
    "non_expert": ("naive",),
    "last_test": ("last test date", "date of last test", "last tested", "previous test", "recent test"),
}
_REQUIRED = ("subject", "group", "seat")
_UNHEADED = ("subject", "group", "seat", "age", "gender")
_SNELLEN = re.compile(r"([1-9][0-9]?) ?/ ?([1-9][0-9]{0,2}(?:\.[0-9]{1,2})?)(?: ?[-+][0-9]?)?")
_BEST_ACUITY = 4.0
_VERDICTS = {"pass": True, "passed": True, "ok": True, "fail": False, "failed": False}


def read_viewers(path: Path) -> list[Viewer]:
    """Read a list of viewers from a file."""
    return _viewers(read_table(path, _COLUMNS, _REQUIRED))


def parse_viewers(text: str) -> list[Viewer]:
    """Read a list of viewers from pasted text.

    Without headings, the columns are subject, group, seat, age and gender.
    """
    grid = parse_grid(text)
    headed = sum(cell.isdigit() for cell in grid.rows[0]) < 2
    return _viewers(table_of(grid, _COLUMNS, _REQUIRED) if headed else _unheaded(grid))


def _unheaded(grid: Grid) -> Table:
    kept = [column for column in range(grid.width) if not _holds_names(grid.texts(column))]
    if not len(_REQUIRED) <= len(kept) <= len(_UNHEADED):
        raise grid.fault(
            0, None, "without headings, give subject, group and seat, then age and gender if you have them."
        )
    return Table(grid, [""] * grid.width, dict(zip(_UNHEADED, kept, strict=False)))


def _holds_names(texts: list[str]) -> bool:
    def is_name(text: str) -> bool:
        try:
            values.gender(text)
        except MidgreyError:
            return not re.search("[0-9]", text)
        return False

    return 2 * sum(map(is_name, texts)) > sum(map(bool, texts))


def _viewers(table: Table) -> list[Viewer]:
    if not 0 < len(table) <= limits.VIEWERS:
        raise MidgreyError(
            f"{table.body.name}: it lists {len(table):,} viewers. List from 1 to {limits.VIEWERS:,}, one a row."
        )
    _refuse_misspelt_headings(table)
    day_first = values.day_comes_first(table.texts("last_test"))
    viewers: list[Viewer] = []
    lines: dict[int, int] = {}
    for row in table:
        viewer = _screened(_seated(row), row, day_first)
        if viewer.subject in lines:
            raise row.fault(
                f"subject {viewer.subject} is listed twice, also on line {lines[viewer.subject]}. "
                "Give each viewer a number of their own.",
                "subject",
            )
        lines[viewer.subject] = row.line
        viewers.append(viewer)
    return viewers


def _refuse_misspelt_headings(table: Table) -> None:
    """Other columns are passed over, so a slip in a heading would lose a screening result unnoticed."""
    absent = {values.loose(name): name for name in _COLUMNS if name not in table}
    for column in table.others:
        heading = table.headings[column]
        if near := difflib.get_close_matches(values.loose(heading), absent, n=1, cutoff=0.82):
            raise MidgreyError(
                f"{table.body.name}: a column is headed {values.quoted(heading)}. If that is "
                f"{absent[near[0]]}, spell it so; if not, give it another heading."
            )


def _seated(row: Row) -> Viewer:
    subject, group, seat = (row.need(name, values.whole) for name in _REQUIRED)
    return Viewer(subject, group, seat, row.get("age", values.whole), row.get("gender", values.gender))


def _screened(viewer: Viewer, row: Row, day_first: bool | None) -> Viewer:
    table = row.table
    logmar = "acuity" in table and "logmar" in values.loose(table.headings[table.columns["acuity"]])
    return replace(
        viewer,
        acuity=row.get("acuity", _from_logmar if logmar else _acuity),
        colour_vision=_first(
            row.get("colour_vision", values.yes_no), _opposite(row.get("colour_blind", _is_bar))
        ),
        contrast=row.get("contrast", values.yes_no),
        language=row.get("language", values.yes_no),
        expert=_first(row.get("expert", _is_bar), _opposite(row.get("non_expert", values.yes_no))),
        last_test=row.get("last_test", lambda text: _last_test(text, day_first)),
    )


def _first(one: bool | None, other: bool | None) -> bool | None:
    return other if one is None else one


def _opposite(answer: bool | None) -> bool | None:
    return None if answer is None else not answer


def _is_bar(text: str) -> bool | None:
    """The answer to a question such as "expert?", where yes bars the viewer and so "pass" means no."""
    verdict = _VERDICTS.get(text.casefold())
    return values.yes_no(text) if verdict is None else not verdict


def _acuity(text: str) -> float | bool | None:
    if snellen := _SNELLEN.fullmatch(text.replace(",", ".")):
        return int(snellen[1]) / float(snellen[2])
    if text == "0" or not any(map(str.isdigit, text)):
        return values.yes_no(text)
    with suppress(MidgreyError):
        if 0 < (decimal := values.number(text) or 0) <= _BEST_ACUITY:
            return decimal
    raise MidgreyError(
        f"{values.quoted(text)} is no visual acuity. Write pass or fail, a fraction such as 20/20, or a "
        "decimal such as 1.0. Excel turns 6/6 into a date unless the column is formatted as text."
    )


def _from_logmar(text: str) -> float | None:
    logmar = values.number(text)
    if logmar is not None and not -1 <= logmar <= 3:
        raise MidgreyError(f"{values.quoted(text)} is no logMAR value. Those lie from -1 to 3.")
    return None if logmar is None else round(10**-logmar, 3)


def _last_test(text: str, day_first: bool | None) -> date | bool | None:
    if values.loose(text) in ("never", "none"):
        return False
    is_date = len(re.findall("[0-9]", text)) > 2
    return values.calendar_date(text, day_first) if is_date else _is_bar(text)
