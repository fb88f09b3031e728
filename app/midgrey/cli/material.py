"""Choosing and verifying the test material."""

import re
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from midgrey.cli.options import (
    FormatOption,
    JsonOption,
    MatrixOption,
    PixelsOption,
    RangeOption,
    RateOption,
    ScanOption,
    SitingOption,
    SizeOption,
    TransferOption,
)
from midgrey.cli.terminal import print_json, print_table, progress_bar, warn
from midgrey.errors import MidgreyError
from midgrey.progress import part

if TYPE_CHECKING:
    from midgrey.tasks.material.align import AlignJob

commands = typer.Typer()

FreshOption = Annotated[bool, typer.Option("--fresh", help="Measure again, though no clip has changed.")]


@commands.command("stats")
def stats(
    clips: Annotated[list[Path], typer.Argument(metavar="CLIP...|STUDY", help="Clips, or a study's folder.")],
    format: FormatOption = None,
    size: SizeOption = None,
    rate: RateOption = None,
    pixels: PixelsOption = None,
    scan: ScanOption = None,
    only: Annotated[
        str,
        typer.Option(
            metavar="NAMES",
            help="Some of si, ti, si_2022, ti_2022, ac_energy, spectral_entropy, motion, prediction_error, "
            "criticality and cuts, with commas between.",
        ),
    ] = "",
    search: Annotated[
        str | None, typer.Option(metavar="XxY", help="How far motion is sought: pixels x field lines (16x8).")
    ] = None,
    csv: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the values of every field.")] = None,
    take_ranking: Annotated[
        bool, typer.Option("--take-ranking", help="Write the proposed ranking to study.toml.")
    ] = False,
    fresh: FreshOption = False,
    json: JsonOption = False,
) -> None:
    """Measure how hard clips are to code. Given a study, rank its sources and write their register."""
    from midgrey.cli.material_text import print_statistics, warn_of_gaps
    from midgrey.material.files import ClipFile
    from midgrey.material.quantities import SEARCH, chosen_groups
    from midgrey.tasks.material.doubts import file_warnings
    from midgrey.tasks.material.stats import StatsJob, statistics_json, write_series
    from midgrey.video.formats import FormatHint

    try:
        groups = chosen_groups(only.split(","))
    except MidgreyError as error:
        raise typer.BadParameter(str(error), param_hint="--only") from error
    of_study = len(clips) == 1 and _is_study(clips[0])
    if take_ranking and not (of_study and "criticality" in groups):
        raise typer.BadParameter("it needs a study, and its criticality.", param_hint="--take-ranking")
    if of_study:
        from midgrey.cli.material_study import stats_of_study

        _refuse_for_a_study(format, size, rate, pixels, scan, csv)
        stats_of_study(clips[0], groups, _reach(search), take_ranking, fresh, json)
        return
    files = [ClipFile(path, FormatHint(format, size, rate, pixels, scan)) for path in clips]
    for file in files:
        if csv:
            file.refuse_as_target(csv)
    doubts = [file_warnings(file.open()) for file in files]
    for warning in chain(*doubts):
        warn(warning)
    with progress_bar() as progress:
        results = [
            StatsJob(file, groups, _reach(search) or SEARCH).run(part(progress, index, len(files)), fresh)
            for index, file in enumerate(files)
        ]
    by_name = dict(zip(map(str, clips), results, strict=True))
    if csv:
        write_series(csv, by_name)
    warn_of_gaps(by_name)
    if json:
        print_json(list(map(statistics_json, clips, results, doubts)))
    else:
        print_statistics(by_name)


@commands.command("align")
def align(
    reference: Annotated[
        Path, typer.Argument(metavar="REFERENCE|STUDY", help="A source, or a study's folder.")
    ],
    processed: Annotated[Path | None, typer.Argument(help="The clip that was made from it.")] = None,
    format: FormatOption = None,
    size: SizeOption = None,
    rate: RateOption = None,
    pixels: PixelsOption = None,
    scan: ScanOption = None,
    matrix: MatrixOption = None,
    range: RangeOption = None,
    siting: SitingOption = None,
    transfer: TransferOption = None,
    preset: Annotated[
        str | None, typer.Option(metavar="NAME", help="The test plan whose limits apply (rrnr-tv).")
    ] = None,
    write: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the normalized clip. For a study, name a folder."),
    ] = None,
    fresh: FreshOption = False,
    json: JsonOption = False,
) -> None:
    """Measure a processed clip's delay, shift, gain and offset. Given a study, do so for every pair."""
    if processed is None:
        from midgrey.cli.material_study import align_study

        if not _is_study(reference) and reference.exists():
            raise typer.BadParameter("name the processed clip too, or else a study.", param_hint="PROCESSED")
        _refuse_for_a_study(format, size, rate, pixels, scan, matrix, range, siting, transfer, preset)
        align_study(reference, write, fresh, json)
        return
    from midgrey.material.files import ClipFile
    from midgrey.tasks.material.align import AlignJob
    from midgrey.video.formats import FormatHint

    hint = FormatHint(format, size, rate, pixels, scan, matrix, range, siting, transfer)
    job = AlignJob(ClipFile(reference, hint), ClipFile(processed, hint))
    _align_pair(job, preset or "rrnr-tv", write, fresh, json)


def _align_pair(job: "AlignJob", preset: str, write: Path | None, fresh: bool, json: bool) -> None:
    from midgrey.cli.material_text import print_written
    from midgrey.material.verdict import judge
    from midgrey.tasks.material.align import alignment_json, plane_rows, preset_limits, summary_lines
    from midgrey.tasks.material.doubts import file_warnings

    limits = preset_limits(preset)
    if write:
        job.check_target(write)
    source = job.reference.open()
    for warning in file_warnings(job.processed.open(), source):
        warn(warning)
    with progress_bar() as progress:
        found = job.run(part(progress, 0, 2 if write else 1), fresh)
        if write:
            job.write_normalized(found, write, part(progress, 1, 2))
    verdict = judge(found, limits)
    for note in found.notes:
        warn(f"{job.processed.path}: {note}")
    if json:
        print_json(alignment_json(found, verdict))
        return
    print(*summary_lines(found), "", sep="\n")
    print_table(["Plane", "Shift x", "Shift y", "Gain", "Offset"], plane_rows(found))
    print()
    print_table(["Check", "Measured", "Limit", "Result"], (check.row for check in verdict.checks))
    print(f"\nVerdict against {preset}: {verdict.outcome}")
    print_written([write] if write else [])


def _is_study(path: Path) -> bool:
    return path.is_dir() or path.name == "study.toml"


def _refuse_for_a_study(*options: object) -> None:
    if any(options):
        raise typer.BadParameter(
            "a study's format, preset and files follow from study.toml. Leave the option out."
        )


def _reach(search: str | None) -> tuple[int, int] | None:
    if search is None:
        return None
    match = re.fullmatch(r"([1-9][0-9]?)[x×]([1-9][0-9]?)", search.strip())
    if not match or int(match[1]) > 64 or int(match[2]) > 32:
        raise typer.BadParameter("write it like 16x8, with at most 64x32.", param_hint="--search")
    return int(match[1]), int(match[2])
