"""Printing the viewers' booklets, with a table to type their marks into."""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from midgrey.errors import MidgreyError
from midgrey.exchange import mark_files
from midgrey.progress import Progress, silent
from midgrey.record.sheets import Sheet
from midgrey.report.booklet import Booklet, write_booklets
from midgrey.report.pdf import Paper
from midgrey.study.folder import Study
from midgrey.study.viewers import subject_number
from midgrey.tasks.paper.enter import read_sheets


@dataclass(frozen=True)
class Printed:
    """The files that printing wrote: the PDFs, and the table to type the marks into."""

    folder: Path
    booklets: list[Path]
    form: Path


def print_booklets(
    study: Study,
    paper: Paper = "a4",
    groups: Collection[int] = (),
    folder: Path | None = None,
    together: bool = False,
    progress: Progress = silent,
) -> Printed:
    """Write a PDF for each viewer of these groups, or of all; or, `together`, one PDF to print in one go."""
    settings, folder = study.settings, folder or study.folder / "booklets"
    sheets = read_sheets(study)
    if unknown := sorted(set(groups) - {sheet.viewer.group for sheet in sheets}):
        raise MidgreyError(f"{study.folder}: nobody is enrolled in group {unknown[0]}. Check the number.")
    chosen = [sheet for sheet in sheets if not groups or sheet.viewer.group in groups]
    booklets = [_booklet(study, list(own)) for _, own in groupby(chosen, lambda sheet: sheet.viewer)]
    files = {folder / f"{each.subject_number}.pdf": [each] for each in booklets}
    if together:
        files = {folder / "booklets.pdf": booklets}
    instructions = study.instructions()
    for index, (path, content) in enumerate(files.items()):
        progress("Drawing booklets", index / len(files))
        write_booklets(path, content, settings.language, instructions, paper)
    return Printed(folder, list(files), _form(study, sheets, folder))


def _form(study: Study, sheets: list[Sheet], folder: Path) -> Path:
    """The table to type into. One that is begun is never touched, so later viewers get a further one."""
    form, number = folder / "marks.csv", 1
    while mark_files.is_begun(form):
        listed = mark_files.subjects_on(form)
        sheets = [
            sheet
            for sheet in sheets
            if listed.isdisjoint((str(sheet.viewer.subject), subject_number(sheet.viewer, study.settings)))
        ]
        if not sheets:
            return form
        number += 1
        form = folder / f"marks_{number}.csv"
    rows = ((each.viewer.subject, each.session, trial.number) for each in sheets for trial in each.trials)
    mark_files.write_form(form, rows, study.method.letters)
    return form


def _booklet(study: Study, sheets: list[Sheet]) -> Booklet:
    viewer = sheets[0].viewer
    return Booklet(
        study.method.abbreviation,
        study.method.scale,
        study.method.letters,
        viewer.subject,
        subject_number(viewer, study.settings),
        viewer.group,
        viewer.seat,
        viewer.age,
        viewer.gender,
        study.settings.tape,
        {sheet.session: len(sheet.trials) for sheet in sheets},
    )
