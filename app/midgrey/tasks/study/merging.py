"""Taking in the runs of another copy of a study."""

import filecmp
import json
import shutil
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from midgrey.devices.tone.keeping import CAPTURES
from midgrey.errors import DamagedRecord, MidgreyError
from midgrey.files import whole_file
from midgrey.progress import Progress, silent
from midgrey.record import read, write
from midgrey.record.erasure import erase_rows, erased_subjects, seatings
from midgrey.record.file import (
    RECORD_FILE,
    Record,
    exclusive,
    is_locked,
    private_copy,
    writing,
)
from midgrey.record.merging import MERGED, RowMerger, Taken, run_ids
from midgrey.record.merging_viewers import merge_viewers
from midgrey.sound.pace import ties_path
from midgrey.study.folder import Study, load_study
from midgrey.study.viewers import check_panel
from midgrey.tasks.study import merge_checks as checks
from midgrey.words import counted, listed

_NOUNS = {"runs": "run", "votes": "vote", "viewers": "viewer", "amendments": "amendment", "answers": "answer"}


@dataclass(frozen=True)
class Merged:
    """What a merge took in, and its warnings."""

    rows: dict[str, int]
    warnings: list[str]

    def __str__(self) -> str:
        if not any(self.rows.values()):
            return "This study has all of that already. Nothing was changed."
        parts = [counted(self.rows[table], noun) for table, noun in _NOUNS.items() if self.rows.get(table)]
        return f"Took in {listed(parts) or 'some entries of the log'}."


def merge(study: Study, other_folder: Path, progress: Progress = silent) -> Merged:
    """Take in all that another copy of the study has and this one lacks, or else nothing. The other stays as it is."""
    other = load_study(other_folder)
    _require_mergeable(study, other)
    progress("Reading the other copy", 0)
    with closing(_record_of(other)) as there, exclusive(study.folder):
        progress("Taking in its runs", 0.3)
        with writing(study.folder) as here:
            try:
                taken, withdrawn = _merge(study, here, other, there)
            except MidgreyError as error:
                raise MidgreyError(f"{other.folder}: {error} Nothing was changed.") from error
            warnings = _copy_captures(study, here, other, taken, withdrawn)
            if taken.rows.total():
                write.add_event(here, None, MERGED, str(other.folder.resolve()))
    warnings += [
        f"Subject {subject} has been erased here, and was left out. Erase that viewer in {other.folder} too."
        for subject in withdrawn
    ]
    return Merged(dict(taken.rows), warnings)


def _require_mergeable(study: Study, other: Study) -> None:
    if other.folder.samefile(study.folder):
        raise MidgreyError(f"{other.folder}: this is the study itself. Name the other room's copy.")
    if is_locked(other.folder):
        raise MidgreyError(f"{other.folder}: a session is running there. Merge when it is over.")
    if not (other.folder / RECORD_FILE).exists():
        raise MidgreyError(
            f"{other.folder}: there is no {RECORD_FILE} here. Copy the whole of the study's folder."
        )


def _record_of(other: Study) -> Record:
    try:
        return private_copy(other.folder / RECORD_FILE)
    except DamagedRecord as error:  # the console would take it for damage to this study
        raise MidgreyError(f"{error.cause} Open that study and restore it, or copy it again.") from error


def _merge(study: Study, here: Record, other: Study, there: Record) -> tuple[Taken, dict[int, set[str]]]:
    """Also returns those who are erased here but not there, each with the uids of their runs."""
    checks.require_same_plan(study, here, other, there)
    checks.require_same_erasures(here, there)
    ours, theirs = run_ids(here), run_ids(there)
    if theirs.keys() - ours.keys():
        checks.require_same_clips(study, here, other, there)
    uids, withdrawn = {number: uid for uid, number in theirs.items()}, {}
    for subject in sorted(erased_subjects(here) - erased_subjects(there)):
        runs = (run for run, _, holders in seatings(there) if subject in holders.values() and run in uids)
        withdrawn[subject] = {uids[run] for run in runs}
        erase_rows(there, subject)  # from the copy in memory
    checks.require_same_amendments(here, there)
    only_here = {number for uid, number in ours.items() if uid not in theirs}
    only_there = {number for uid, number in theirs.items() if uid not in ours}
    viewers = merge_viewers(here, there, _sitters(here, only_here), _sitters(there, only_there))
    try:
        check_panel(read.viewers(here), study.settings)
    except MidgreyError as error:
        raise MidgreyError(f"its viewers do not fit beside this study's. {error}") from error
    taken = RowMerger(here, there).merge()
    taken.rows["viewers"] = viewers
    checks.require_one_person_a_number(here, only_here, set(taken.runs))
    return taken, withdrawn


def _sitters(record: Record, runs: set[int]) -> set[int]:
    return {subject for each in read.showings(record) if each.run in runs for subject in each.seats.values()}


def _copy_captures(
    study: Study, here: Record, other: Study, taken: Taken, withdrawn: dict[int, set[str]]
) -> list[str]:
    """Bring the new runs' sound captures along, so that they can be decoded again. Returns warnings."""
    warnings = []
    for run in taken.runs:
        uid, text = here.execute("SELECT uid, details FROM runs WHERE id = ?", (run,)).fetchone()
        details = json.loads(text)
        for device in (each for each in details.get("sliders", ()) if "capture" in each):
            source = other.folder / CAPTURES / Path(device.pop("capture")).name
            if not source.is_file():
                warnings.append(f"{source}: this capture is missing. Its votes were taken in without it.")
            elif not any(uid in runs for runs in withdrawn.values()):
                device["capture"] = f"{CAPTURES}/{_copy_capture(source, study.folder / CAPTURES).name}"
            here.execute("UPDATE runs SET details = ? WHERE id = ?", (json.dumps(details), run))
    return warnings


def _copy_capture(source: Path, folder: Path) -> Path:
    target = folder / source.name
    while target.exists() and not filecmp.cmp(source, target, shallow=False):  # two rooms began in one second
        target = target.with_stem(f"{target.stem}_merged")
    for original, copy in ((source, target), (ties_path(source), ties_path(target))):
        if original.exists() and not copy.exists():
            with whole_file(copy) as scratch:
                shutil.copyfile(original, scratch)
    return target
