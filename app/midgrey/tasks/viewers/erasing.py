"""Erasing a viewer who withdraws consent."""

import json
from dataclasses import dataclass
from pathlib import Path

from midgrey.errors import MidgreyError
from midgrey.progress import Progress, silent
from midgrey.record import backups, read
from midgrey.record.attendance import attendance
from midgrey.record.connections import file_digest
from midgrey.record.erasure import erase_from_file, erased_subjects, seatings
from midgrey.record.file import Record, exclusive, reading
from midgrey.record.merging import MERGED
from midgrey.sound.pace import ties_path
from midgrey.study.folder import Study
from midgrey.study.viewers import Viewer, subject_number
from midgrey.tasks.viewers.generated import Cleaning, clean_generated
from midgrey.words import counted

_OUTSIDE = "Midgrey cannot reach paper, files sent or saved outside the study, or the computer's own backups."


@dataclass(frozen=True)
class _Traces:
    """Where a viewer is to be found."""

    votes: int
    runs: int
    numbers: set[str]
    """Their number as enrolled, and each subject number that it has had."""
    captures: dict[Path, bool]
    """Each capture with their slider on it, and whether anyone else's is there too."""
    other_copies: list[str]


def erasable(study: Study) -> dict[int, str]:
    """Every subject that the record knows of, with a name for a list. One who is erased can be erased again."""
    with reading(study.folder) as record:
        known = {each: f"Subject {each}" for (each,) in record.execute("SELECT subject FROM viewers")}
        known |= {each: f"Subject {each} (erased)" for each in erased_subjects(record)}
    return dict(sorted(known.items()))


def describe_erasure(study: Study, subject: int) -> str:
    """What erasing a viewer would do, for the operator to agree to. Raises if there is no such viewer."""
    with reading(study.folder) as record:
        traces = _traces(study, record, subject)
    text = (
        f"This removes subject {subject} for good: {counted(traces.votes, 'vote')} in "
        f"{counted(traces.runs, 'run')}, with their slider readings, answers and personal data. One fresh backup "
        "replaces all the others. Exports are made again, and reports are deleted."
    )
    if any(study.folder.glob("record.damaged-*")):
        text += " The damaged records that were kept aside cannot be cleaned, and are deleted."
    return text


def erase(study: Study, subject: int, progress: Progress = silent) -> Cleaning:
    """Remove a viewer from the record, its backups and the generated files. Doing it again finishes the job."""
    cleaning = Cleaning()
    progress("Erasing the viewer", 0)  # the last chance to cancel
    with exclusive(study.folder):
        with reading(study.folder) as record:
            traces = _traces(study, record, subject)
        backups.note_erasure(study.folder, subject, traces.numbers)
        _clean_captures(traces, cleaning)
        erase_from_file(study.folder, subject)
        cleaning.done.insert(
            0, f"Subject {subject} is erased from the record, with {counted(traces.votes, 'vote')}."
        )
        _clean_backups(study.folder, cleaning)
        clean_generated(study, backups.erasures(study.folder)[subject], cleaning)
    cleaning.left += [
        f"{path}: this copy was merged in. Erase the viewer there too." for path in traces.other_copies
    ]
    cleaning.left.append(_OUTSIDE)
    return cleaning


def _traces(study: Study, record: Record, subject: int) -> _Traces:
    enrolments = record.execute("SELECT details FROM viewers WHERE subject = ?", (subject,)).fetchall()
    if not enrolments and subject not in erased_subjects(record):
        raise _unknown(study, record, subject)
    places = [json.loads(details) for (details,) in enrolments if details]
    viewers, sat = (
        [Viewer(subject, each["group"], each["seat"]) for each in places],
        attendance(record)[subject],
    )
    numbers = {str(subject), *(subject_number(each, study.settings) for each in viewers)}
    numbers |= {sat.number(each, study.settings) for each in viewers}
    votes = runs = 0
    heard: dict[Path, set[int]] = {}
    for run, stored, holders in seatings(record):
        (details,) = record.execute("SELECT details FROM runs WHERE id = ?", (run,)).fetchone()
        for device in json.loads(details).get("sliders", ()):
            if "capture" in device:
                heard.setdefault(study.folder / device["capture"], set()).update(holders.values())
        for seat in (seat for seat, holder in holders.items() if holder == subject):
            runs += 1
            votes += record.execute(
                "SELECT count(score) FROM showings JOIN votes ON showing = showings.id WHERE run = ? AND subject = ?",
                (run, stored[seat]),
            ).fetchone()[0]
    captures = {path: len(who) > 1 for path, who in heard.items() if subject in who and path.exists()}
    copies = sorted({event.detail for event in read.events(record) if event.kind == MERGED})
    return _Traces(votes, runs, numbers, captures, copies)


def _unknown(study: Study, record: Record, subject: int) -> MidgreyError:
    sat = attendance(record)
    meant = [v for v in read.viewers(record) if sat[v.subject].number(v, study.settings) == str(subject)]
    fix = (
        f"That is the exported number of subject {meant[0].subject}: name that one"
        if meant
        else "Check the number"
    )
    return MidgreyError(f"{study.folder}: subject {subject} was never enrolled. {fix}.")


def _clean_captures(traces: _Traces, cleaning: Cleaning) -> None:
    for path, is_shared in traces.captures.items():
        if is_shared:
            cleaning.left.append(
                f"{path}: this sound capture holds other viewers' sliders too. Their votes are in the record, so "
                "you can delete it."
            )
        else:
            with cleaning.trying(path):
                ties_path(path).unlink(missing_ok=True)
                path.unlink()
                cleaning.done.append(f"{path}: deleted, as nobody else is on it.")


def _clean_backups(folder: Path, cleaning: Cleaning) -> None:
    """A fresh backup holds all that the older ones did, less the viewer, so those are deleted."""
    if trouble := backups.back_up(folder):
        cleaning.failed.append(trouble)
    clean, own_name = file_digest(folder / backups.RECORD_FILE), backups.own_name(folder)
    with backups.backups_locked(folder):
        for place in (folder / backups.BACKUPS, *backups.second_folders_used(folder)):
            if place != folder / backups.BACKUPS and place.name != own_name:
                cleaning.left.append(
                    f"{place}: these backups are from before the study was moved or copied. Delete them, or erase "
                    "the viewer in the copy that they belong to."
                )
            elif not place.is_dir():
                cleaning.left.append(
                    f"{place}: these backups are out of reach. Connect them, and erase again."
                )
            else:
                older = [each.path for each in backups.backups_in(place) if each.digest != clean]
                for path in (*older, *place.glob(".record-*")):
                    cleaning.delete(path)
                cleaning.done.append(f"{place}: the older backups are deleted.")
    for path in sorted((*folder.glob("record.format*.sqlite*"), *folder.glob("record.damaged-*"))):
        with cleaning.trying(path):
            path.unlink()
            cleaning.done.append(f"{path}: deleted.")
