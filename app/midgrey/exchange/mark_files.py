"""The marks measured off paper booklets, in the layouts in which a lab would type them."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from midgrey.errors import MidgreyError
from midgrey.exchange.tables import values
from midgrey.exchange.tables.reading import Row, Table, read_table
from midgrey.exchange.tables.writing import write_rows
from midgrey.exchange.viewer_files import SUBJECT_HEADINGS
from midgrey.study.plan import TRAINING

_COLUMNS = {
    "subject": SUBJECT_HEADINGS,
    "session": ("session number", "session no"),
    "part": ("sitting",),
    "trial": ("trial number", "trial no", "round", "item"),
    "A": ("mark A", "A mark", "scale A", "vote A", "score A", "A mm"),
    "B": ("mark B", "B mark", "scale B", "vote B", "score B", "B mm"),
    "scale": ("A or B", "AB", "side"),
    "mark": ("mm", "score", "vote", "value"),
}
_TRIAL_AND_SCALE = re.compile(r"(?:trial|t)?([0-9]{1,5})([ab])(?:mm)?|([ab])([0-9]{1,5})(?:mm)?")


@dataclass(frozen=True, slots=True)
class Mark:
    """One scale of one trial, as typed."""

    subject: str
    """The number enrolled, or the whole subject number."""
    session: int | None
    """As in plan.csv."""
    trial: int
    scale: str
    millimetres: float | None
    """From the Bad end. None where the viewer made no mark."""
    blank: bool = False
    """The cell was empty, which may also mean that it has not been typed yet."""
    part: int | None = None
    """The session's place in the viewer's own order."""
    place: str = ""


def write_form(path: Path, rows: Iterable[tuple[int, int, int]]) -> None:
    """A table to type into, from each subject, session and trial."""
    write_rows(path, ("subject", "session", "trial", "A", "B"), ((*row, None, None) for row in rows))


def is_begun(form: Path) -> bool:
    """Whether anybody has typed into a form, or saved it another way."""
    untouched = rb"subject,session,trial,A,B\n(?:[0-9]+,[0-9]+,[0-9]+,,\n)*"
    return form.exists() and not re.fullmatch(untouched, form.read_bytes())


def subjects_on(form: Path) -> set[str]:
    """Those that a form has rows for, as typed. A form that no longer reads as a table has none."""
    try:
        return {_subject(row) for row in read_table(form, _COLUMNS, ("subject",))}
    except MidgreyError:
        return set()


def read_marks(path: Path) -> list[Mark]:
    """Read a table of the marks that were measured off paper booklets."""
    table = read_table(path, _COLUMNS, ("subject",))
    scales = _scale_columns(table)
    if in_centimetres := [c for c in scales if re.search(r"\bcm\b", table.headings[c], re.IGNORECASE)]:
        heading = values.quoted(table.headings[in_centimetres[0]])
        raise MidgreyError(f"{table.body.name}: {heading} is in centimetres. Give the marks in millimetres.")
    marks = list(_marks(table, scales))
    if all(mark.blank for mark in marks):
        raise MidgreyError(f"{table.body.name}: there are no marks in it. Type them in, and save the file.")
    return marks


def millimetres(text: str, decimal: str = "") -> float | None:
    """A mark as typed. None where there is none."""
    value = values.number(re.sub(r"(?<=[0-9])\s*mm$", "", text), decimal)
    if value is not None and not 0 <= value <= 100:
        raise MidgreyError(
            f"a mark of {value:g} mm is off the scale, which runs from 0 at the bottom to 100 at the top. "
            "Measure it again."
        )
    return value


def _scale_columns(table: Table) -> dict[int, tuple[int | None, str]]:
    """Each column of marks, with its trial and its scale where the heading gives them."""
    if "trial" in table and "A" in table and "B" in table:
        return {table.columns[scale]: (None, scale) for scale in "AB"}
    if "trial" in table and "scale" in table and "mark" in table:
        return {table.columns["mark"]: (None, "")}
    matches = {
        column: _TRIAL_AND_SCALE.fullmatch(values.loose(table.headings[column])) for column in table.others
    }
    if "trial" in table or not any(matches.values()):
        raise MidgreyError(
            f"{table.body.name}: the headings {', '.join(map(values.quoted, table.headings[:12]))} are not those "
            "of a table of marks. Head the columns subject, session, trial, A, B."
        )
    if slips := [
        table.headings[c]
        for c, match in matches.items()
        if not match and re.search("[0-9]", table.headings[c])
    ]:
        raise MidgreyError(
            f"{table.body.name}: the heading {values.quoted(slips[0])} is no trial and scale. Write it like 12A."
        )
    return {c: (int(m[1] or m[4]), (m[2] or m[3]).upper()) for c, m in matches.items() if m}


def _marks(table: Table, scales: dict[int, tuple[int | None, str]]) -> Iterator[Mark]:
    body = table.body
    measured = {
        column: body.parsed(column, lambda text: millimetres(text, body.decimal)) for column in scales
    }
    whose: tuple[str, int | None, int | None] = ("", None, None)
    last_trial = 0
    for row in table:
        trial = row.need("trial", values.whole) if "trial" in table else 0
        # A subject and a session may be written once above their trials, for as long as those go on.
        goes_on = 0 < last_trial <= trial
        whose = _whose(row, whose, goes_on)
        subject, session, part = whose
        last_trial = trial
        for column, (own_trial, scale) in scales.items():
            yield Mark(
                subject,
                session,
                trial if own_trial is None else own_trial,
                scale or row.need("scale", _scale),
                measured[column][row.index],
                blank=not body.rows[row.index][column],
                part=part,
                place=body.place(row.index),
            )


def _whose(
    row: Row, above: tuple[str, int | None, int | None], goes_on: bool
) -> tuple[str, int | None, int | None]:
    session, part = row.get("session", _session), row.get("part", _session)
    names_session = session is not None or part is not None
    subject = _subject(row)
    if not subject and not (above[0] and (goes_on or names_session)):
        raise row.fault("the subject is missing. Fill it in.", "subject")
    if not names_session and goes_on and subject in ("", above[0]):
        return above
    return subject or above[0], session, part


def _subject(row: Row) -> str:
    return re.sub(r"[.,]0{1,2}$", "", row.text("subject"))


def _session(text: str) -> int | None:
    return TRAINING if values.loose(text) in ("training", "practice", "t") else values.whole(text)


def _scale(text: str) -> str:
    if text.upper() not in ("A", "B"):
        raise MidgreyError(f"{values.quoted(text)} is not a scale. Write A or B.")
    return text.upper()
