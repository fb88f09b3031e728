"""Cleaning a withdrawn viewer out of the files that Midgrey generated in a study."""

import csv
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from midgrey.errors import MidgreyError, from_os_error
from midgrey.exchange import mark_files
from midgrey.files import sync_folder, whole_file
from midgrey.presenter import live
from midgrey.record.backups import BACKUPS, RECORD_FILE
from midgrey.study.folder import SETTINGS_FILE, Study
from midgrey.tasks.plan.planning import PLAN_FILE
from midgrey.tasks.results.export import EXPORT_FOLDER, export_study
from midgrey.tasks.results.study_results import REPORT_FOLDER

_DATA = (".csv", ".tsv", ".dat", ".xlsx", ".xls", ".ods", ".sqlite", ".bak", ".pdf", ".zip")
_WITHOUT_VIEWERS = (BACKUPS, "captures", "material", "monitors")
"""Folders that hold nothing about viewers, or that are cleaned from what the record says."""
_SCRATCH = re.compile(r"\..*\d+\.(part|old)(\.\w+)?")


@dataclass
class Cleaning:
    """What an erasure has done, and what it could not clean."""

    done: list[str] = field(default_factory=list)
    left: list[str] = field(default_factory=list)
    """Each names a place that is not Midgrey's to clean, and says why."""
    failed: list[str] = field(default_factory=list)
    """Each names a place that a second try can clean."""

    @contextmanager
    def trying(self, path: Path) -> Iterator[None]:
        """Note a fault at one place, and go on to the others."""
        try:
            yield
        except (OSError, MidgreyError) as error:
            self.failed.append(str(from_os_error(error, path) if isinstance(error, OSError) else error))

    def delete(self, path: Path) -> None:
        with self.trying(path):
            if path.is_dir():
                shutil.rmtree(path)
            path.unlink(missing_ok=True)
            sync_folder(path.parent)


def clean_generated(study: Study, numbers: set[str], cleaning: Cleaning) -> None:
    """Renew the exports, delete the reports, and clean the booklets. `numbers` are all that the viewer went by."""
    cleaning.delete(live.folder_of(study.folder))
    ours = {study.folder / name for name in (RECORD_FILE, PLAN_FILE)}
    if clip_table := study.settings.material.clips:
        ours.add(study.folder / clip_table)
    for folder in list(_folders(study.folder, cleaning)):
        with cleaning.trying(folder):
            ours |= _clean_folder(study, folder, numbers, cleaning)
        others = sorted(
            path for path in folder.glob("*") if path.suffix.lower() in _DATA and path not in ours
        )
        cleaning.left += [f"{path}: Midgrey does not manage this file. Check it yourself." for path in others]


def _folders(folder: Path, cleaning: Cleaning) -> Iterator[Path]:
    """A study's folders, less what a crash left half made, which is deleted on the way."""
    yield folder
    for path in sorted(folder.glob("*")):
        if _SCRATCH.fullmatch(path.name):
            cleaning.delete(path)
        elif (path / SETTINGS_FILE).exists():
            cleaning.left.append(f"{path}: this is a study of its own. Erase the viewer there too.")
        elif path.is_dir() and _may_hold_our_files(path):
            yield from _folders(path, cleaning)


def _may_hold_our_files(folder: Path) -> bool:
    if folder.is_symlink():  # it may lead anywhere, so only Midgrey's own are followed
        return folder.name in (EXPORT_FOLDER, REPORT_FOLDER, "booklets")
    return folder.name not in _WITHOUT_VIEWERS and not folder.name.startswith(".")


def _clean_folder(study: Study, folder: Path, numbers: set[str], cleaning: Cleaning) -> set[Path]:
    """Returns the files in it that are now known to be clean."""
    from midgrey.tasks.results.analyze import WORKBOOK, remove_results  # it loads the whole analysis

    clean = set()
    if folder == study.folder / REPORT_FOLDER or (folder / WORKBOOK).exists():
        remove_results(folder)
        cleaning.done.append(f"{folder}: the report and its tables are deleted. Analyse the study again.")
    if folder != study.folder and _is_our_export(study, folder):
        export = export_study(study, out=folder)
        clean |= {folder / name for name in export.files}
        cleaning.done.append(f"{folder}: exported afresh.")
    if folder == study.folder / "booklets" or (folder / "marks.csv").exists():
        for path in (folder / f"{name}.pdf" for name in (*sorted(numbers), "booklets")):
            if path.exists():
                path.unlink()
                cleaning.done.append(f"{path}: deleted.")
        clean |= {path for path in folder.glob("*.pdf") if re.fullmatch(r"[A-Za-z]*\d+", path.stem)}
        clean |= {form for form in folder.glob("marks*.csv") if _clean_form(form, numbers)}
    return clean


def _is_our_export(study: Study, folder: Path) -> bool:
    """Another lab's export may be kept in the study too, and must not be overwritten."""
    if not (folder / "subjects.dat").exists():
        return False
    if folder == study.folder / EXPORT_FOLDER:
        return True
    if not (folder / "votes.csv").exists():
        return False
    with (folder / "votes.csv").open(encoding="utf-8-sig", errors="replace", newline="") as file:
        first = next(csv.DictReader(file), None)
    return first is None or first.get("lab") == str(study.settings.lab)


def _clean_form(form: Path, numbers: set[str]) -> bool:
    """Drop a viewer's rows from a table of marks, and leave each other byte. False if that cannot be done."""
    lines = form.read_bytes().splitlines(keepends=True)
    if not lines or not re.match(rb'(\xef\xbb\xbf)?"?subject"?[,;\t]', lines[0], re.IGNORECASE):
        return False
    kept, whose = lines[:1], ""
    for line in lines[1:]:
        # A subject may be written once, above all of their trials.
        whose = re.split(rb"[,;\t]", line)[0].strip(b'" \r\n').decode("latin-1").lstrip("0") or whose
        if whose not in {number.lstrip("0") for number in numbers}:
            kept.append(line)
    if kept != lines:
        with whole_file(form) as scratch:
            scratch.write_bytes(b"".join(kept))
    return mark_files.subjects_on(form).isdisjoint(numbers)
