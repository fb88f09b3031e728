"""Exporting a study, at any stage."""

import shutil
from dataclasses import dataclass
from pathlib import Path

from midgrey.errors import MidgreyError
from midgrey.exchange.export import write_export
from midgrey.exchange.snapshot import take_snapshot
from midgrey.files import whole_folder
from midgrey.progress import Progress, part, silent
from midgrey.record import read
from midgrey.record.file import reading
from midgrey.study.folder import Study
from midgrey.tasks.plan.planning import as_voted

EXPORT_FOLDER = "export"
_OURS = ("raw.dat", "raw_*.dat", "sorted.dat", "sorted_*.dat", "SIMULATED.txt", "answers.csv")
"""Files that an earlier export may have made and this one need not."""


@dataclass(frozen=True)
class Export:
    """What an export wrote, and its warnings."""

    folder: Path
    files: list[str]
    viewers: int
    simulated: bool
    warnings: list[str]


def export_study(
    study: Study, progress: Progress = silent, out: Path | None = None, layout: str | None = None
) -> Export:
    """Write a study's votes and tables to `out`, or else to STUDY/export/.

    The folder is replaced whole, or left as it was. Files that the operator put there are kept. `layout`
    replaces `files.layout`.
    """
    progress("Reading the record", 0)
    study, warnings = as_voted(study)
    with reading(study.folder) as record:
        plan = read.plan(record)
        if plan is None:
            raise MidgreyError(
                f"{study.folder}: there is nothing to export. Run `midgrey plan` and a session first."
            )
        settings = study.settings if read.is_frozen(record) else plan.settings
        if layout:
            settings = settings.model_copy(
                update={"files": settings.files.model_copy(update={"layout": layout})}
            )
        snapshot = take_snapshot(record, settings, plan, part(progress, 0, 3))
    folder = out.resolve() if out else study.folder / EXPORT_FOLDER
    if out and folder.exists() and any(folder.iterdir()) and not (folder / "subjects.dat").is_file():
        raise MidgreyError(f"{out}: it holds other files, and an export replaces its folder. Name a new one.")
    with whole_folder(folder) as scratch:
        write_export(scratch, snapshot, lambda label, done: progress(label, (1 + 2 * done) / 3))
        files = sorted(path.name for path in scratch.iterdir())
        for other in folder.glob("*"):
            if other.name not in files and not any(map(other.match, _OURS)):
                (shutil.copytree if other.is_dir() else shutil.copyfile)(other, scratch / other.name)
    return Export(folder, files, len(snapshot.voters()), snapshot.simulated, warnings)
