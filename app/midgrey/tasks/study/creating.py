"""Starting a study from a folder of clips."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import tomlkit

from midgrey.errors import MidgreyError
from midgrey.files import resource, write_text
from midgrey.progress import Progress, silent
from midgrey.study.clip_folder.survey import FolderSurvey
from midgrey.study.conditions import periodic_pairs
from midgrey.study.editing import edited
from midgrey.study.folder import SETTINGS_FILE, Study, parse_settings, preset_document
from midgrey.study.methods import METHODS, method_of
from midgrey.study.settings import Settings
from midgrey.tasks.plan.planning import mean_clip_seconds
from midgrey.tasks.study.scanning import Scan, scan_clips, scan_of_survey, table_written


def create_study(
    folder: Path,
    preset: str,
    clips: Path | FolderSurvey | None = None,
    per_source: int | None = None,
    progress: Progress = silent,
    training: Sequence[str] | None = None,
) -> tuple[Study, list[str]]:
    """Write a commented study.toml, and the table of its clips. Also returns notes for the operator.

    `clips` is a folder, a table, or a survey of a folder. `per_source` samples the matrix periodically.
    `training` names the sources to train on, in place of those whose names say so.
    """
    path = folder / SETTINGS_FILE
    if path.exists():
        raise MidgreyError(f"{path}: there is a study here already. Choose another folder, or edit this one.")
    by_test = METHODS[preset_document(preset)["method"]].continuous
    scan = Scan({}, ["List the sources and the HRCs in study.toml."])
    if isinstance(clips, FolderSurvey):
        scan = scan_of_survey(clips, folder, by_test)
    elif clips:
        scan = scan_clips(clips, folder, by_test, progress)
    with table_written(scan, folder) as found:
        changes = {"name": folder.resolve().name, "preset": preset, **found}
        if training is not None:
            ranked = found.get("material.sources") and [
                *found["material.sources"],
                *found["material.training"],
            ]
            changes["material.sources"] = [name for name in ranked or () if name not in training]
            changes["material.training"] = list(training)
        text = edited(resource("study.toml").read_text(encoding="utf-8"), changes)
        settings = parse_settings(text, path)
        if per_source:
            text = edited(text, sampled_matrix(settings, per_source))
        if settings.design.fit_to_material and (seconds := mean_clip_seconds(Study(folder, settings))):
            text = edited(text, {"material.seconds": seconds})
        text += _preset_comments(parse_settings(text, path))
        settings = parse_settings(text, path)
        write_text(path, text)
    return Study(folder, settings), scan.notes


def sampled_matrix(settings: Settings, per_source: int = 4) -> dict[str, Any]:
    """The change that keeps so many HRCs of each source, by NTIA's periodic sampling."""
    material = settings.material
    if not material.sources or not material.hrcs:
        raise MidgreyError(
            "There is no matrix to sample yet. Name the folder of clips first.", "material.pairs"
        )
    return {"material.pairs": periodic_pairs(material.sources, material.hrcs, per_source)}


def _preset_comments(settings: Settings) -> str:
    lines = []
    design = ("sessions", "stabilization", "randomizations")
    shown: dict[str, tuple[str, ...]] = {"design": (*design, "repeats"), "timing": ("gap", "vote")}
    if method_of(settings).continuous:
        shown = {"design": design, "timing": ("stabilization",)}
    shown["design"] += method_of(settings).design_choices
    for table, keys in shown.items():
        values = getattr(settings, table)
        lines += ["", f"[{table}]    # to override the preset, take the # off a line"]
        for key in keys:
            value, meaning = values.model_dump(mode="json")[key], type(values).model_fields[key].description
            if value is not None:
                lines.append(f"# {key} = {tomlkit.item(value).as_string()}    # {meaning}")
    return "\n".join(lines) + "\n"
