"""Viewers' answers to the consent page and the questionnaires."""

from dataclasses import dataclass, replace
from datetime import datetime

from midgrey.record import read, write
from midgrey.record.file import Record
from midgrey.study.forms import GENDERS


@dataclass(frozen=True)
class Answer:
    """What one viewer answered to one question. `text` is None where they skipped it."""

    at: datetime
    subject: int
    form: str
    question: str
    text: str | None


def answers(record: Record) -> list[Answer]:
    """Every answer, oldest first. A merge may have added an older one later."""
    rows = record.execute("SELECT at, subject, form, question, answer FROM answers ORDER BY id")
    return sorted((Answer(datetime.fromisoformat(at), *rest) for at, *rest in rows), key=lambda each: each.at)


def add_answer(record: Record, subject: int, form: str, question: str, kind: str, text: str | None) -> None:
    """Store an answer. One of the `kind` "age" or "gender" goes to the viewer's enrolment too."""
    write.add_row(record, "answers", subject, form, question, text)
    if text is None or kind not in ("age", "gender"):
        return
    for viewer in (each for each in read.viewers(record) if each.subject == subject):
        told = replace(viewer, age=int(text)) if kind == "age" else replace(viewer, gender=GENDERS[text])
        if told != viewer:
            write.add_viewer(record, told)
