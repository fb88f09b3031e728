"""Taking a viewer out of the record: the one change that deletes rows."""

import json
import re
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from midgrey.record import write
from midgrey.record.amendments import amendments
from midgrey.record.backups import RECORD_FILE
from midgrey.record.file import Record, connect, explained, transaction

ERASED = "erased"
"""The kind of the event that keeps the number, and only that, from being used again."""
_OF_RUN = "subject = ? AND showing IN (SELECT id FROM showings WHERE run = ?)"


def erased_subjects(record: Record) -> set[int]:
    """The numbers of the viewers who have been erased."""
    rows = record.execute("SELECT detail FROM events WHERE kind = ?", (ERASED,))
    return {int(detail.split()[-1]) for (detail,) in rows}


def erase_from_file(folder: Path, subject: int) -> None:
    """Erase a viewer from a study's record and its free pages. The caller holds the study's lock."""
    path = folder / RECORD_FILE
    with explained(path), closing(connect(path)) as record:
        with transaction(record):
            erase_rows(record, subject)
            if subject not in erased_subjects(record):
                write.add_event(record, None, ERASED, f"subject {subject}")
        record.execute("VACUUM")


def erase_rows(record: Record, subject: int) -> None:
    """Delete all that is a viewer's. Votes go by who really sat there, whatever number they are stored under."""
    for run, stored, holders in list(seatings(record)):
        own = {seat for seat, holder in holders.items() if holder == subject}
        for seat in own:
            _erase_seat(record, run, seat, stored.pop(seat))
        lent = [seat for seat, each in stored.items() if each == subject]
        for seat in lent:  # someone else sat here under this number
            stored[seat] = -seat if holders[seat] in stored.values() else holders[seat]
            for table in ("votes", "requests"):
                record.execute(
                    f"UPDATE {table} SET subject = ? WHERE {_OF_RUN}", (stored[seat], subject, run)
                )
        if own or lent:
            record.execute("UPDATE runs SET seats = ? WHERE id = ?", (json.dumps(stored), run))
        _erase_amendments(record, run, subject, own, set(lent))
    for table in ("viewers", "answers"):
        record.execute(f"DELETE FROM {table} WHERE subject = ?", (subject,))
    events = record.execute("SELECT id, detail FROM events WHERE kind != ?", (ERASED,)).fetchall()
    about = [(number,) for number, detail in events if _mentions(detail, "subject", subject)]
    record.executemany("DELETE FROM events WHERE id = ?", about)


def seatings(record: Record) -> Iterator[tuple[int, dict[int, int], dict[int, int]]]:
    """Each run of any plan: its id, the subject stored for each seat, and the last one said to have sat there.

    A void run counts, and so does a seat that was later called empty: their rows are still in the record.
    """
    amended = amendments(record)
    for run, seats in record.execute("SELECT id, seats FROM runs").fetchall():
        stored = {int(seat): subject for seat, subject in json.loads(seats).items()}
        moves = (move for each in amended if each.run == run for move in each.seats.items())
        yield run, stored, stored | {seat: who for seat, who in moves if who is not None and seat in stored}


def _erase_seat(record: Record, run: int, seat: int, stored_subject: int) -> None:
    for table in ("votes", "requests"):
        record.execute(f"DELETE FROM {table} WHERE {_OF_RUN}", (stored_subject, run))
    record.execute("DELETE FROM readings WHERE run = ? AND seat = ?", (run, seat))
    for number, detail in record.execute("SELECT id, detail FROM events WHERE run = ?", (run,)).fetchall():
        if _mentions(detail, "seat", seat):
            record.execute("DELETE FROM events WHERE id = ?", (number,))


def _erase_amendments(record: Record, run: int, subject: int, own: set[int], lent: set[int]) -> None:
    rows = record.execute("SELECT id, details, reason FROM amendments WHERE run = ?", (run,)).fetchall()
    for number, text, reason in rows:
        details = json.loads(text)
        named = details.get("seats", {})
        kept = {seat: who for seat, who in named.items() if int(seat) not in own and who != subject}
        if details.get("seat") in own or (named and not kept):
            record.execute("DELETE FROM amendments WHERE id = ?", (number,))
        elif kept != named or lent & set(map(int, named)) or _mentions(reason, "subject|viewer", subject):
            # The reason is the operator's own text, and may say anything about the viewer.
            text = json.dumps(details | {"seats": kept}) if named else text
            record.execute("UPDATE amendments SET details = ?, reason = '' WHERE id = ?", (text, number))


def _mentions(text: str, noun: str, number: int) -> bool:
    """Whether a text has words such as "Subject 3" or "subjects 1, 3 and 5"."""
    lists = re.findall(rf"\b(?:{noun})(?: (\d+)|s (\d+(?:(?:, | and )\d+)*))", text, re.IGNORECASE)
    return any(str(number) in re.findall(r"\d+", one or several) for one, several in lists)
