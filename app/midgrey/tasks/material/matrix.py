"""Edits of the source × HRC matrix, each as the changes that it makes to study.toml."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

from midgrey.errors import MidgreyError
from midgrey.progress import Progress, silent
from midgrey.study.conditions import matrix_pairs, training_pairs
from midgrey.study.folder import Study
from midgrey.study.settings import REFERENCE, Pair, Settings
from midgrey.study.table_matrix import unlisted_rows
from midgrey.tasks.material.moving import moved_to
from midgrey.tasks.plan.planning import change_settings
from midgrey.tasks.study.scanning import scan_clips, table_written

Changes = dict[str, Any]


def take_folder(
    study: Study, clips: Path, paths_only: bool = False, progress: Progress = silent
) -> list[str]:
    """Save what a folder implies, and return what to check. `paths_only` is for clips that have moved."""
    by_test = study.method.continuous
    scan = moved_to(study, clips) if paths_only else scan_clips(clips, study.folder, by_test, progress)
    with table_written(scan, study.folder) as changes:
        change_settings(study, changes)
    return scan.notes


def with_whole_table(study: Study) -> Changes:
    """The changes that take in every source and HRC of the table, after those that are ranked already."""
    material = study.settings.material
    rows = unlisted_rows(study.clip_table, material) if study.clip_table else []
    changes: Changes = {
        "material.sources": list(dict.fromkeys((*material.sources, *(row.source for row in rows)))),
        "material.hrcs": list(dict.fromkeys((*material.hrcs, *(row.hrc for row in rows)))),
    }
    if material.pairs is not None:
        changes["material.pairs"] = [*material.pairs, *(row.pair for row in rows)]
    return changes


def including(settings: Settings, pairs: Collection[Pair], wanted: bool) -> Changes:
    """The changes that take pairs into the test, or leave them out."""
    material, chosen = settings.material, _chosen(settings)
    if wanted and settings.design.split_share:
        whole = settings.model_copy(update={"material": material.model_copy(update={"pairs": None})})
        if {pair for pair in pairs if pair[0] in material.sources} - set(matrix_pairs(whole)):
            raise MidgreyError(
                "That pair is in another lab's share. Set design.split_share to 0 to take it in."
            )
    chosen = chosen | set(pairs) if wanted else chosen - set(pairs)
    return _listing(settings, material.sources, material.training, chosen)


def for_training(settings: Settings, source: str, wanted: bool) -> Changes:
    """The changes that make a source a training source, or a test source, with the HRCs that it has."""
    sources, training = (
        tuple(each for each in names if each != source)
        for names in (settings.material.sources, settings.material.training)
    )
    sources, training = (sources, (*training, source)) if wanted else ((*sources, source), training)
    lists = {"material.sources": sources, "material.training": training}
    return lists | _listing(settings, sources, training, _chosen(settings))


def ranking(settings: Settings, name: str, rank: int, of_sources: bool) -> Changes:
    """The changes that move a source or an HRC to a rank, counted from 0."""
    material = settings.material
    key = "hrcs" if not of_sources else "sources" if name in material.sources else "training"
    names = [each for each in getattr(material, key) if each != name]
    ranks_before = len(material.sources) if key == "training" else 0
    names.insert(max(0, rank - ranks_before), name)
    return {f"material.{key}": names}


def _chosen(settings: Settings) -> set[Pair]:
    tested = {pair for pair in matrix_pairs(settings) if pair[1] != REFERENCE}
    return {
        *tested,
        *training_pairs(settings),
        *(p for p in settings.material.pairs or () if p[1] == REFERENCE),
    }


def _listing(
    settings: Settings, sources: tuple[str, ...], training: tuple[str, ...], chosen: set[Pair]
) -> Changes:
    hrcs, changes = settings.material.hrcs, {}
    for key, names in (("pairs", sources), ("training_pairs", training)):
        listed = [(source, hrc) for source in names for hrc in (*hrcs, REFERENCE) if (source, hrc) in chosen]
        is_whole = listed == [(source, hrc) for source in names for hrc in hrcs]
        # With no list, a square matrix of the preset's size would be shared out among three labs.
        would_split = key == "pairs" and len(names) == len(hrcs) == settings.design.split_size
        changes[f"material.{key}"] = None if is_whole and not would_split else listed
    return changes
