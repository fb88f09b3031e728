"""Finding a study's clips again after they have moved, with no change to what each one is."""

from dataclasses import replace
from itertools import takewhile
from pathlib import Path

from midgrey.errors import MidgreyError
from midgrey.study.clip_folder.listing import list_folder
from midgrey.study.folder import Study
from midgrey.study.naming import escaped, infer_naming
from midgrey.tasks.study.scanning import Scan, path_from


def moved_to(study: Study, folder: Path) -> Scan:
    """The new table, or the new path patterns, for a study whose clips now lie in this folder."""
    files, _ = list_folder(folder)
    if study.clip_table:
        rows = [(row, _same_file(row.file, files, folder)) for row in study.clip_table.rows]
        if len({file for _, file in rows}) < len(rows):
            raise MidgreyError(
                f"{folder}: it lacks some of the study's clips. Choose the folder that holds them all."
            )
        return Scan(
            {}, [], tuple(replace(row, file=path_from(study.folder, folder, file)) for row, file in rows)
        )
    naming = infer_naming([file for file in files if file.count("/") < 2], study.method.continuous)
    if naming is None:
        raise MidgreyError(
            f"{folder}: none of its clips pairs up with a source by name. Choose the folder that holds the study's.",
            "material",
        )
    prefix = escaped(path_from(study.folder, folder, ""))
    patterns = {"material.reference": naming.reference, "material.processed": naming.processed}
    return Scan({key: f"{prefix}/{pattern}".removeprefix("./") for key, pattern in patterns.items()}, [])


def _same_file(old: str, files: list[str], folder: Path) -> str:
    """The one file of the same name, or else the one in folders of the same names too."""

    def shared(file: str) -> int:
        ends = zip(reversed(old.split("/")), reversed(file.split("/")), strict=False)
        return len(list(takewhile(lambda names: names[0] == names[1], ends)))

    name = old.rpartition("/")[2]
    found = {file: shared(file) for file in files if file.endswith(name)}
    best = [file for file, depth in found.items() if depth and depth == max(found.values())]
    if len(best) != 1:
        raise MidgreyError(
            f"{folder}: {'several files are' if best else 'no file is'} named {name} there. "
            "Choose the folder that holds the study's clips, or correct the table of clips.",
            "material",
        )
    return best[0]
