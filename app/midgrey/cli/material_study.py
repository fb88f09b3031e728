"""`stats` and `align` on a study."""

from collections.abc import Iterable
from pathlib import Path

from midgrey.cli.material_text import print_statistics, print_written, warn_of_gaps
from midgrey.cli.terminal import print_json, print_table, progress_bar, warn
from midgrey.errors import MidgreyError
from midgrey.material.quantities import GROUPS
from midgrey.progress import part
from midgrey.study.folder import load_study
from midgrey.study.settings import REFERENCE
from midgrey.tasks.material.align import alignment_json
from midgrey.tasks.material.files import check_register, write_alignments, write_register
from midgrey.tasks.material.measuring import (
    align_jobs,
    align_pairs,
    measure_sources,
    normalized_paths,
    stats_jobs,
    write_normalized,
)
from midgrey.tasks.material.stats import statistics_json
from midgrey.tasks.material.study_doubts import warnings_of_pairs
from midgrey.tasks.plan.planning import change_settings


def stats_of_study(
    path: Path, groups: tuple[str, ...], search: tuple[int, int] | None, take: bool, fresh: bool, json: bool
) -> None:
    study = load_study(path)
    check_register(study)
    for warning in warnings_of_pairs(study, stats_jobs(study)):
        warn(warning)
    with progress_bar() as progress:
        survey = measure_sources(study, groups, search, progress, fresh)
    written, ranking = write_register(survey) if groups == GROUPS else [], survey.ranking or []
    if take and ranking:
        written.append(change_settings(study, {"material.sources": ranking}).settings_path)
    warn_of_gaps(survey.statistics)
    if json:
        ranks = {source: rank for rank, source in enumerate(ranking, 1)}
        print_json(
            [
                {"source": source, "rank": ranks.get(source)}
                | statistics_json(study.clip_path(source, REFERENCE), each)
                for source, each in survey.statistics.items()
            ]
        )
    else:
        print_statistics(survey.statistics)
        if ranking:
            print(f"\nProposed ranking, hardest to code first: {', '.join(ranking)}")
            if not take and tuple(ranking) != study.settings.material.sources:
                print("study.toml has another. Add --take-ranking to change it.")
        print_written(written)
    _raise_faults(survey.faults.values())


def align_study(path: Path, write: Path | None, fresh: bool, json: bool) -> None:
    study = load_study(path)
    if write:
        normalized_paths(study, write)  # refuses the originals' folder before the long work
    for warning in warnings_of_pairs(study, align_jobs(study)):
        warn(warning)
    with progress_bar() as progress:
        survey = align_pairs(study, part(progress, 0, 2 if write else 1), fresh)
        written, verdicts = write_alignments(survey), survey.verdicts
        if write:
            write_normalized(survey, write, part(progress, 1, 2))
    for pair, found in survey.alignments.items():
        for note in found.notes:
            warn(f"{study.clip_path(*pair)}: {note}")
    if json:
        results = {pair: alignment_json(found, verdicts[pair]) for pair, found in survey.alignments.items()}
        results |= {pair: {"verdict": "fault", "notes": [fault]} for pair, fault in survey.faults.items()}
        print_json([{"source": source, "hrc": hrc, **result} for (source, hrc), result in results.items()])
    else:
        rows = [
            (*pair, f"{found.psnr.after:.2f}", verdicts[pair].outcome, "; ".join(verdicts[pair].reasons))
            for pair, found in survey.alignments.items()
            if found.psnr
        ]
        print_table(["Source", "HRC", "PSNR (dB)", "Verdict", "Why"], rows)
        print_written([*written, write] if write else written)
    faults = list(survey.faults.values())
    if failed := sum(verdict.outcome == "fail" for verdict in verdicts.values()):
        fix = "Use the normalized clips in their place" if write else "Normalize them with --write FOLDER"
        faults.append(
            f"{study.folder}: {failed} of {len(verdicts)} pairs lie outside the limits. {fix}, or make them again."
        )
    _raise_faults(faults)


def _raise_faults(faults: Iterable[str]) -> None:
    if distinct := dict.fromkeys(faults):
        raise MidgreyError("\n".join(distinct))
