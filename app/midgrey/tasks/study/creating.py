"""Starting a study from a folder of clips."""

from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any

import tomlkit

from midgrey.errors import MidgreyError
from midgrey.files import resource, write_text
from midgrey.study.conditions import periodic_pairs
from midgrey.study.editing import edited
from midgrey.study.folder import SETTINGS_FILE, Study, parse_settings, preset_document
from midgrey.study.methods import METHODS, method_of
from midgrey.study.naming import escaped, infer_naming
from midgrey.study.settings import Settings, as_number
from midgrey.tasks.plan.planning import mean_clip_seconds
from midgrey.video.formats import STANDARDS
from midgrey.video.reading import HEADERLESS, SUFFIXES
from midgrey.words import natural_by_case


@dataclass(frozen=True)
class Scan:
    """The settings that a folder of clips implies, with notes for the operator."""

    changes: dict[str, Any]
    """Dotted keys of study.toml and their values."""
    notes: list[str]
    """What the operator should check."""


def create_study(
    folder: Path, preset: str, clips: Path | None = None, per_source: int | None = None
) -> tuple[Study, list[str]]:
    """Write a commented study.toml. `per_source` samples the matrix periodically. Also returns notes."""
    path = folder / SETTINGS_FILE
    if path.exists():
        raise MidgreyError(f"{path}: there is a study here already. Choose another folder, or edit this one.")
    by_test = METHODS[preset_document(preset)["method"]].continuous
    scan = (
        scan_clips(clips, folder, by_test)
        if clips
        else Scan({}, ["List the sources and the HRCs in study.toml."])
    )
    changes = {"name": folder.resolve().name, "preset": preset, **scan.changes}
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


def scan_clips(clips: Path, study_folder: Path, by_test: bool = False) -> Scan:
    """The settings that a folder's file names imply. `by_test` favours names like <test>_<scene>_<hrc>."""
    if not clips.is_dir():
        raise MidgreyError(
            f"{clips}: there is no such folder. Name the one that holds the clips.", "material"
        )
    paths = (path for depth in ("*", "*/*") for path in clips.glob(depth) if path.suffix.lower() in SUFFIXES)
    sizes = {
        path.relative_to(clips).as_posix(): path.stat().st_size
        for path in sorted(paths)
        if path.is_file() and not path.name.startswith(".")
    }
    naming = infer_naming(list(sizes), by_test)
    if naming is None:
        raise MidgreyError(
            f"{clips}: none of its {len(sizes)} clips pairs up with a source by name. Name them like src1_ref.yuv "
            "and src1_hrc2.yuv, or park_original.mp4 and park_500k.mp4; or leave the folder out, and write the "
            "paths into study.toml.",
            "material",
        )
    names = sorted({source for source, _ in naming.files}, key=natural_by_case)
    training = [name for name in names if name.lower().startswith(("train", "practice"))]
    sources = [name for name in names if name not in training]
    hrcs = sorted({hrc for _, hrc in naming.files}, key=natural_by_case)
    if Path(naming.processed).suffix.lower() not in (*HEADERLESS, ".y4m"):  # coded: fewer bytes is worse
        hrcs.sort(key=lambda hrc: fmean(sizes[file] for pair, file in naming.files.items() if pair[1] == hrc))
    root, inside = clips.resolve(), study_folder.resolve()
    prefix = escaped((root.relative_to(inside) if root.is_relative_to(inside) else root).as_posix())
    changes: dict[str, Any] = {
        "material.sources": sources,
        "material.hrcs": hrcs,
        "material.training": training,
        "material.reference": f"{prefix}/{naming.reference}".removeprefix("./"),
        "material.processed": f"{prefix}/{naming.processed}".removeprefix("./"),
    }
    for key, rows in (("pairs", sources), ("training_pairs", training)):
        pairs = [(source, hrc) for source in rows for hrc in hrcs if (source, hrc) in naming.files]
        changes[f"material.{key}"] = pairs if len(pairs) < len(rows) * len(hrcs) else None
    if by_test and naming.test:
        changes["name"] = naming.test
    notes = ["The ranks of the sources and of the HRCs are guesses. Check them."]
    if changes["material.pairs"]:
        absent = len(sources) * len(hrcs) - len(changes["material.pairs"])
        notes.append(f"Pairs of the matrix that have no clip, and are left out: {absent}.")
    used = {*naming.files.values(), *(naming.reference.format(source=as_number(name)) for name in names)}
    if unused := [file for file in sizes if file not in used]:
        notes.append(
            f"Left out, since they do not fit {naming.reference} or {naming.processed}, suffix included: "
            f"{', '.join(unused[:4])}{f' and {len(unused) - 4} more' if unused[4:] else ''}."
        )
    if headerless := [size for file, size in sizes.items() if Path(file).suffix.lower() in HEADERLESS]:
        fits = [
            name
            for name, each in STANDARDS.items()
            if 2 * sum(n % each.frame_bytes == 0 for n in headerless) > len(headerless)
        ]
        if len(fits) == 1:
            changes["material.format"] = fits[0]
            notes.append(f"By their sizes the clips are {fits[0]} Big YUV. Play one to be sure.")
        else:
            notes.append("The clips are headerless. Set material.format, or size, rate and pixels.")
    return Scan(changes, notes)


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
