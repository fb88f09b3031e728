"""A study's material as a whole: its sources measured and ranked, and its pairs aligned."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from midgrey.errors import MidgreyError
from midgrey.material.files import ClipFile
from midgrey.material.findings import Alignment
from midgrey.material.quantities import GROUPS, Statistics
from midgrey.material.verdict import Verdict, judge
from midgrey.progress import Progress, part, silent
from midgrey.study.conditions import matrix_pairs
from midgrey.study.folder import Study
from midgrey.study.settings import REFERENCE, Pair
from midgrey.tasks.material.align import WRITABLE, AlignJob
from midgrey.tasks.material.stats import StatsJob

J = TypeVar("J")
R = TypeVar("R")


@dataclass(frozen=True)
class Survey:
    """What is known of a study's clips. A source that could not be measured has a fault under `ref`."""

    study: Study
    statistics: dict[str, Statistics] = field(default_factory=dict)
    alignments: dict[Pair, Alignment] = field(default_factory=dict)
    faults: dict[Pair, str] = field(default_factory=dict)

    @cached_property
    def verdicts(self) -> dict[Pair, Verdict]:
        limits = dict(self.study.settings.alignment)
        return {pair: judge(found, limits) for pair, found in self.alignments.items()}

    @property
    def ranking(self) -> list[str] | None:
        """The test sources by criticality, hardest to code first, once that of each is known."""
        sources = self.study.settings.material.sources
        known = {name: each for name, each in self.statistics.items() if "criticality" in each.series}
        if not sources or not known.keys() >= set(sources):
            return None
        return sorted(sources, key=lambda source: -(known[source].overall("criticality") or 0))


def stats_jobs(
    study: Study, groups: tuple[str, ...] = GROUPS, search: tuple[int, int] | None = None
) -> dict[Pair, StatsJob]:
    """A job that measures each of the study's sources, those for training included."""
    material, own = study.settings.material, study.settings.statistics
    return {
        (source, REFERENCE): StatsJob(
            _file(study, source, REFERENCE), groups, search or (own.search_x, own.search_y)
        )
        for source in (*material.sources, *material.training)
    }


def align_jobs(study: Study) -> dict[Pair, AlignJob]:
    """A job that aligns each test pair, and each training pair whose clips are there."""
    material = study.settings.material
    training = material.training_pairs or [
        (source, hrc)
        for source in material.training
        for hrc in material.hrcs
        if study.clip_path(source, hrc).exists()
    ]
    return {
        (source, hrc): AlignJob(_file(study, source, REFERENCE), _file(study, source, hrc))
        for source, hrc in (*matrix_pairs(study.settings), *training)
        if hrc != REFERENCE
    }


def kept_statistics(study: Study) -> Survey:
    """The sources' cached statistics that still hold. It opens no clip."""
    kept = {source: job.kept() for (source, _), job in stats_jobs(study).items()}
    return Survey(study, {source: result for source, result in kept.items() if result})


def kept_alignments(study: Study) -> Survey:
    """The pairs' cached alignments that still hold. It opens no clip."""
    kept = {pair: job.kept() for pair, job in align_jobs(study).items()}
    return Survey(
        study,
        alignments={pair: result for pair, result in kept.items() if isinstance(result, Alignment)},
        faults={pair: result for pair, result in kept.items() if isinstance(result, str)},
    )


def measure_sources(
    study: Study,
    groups: tuple[str, ...] = GROUPS,
    search: tuple[int, int] | None = None,
    progress: Progress = silent,
    fresh: bool = False,
) -> Survey:
    """Measure the statistics of each of the study's sources."""
    if not (jobs := stats_jobs(study, groups, search)):
        raise MidgreyError(f"{study.settings_path}: it names no sources. List them in material.sources.")
    results, faults = _each(jobs, lambda job, step: job.run(step, fresh), progress)
    return Survey(study, {source: result for (source, _), result in results.items()}, faults=faults)


def align_pairs(study: Study, progress: Progress = silent, fresh: bool = False) -> Survey:
    """Align each of the study's processed clips with its reference."""
    if not (jobs := align_jobs(study)):
        raise MidgreyError(
            f"{study.settings_path}: it names no processed clips. List material.sources and material.hrcs."
        )
    results, faults = _each(jobs, lambda job, step: job.run(step, fresh), progress)
    return Survey(study, alignments=results, faults=faults)


def normalized_paths(study: Study, folder: Path) -> dict[Pair, Path]:
    """Where in a folder each normalized clip goes. Raises where one would replace an original."""
    jobs = align_jobs(study)
    names = {pair: Path(job.processed.path.name) for pair, job in jobs.items()}
    if len(set(names.values())) < len(names):  # the originals are told apart by their folders
        names = {
            pair: Path("_".join([*pair, name.name]).replace("/", "_").replace("\\", "_"))
            for pair, name in names.items()
        }
    paths = {
        pair: folder / (name if name.suffix.lower() in WRITABLE else name.with_suffix(".y4m"))
        for pair, name in names.items()
    }
    originals = {clip for job in jobs.values() for clip in (job.reference, job.processed)}
    for path in filter(Path.exists, paths.values()):
        for clip in originals:
            clip.refuse_as_target(path)
    return paths


def write_normalized(survey: Survey, folder: Path, progress: Progress = silent) -> None:
    """Write a normalized copy of each aligned clip into a folder."""
    jobs, paths = align_jobs(survey.study), normalized_paths(survey.study, folder)
    for index, (pair, found) in enumerate(survey.alignments.items()):
        jobs[pair].write_normalized(found, paths[pair], part(progress, index, len(survey.alignments)))


def _each(
    jobs: Mapping[Pair, J], run: Callable[[J, Progress], R], progress: Progress
) -> tuple[dict[Pair, R], dict[Pair, str]]:
    """Run every job, and return the results and the faults.

    One bad clip does not keep the others from being measured.
    """
    results, faults = {}, {}
    for index, (pair, job) in enumerate(jobs.items()):
        try:
            results[pair] = run(job, part(progress, index, len(jobs)))
        except MidgreyError as error:
            faults[pair] = str(error)
    return results, faults


def _file(study: Study, source: str, hrc: str) -> ClipFile:
    material = study.settings.material
    return ClipFile(
        study.clip_path(source, hrc),
        study.clip_hint(source, hrc),
        material.trim,
        study.settings.timing.still,
        material.conform,
        _file(study, source, REFERENCE) if hrc != REFERENCE else None,
    )
