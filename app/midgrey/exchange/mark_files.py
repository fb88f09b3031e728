"""The marks read off paper booklets, in the layouts in which a lab would type them."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from midgrey.errors import MidgreyError
from midgrey.exchange.viewer_files import SUBJECT_HEADINGS
from midgrey.study.plan import TRAINING
from midgrey.study.scale import TRAVEL, Scale
from midgrey.tables import values
from midgrey.tables.reading import Row, Table, read_table
from midgrey.tables.writing import write_rows

_COLUMNS = {
    "subject": SUBJECT_HEADINGS,
    "session": ("session number", "session no"),
    "part": ("sitting",),
    "trial": ("trial number", "trial no", "round", "item"),
    "A": ("mark A", "A mark", "scale A", "vote A", "score A", "A mm"),
    "B": ("mark B", "B mark", "scale B", "vote B", "score B", "B mm"),
    "letter": ("scale", "A or B", "AB", "side", "question"),
    "mark": ("mm", "score", "vote", "value", "grade", "rating", "choice"),
}
_TRIAL_AND_LETTER = re.compile(r"(?:trial|t)?([0-9]{1,5})([ab]?)(?:mm)?|([ab])([0-9]{1,5})(?:mm)?")

_MarkColumns = dict[int, tuple[int | None, str]]
"""Each column of marks, with its trial and its letter where the heading gives them."""


@dataclass(frozen=True, slots=True)
class Mark:
    """One answer to one question of a trial, as typed."""

    subject: str
    """The number enrolled, or the whole subject number."""
    session: int | None
    """As in plan.csv."""
    trial: int
    letter: str
    value: float | None
    """The number in the ticked box, or millimetres from the bottom of a line. None where there is no mark."""
    blank: bool = False
    """The cell was empty, which may also mean that it has not been typed yet."""
    part: int | None = None
    """The session's place in the viewer's own order."""
    place: str = ""


def mark_headings(letters: str) -> tuple[str, ...]:
    """The headings of a trial's marks. A booklet letters its questions only where there are several."""
    return tuple(letters) if len(letters) > 1 else ("mark",)


def form_headings(letters: str) -> tuple[str, ...]:
    """The headings of the table to type into."""
    return "subject", "session", "trial", *mark_headings(letters)


def question_name(trial: int, letter: str, letters: str) -> str:
    """A question as the booklet names it: 12A, or 12 where a trial has only one."""
    return f"{trial}{letter}" if len(letters) > 1 else str(trial)


def write_form(path: Path, rows: Iterable[tuple[int, int, int]], letters: str) -> None:
    """Write a table to type into, from each subject, session and trial."""
    write_rows(path, form_headings(letters), ((*row, *(None for _ in letters)) for row in rows))


def is_begun(form: Path) -> bool:
    """Whether anybody has typed into a form, or saved it another way."""
    untouched = rb"subject,session,trial,(?:A,B|mark)\n(?:[0-9]+,[0-9]+,[0-9]+,+\n)*"
    return form.exists() and not re.fullmatch(untouched, form.read_bytes())


def subjects_on(form: Path) -> set[str]:
    """The subjects that a form has rows for, as typed. A form that no longer reads as a table has none."""
    try:
        return {_subject(row) for row in read_table(form, _COLUMNS, ("subject",))}
    except MidgreyError:
        return set()


def read_marks(path: Path, scale: Scale, letters: str) -> list[Mark]:
    """The marks in a file, for trials whose questions have these letters and this scale."""
    table = read_table(path, _COLUMNS, ("subject",))
    columns = _mark_columns(table, letters)
    if in_centimetres := [c for c in columns if re.search(r"\bcm\b", table.headings[c], re.IGNORECASE)]:
        heading = values.quoted(table.headings[in_centimetres[0]])
        unit = "as grades" if scale.categories else "in millimetres"
        raise MidgreyError(f"{table.body.name}: {heading} is in centimetres. Give the marks {unit}.")
    marks = list(_marks(table, columns, scale, letters))
    if all(mark.blank for mark in marks):
        raise MidgreyError(f"{table.body.name}: there are no marks in it. Type them in, and save the file.")
    return marks


