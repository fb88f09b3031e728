"""The settings and the table that a folder of clips implies."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import Any

from midgrey.errors import MidgreyError
from midgrey.progress import Progress, silent
from midgrey.study.clip_folder.probing import has_default_siting
from midgrey.study.clip_folder.survey import FolderSurvey, survey_folder
from midgrey.study.clip_table import ClipRow, ClipTable, read_clip_table, write_clip_table
from midgrey.study.settings import REFERENCE
from midgrey.tasks.study.folder_notes import left_out_notes, siting_note, survey_notes, turned_on_notes
from midgrey.video.clip import Clip
from midgrey.video.conforming import MEASURES, conformed, measures_needed
from midgrey.video.reading import open_clip

TABLE_FILE = "clips.csv"

_TRAINING = re.compile(r"training|practice|train[^a-z]*$", re.IGNORECASE)
_AFRESH = ("pairs", "training_pairs", "reference", "processed")


@dataclass(frozen=True)
class Scan:
    """The settings that some clips imply, with notes for the operator."""

    changes: dict[str, Any]
    """Dotted keys of study.toml and their values."""
    notes: list[str]
    """What the operator should check."""
    rows: tuple[ClipRow, ...] = ()
    """A table that is still to be written: see `table_written`."""


def scan_clips(clips: Path, study_folder: Path, by_test: bool = False, progress: Progress = silent) -> Scan:
    """What a folder of clips implies, or a table of them. A folder's own clips.csv is taken in place of its names.

    `by_test` favours names like <test>_<scene>_<hrc>.
    """
    if clips.is_file():
        return _scan_table(read_clip_table(clips), study_folder, progress)
    notes = []
    if (clips / TABLE_FILE).is_file():
        try:
            return _scan_table(read_clip_table(clips / TABLE_FILE), study_folder, progress)
        except MidgreyError as error:
            notes.append(f"The folder's own table was not used. {error}")
    scan = scan_of_survey(survey_folder(clips, by_test, progress=progress), study_folder, by_test)
    return replace(scan, notes=notes + scan.notes)


def scan_of_survey(survey: FolderSurvey, study_folder: Path, by_test: bool = False) -> Scan:
    """The settings and the table for a survey, which the operator may have corrected."""
    if not survey.clips:
        cause = (
            f"{survey.folder}: none of its clips pairs up with a source. Begin each encode's name with its source's, "
            "like park.y4m and park_500k.mp4; or list the clips in a table of source, hrc and file, and name that."
        )
        raise MidgreyError("\n".join([cause, *left_out_notes(survey)]), "material")
    changes = _fresh_material(survey.sources, survey.needs)
    if survey.scheme:  # regular names leave nothing to edit in the table, so their ranks go into study.toml
        training = [name for name in survey.sources if name.lower().startswith(("train", "practice"))]
        changes["material.sources"] = [name for name in survey.sources if name not in training]
        changes |= {"material.training": training, "material.hrcs": survey.hrcs}
        if by_test and survey.scheme.test:
            changes["name"] = survey.scheme.test
    if survey.standard:
        changes["material.format"] = survey.standard
    rows = tuple(replace(row, file=path_from(study_folder, survey.folder, row.file)) for row in survey.clips)
    return Scan(changes, survey_notes(survey), rows)


@contextmanager
def table_written(scan: Scan, study_folder: Path) -> Iterator[dict[str, Any]]:
    """Write a scan's table under a free name, and give its changes. If the block fails, the table goes again."""
    if not scan.rows:
        yield scan.changes
        return
    names = (TABLE_FILE if number == 1 else f"clips-{number}.csv" for number in count(1))
    path = next(study_folder / name for name in names if not (study_folder / name).exists())
    was_there = study_folder.exists()
    write_clip_table(path, scan.rows)
    try:
        yield scan.changes | {"material.clips": path.name}
    except BaseException:
        with suppress(OSError):
            path.unlink()
            if not was_there:
                study_folder.rmdir()
        raise


def path_from(study_folder: Path, folder: Path, file: str) -> str:
    """A file's path as a study keeps it: from the study's folder if it lies inside, and else in full."""
    path, inside = folder.resolve() / file, study_folder.resolve()
    return (path.relative_to(inside) if path.is_relative_to(inside) else path).as_posix()


def _scan_table(table: ClipTable, study_folder: Path, progress: Progress) -> Scan:
    needs: Counter[str] = Counter()
    sources, faults = dict[str, Clip](), []
    sitings, resited = set[str](), set[str]()
    for index, row in enumerate(sorted(table.rows, key=lambda row: row.hrc != REFERENCE)):
        progress("Opening the clips", index / len(table.rows))
        try:
            clip = open_clip(table.path.parent / row.file, row.hint, may_vary=True)
        except MidgreyError as error:
            faults.append(f"Check {row.place}: {error}")
            continue
        needs.update(measures_needed(clip, sources.get(row.source, clip)))
        if row.hrc == REFERENCE:
            sources[row.source] = conformed(clip, clip, MEASURES)
        elif row.source in sources and has_default_siting(sources[row.source], [clip]):
            resited.add(row.source)
        sitings.add(clip.format.siting)
    changes = _fresh_material(dict.fromkeys(row.source for row in table.rows), needs)
    changes["material.clips"] = path_from(study_folder, table.path.parent, table.path.name)
    notes = [f"The clips are those of {table.path}. Its order ranks the sources and the HRCs."]
    if resited and "topleft" not in sitings:  # the user's table is not ours to write in
        changes["material.siting"] = "left"
        notes.append(siting_note(len(resited)))
    return Scan(
        changes, notes + turned_on_notes({each: needs[each] for each in MEASURES if needs[each]}) + faults
    )


def _fresh_material(sources: Iterable[str], needs: Iterable[str]) -> dict[str, Any]:
    """The changes that leave the matrix to a table."""
    return {f"material.{key}": None for key in _AFRESH} | {
        "material.sources": [],
        "material.hrcs": [],
        "material.training": [name for name in sources if _TRAINING.match(name)],
        "material.conform": [each for each in MEASURES if each in needs],
    }
