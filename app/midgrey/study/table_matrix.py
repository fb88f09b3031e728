"""The sources, HRCs and pairs that a study's table of clips implies."""

from pathlib import Path

from midgrey.errors import MidgreyError
from midgrey.study import toml_files
from midgrey.study.clip_table import ClipRow, ClipTable, read_clip_table
from midgrey.study.settings import REFERENCE, Material, Settings
from midgrey.words import listed


def table_in(folder: Path, material: Material) -> ClipTable | None:
    """The table that `material.clips` names, if it names one."""
    if not material.clips:
        return None
    try:
        return read_clip_table(folder / material.clips.replace("\\", "/"))
    except MidgreyError as error:
        raise MidgreyError(str(error), "material.clips") from error


def with_matrix_of_table(settings: Settings, path: Path) -> Settings:
    """The settings of the study.toml at `path`, with whatever they leave open of the matrix taken from the table."""
    material = settings.material
    if (table := table_in(path.parent, material)) is None:
        return settings
    processed = [row for row in table.rows if row.hrc != REFERENCE]
    has_clips = {row.source for row in processed} - set(material.training)
    sources = material.sources or tuple(dict.fromkeys(r.source for r in table.rows if r.source in has_clips))
    shown = {*sources, *material.training}
    hrcs = material.hrcs or tuple(dict.fromkeys(row.hrc for row in processed if row.source in shown))
    changes: dict[str, object] = {"sources": sources, "hrcs": hrcs}
    known_sources, known_hrcs = {row.source for row in table.rows}, {row.hrc for row in processed}
    for key, rows in (("pairs", sources), ("training_pairs", material.training)):
        # A name that no row has is a slip. Its pairs stay, so that their absence is reported.
        pairs = [
            (source, hrc)
            for source in rows
            for hrc in hrcs
            if (source, hrc) in table.by_pair or source not in known_sources or hrc not in known_hrcs
        ]
        if getattr(material, key) is None and len(pairs) < len(rows) * len(hrcs):
            changes[key] = pairs
    document = settings.model_dump(by_alias=True)
    return toml_files.validate(Settings, toml_files.merge(document, {"material": changes}), path)


def unlisted_rows(table: ClipTable, material: Material) -> list[ClipRow]:
    """The processed clips of the table whose source or HRC the study does not list, and so does not show."""
    return [
        row
        for row in table.rows
        if row.hrc != REFERENCE
        and row.source not in material.training
        and (row.source not in material.sources or row.hrc not in material.hrcs)
    ]


def unlisted_note(table: ClipTable, material: Material) -> str:
    """A warning that names the `unlisted_rows`, or nothing where there are none."""
    if not (rows := unlisted_rows(table, material)):
        return ""
    return (
        f"{table.path.name} has clips that are not shown: {listed(row.file for row in rows)}. "
        "Add their names to material.sources and material.hrcs."
    )