def mark_value(text: str, scale: Scale, decimal: str = "") -> float | None:
    """The grade or the millimetres that a typed mark gives, or None for no mark. One off the scale is refused."""
    if scale.categories:
        return _grade(text, scale, decimal)
    value = values.number(re.sub(r"(?<=[0-9])\s*mm$", "", text), decimal)
    if value is not None and not 0 <= value <= TRAVEL:
        raise MidgreyError(
            f"a mark of {value:g} mm is off the scale, which runs from 0 at the bottom to 100 at the top. "
            "Measure it again."
        )
    return value


def _grade(text: str, scale: Scale, decimal: str) -> float | None:
    with suppress(MidgreyError):  # the advice for what is no number would suggest a decimal
        value = values.number(text, decimal)
        if value is None or value in scale.numbers:
            return value
    grades = ", ".join(f"{grade:g}" for grade in sorted(scale.numbers))
    raise MidgreyError(
        f"{values.quoted(text)} is off the scale, whose grades are {grades}. Type the number in the ticked box, "
        "or - if there is no clear tick."
    )


def _mark_columns(table: Table, letters: str) -> _MarkColumns:
    columns = _beside_trials(table, letters) if "trial" in table else _headed_by_trials(table, letters)
    if not columns or any(letter not in letters for _, letter in columns.values()):
        raise MidgreyError(
            f"{table.body.name}: the headings {', '.join(map(values.quoted, table.headings[:12]))} are not those "
            f"of this study's table of marks. Head the columns {', '.join(form_headings(letters))}."
        )
    return columns


def _beside_trials(table: Table, letters: str) -> _MarkColumns:
    """The columns of a table that has a row for each trial, or for each question."""
    lettered = [letter for letter in "AB" if letter in table]
    if len(letters) == 1 and lettered and "mark" in table:
        return {}  # either column could be the one that was meant
    if set(letters) <= set(lettered):
        return {table.columns[letter]: (None, letter) for letter in lettered}
    if "mark" in table and "letter" in table:
        return {table.columns["mark"]: (None, "")}
    return {table.columns["mark"]: (None, letters)} if "mark" in table and len(letters) == 1 else {}


def _headed_by_trials(table: Table, letters: str) -> _MarkColumns:
    """The columns of a table that has a row for each session."""
    only_letter = letters if len(letters) == 1 else ""
    columns: _MarkColumns = {}
    for column in table.others:
        match = _TRIAL_AND_LETTER.fullmatch(values.loose(table.headings[column]))
        if match and (letter := (match[2] or match[3] or only_letter).upper()):
            columns[column] = int(match[1] or match[4]), letter
    slips = [table.headings[c] for c in table.others if c not in columns]
    if columns and (slip := next((each for each in slips if re.search("[0-9]", each)), None)):
        wanted = "trial" if only_letter else "trial and letter"
        raise MidgreyError(
            f"{table.body.name}: the heading {values.quoted(slip)} is no {wanted}. "
            f"Write it like {question_name(12, 'A', letters)}."
        )
    return columns


def _marks(table: Table, columns: _MarkColumns, scale: Scale, letters: str) -> Iterator[Mark]:
    body = table.body
    typed = {
        column: body.parsed(column, lambda text: mark_value(text, scale, body.decimal)) for column in columns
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
        for column, (own_trial, letter) in columns.items():
            yield Mark(
                subject,
                session,
                trial if own_trial is None else own_trial,
                letter or row.need("letter", lambda text: _letter(text, letters)),
                typed[column][row.index],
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


def _letter(text: str, letters: str) -> str:
    if text.upper() not in set(letters):
        raise MidgreyError(f"{values.quoted(text)} is not a question's letter. Write {' or '.join(letters)}.")
    return text.upper()
