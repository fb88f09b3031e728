"""The files in a study's material/ folder: the register, the alignment table and PSNR as a model."""

from pathlib import Path

from midgrey.errors import MidgreyError, suggestion
from midgrey.material.findings import PLANES, Sides
from midgrey.material.quantities import QUANTITIES, SINCE_2022
from midgrey.progress import Progress, silent
from midgrey.study.folder import Study
from midgrey.tables.writing import write_csv
from midgrey.tasks.material.measuring import Survey, align_pairs, measure_sources
from midgrey.tasks.material.stats import write_series

FOLDER = "material"

# The descriptive columns of ITU-R BT.1210 Annex 1, by their keys in [register.<source>].
_BEFORE_STATISTICS = {
    "title": "Title",
    "contents": "Contents",
    "representative_of": "Representative of",
    "attributes": "Attributes to be examined",
    "motion": "Motion",
    "source": "Source",
    "availability": "Availability",
}
_AFTER_STATISTICS = {
    "copyright": "Copyright status",
    "delivery_format": "Delivery format",
    "provider": "Provider name",
}
_OF_A_PLANE = ("shift_x", "shift_y", "gain", "offset")


def register_sources(study: Study, progress: Progress = silent) -> Survey:
    """Measure the study's sources and write their register."""
    check_register(study)
    survey = measure_sources(study, progress=progress)
    write_register(survey)
    return survey


def record_alignments(study: Study, progress: Progress = silent) -> Survey:
    """Align the study's pairs and write the findings."""
    survey = align_pairs(study, progress)
    write_alignments(survey)
    return survey


def check_register(study: Study) -> None:
    """Raises where a description would be left out of the register unseen."""
    sources = (*study.settings.material.sources, *study.settings.material.training)
    keys = (*_BEFORE_STATISTICS, *_AFTER_STATISTICS)
    for source, description in study.settings.descriptions.items():
        place = f"{study.settings_path}: register.{source}"
        if source not in sources:
            raise MidgreyError(f"{place}: there is no such source. {suggestion(source, sources)}")
        for key in description:
            if key not in keys:
                raise MidgreyError(f"{place}.{key}: there is no such column. {suggestion(key, keys)}")


def write_register(survey: Survey) -> list[Path]:
    """Write the register of the sources, and their statistics over time."""
    check_register(survey.study)
    settings, ranking, rows = survey.study.settings, survey.ranking or [], []
    classic = [name for name in QUANTITIES if name not in SINCE_2022]
    for source in (*settings.material.sources, *settings.material.training):
        words, measured = settings.descriptions.get(source, {}), survey.statistics.get(source)
        figures: list[object] = [None] * (len(classic) + 3)
        if measured:
            words = {"delivery_format": measured.format, **words}
            figures = [measured.frames, *map(measured.overall, classic), len(measured.cuts or ())]
            figures.append(ranking.index(source) + 1 if source in ranking else None)
        rows.append(
            [source, *map(words.get, _BEFORE_STATISTICS), *figures, *map(words.get, _AFTER_STATISTICS)]
        )
        rows[-1] += [measured.overall(name) if measured else None for name in SINCE_2022]
    statistics = ["Frames", *(QUANTITIES[name].heading for name in classic), "Scene cuts", "Proposed rank"]
    headings = ["Scene No.", *_BEFORE_STATISTICS.values(), *statistics, *_AFTER_STATISTICS.values()]
    headings += [QUANTITIES[name].heading for name in SINCE_2022]
    register, series = (survey.study.folder / FOLDER / name for name in ("register.csv", "statistics.csv"))
    write_csv(register, headings, rows, decimals=6)
    write_series(series, survey.statistics)
    return [register, series]


def write_alignments(survey: Survey) -> list[Path]:
    """Write the findings of every pair, and the test pairs' PSNR for each clip and each half second."""
    verdicts = survey.verdicts
    headings = ["source", "hrc", "verdict", "reasons", "delay", "swapped_fields", "dropped", "repeated"]
    headings += [f"{plane}_{key}" for plane in PLANES for key in _OF_A_PLANE]
    headings += [
        *(f"crop_{side}" for side in Sides._fields),
        "drift_x",
        "drift_y",
        "psnr_before",
        "psnr_after",
    ]
    rows: list[list[object]] = [
        [
            *pair,
            verdicts[pair].outcome,
            "; ".join(verdicts[pair].reasons),
            found.timing.exact_delay,
            found.timing.swapped_fields,
            *(sum(slip.frames for slip in slips) for slips in (found.timing.dropped, found.timing.repeated)),
            *(getattr(plane, key) for plane in found.planes for key in _OF_A_PLANE),
            *found.crop,
            *(found.drift or (None, None)),
            found.psnr and found.psnr.before,
            found.psnr and found.psnr.after,
        ]
        for pair, found in survey.alignments.items()
    ]
    rows += [[*pair, "fault", fault, *[None] * (len(headings) - 4)] for pair, fault in survey.faults.items()]
    tested = survey.study.settings.material.sources
    psnr = {pair: found.psnr for pair, found in survey.alignments.items() if found.psnr and pair[0] in tested}
    traces = ((*pair, *sample) for pair, each in psnr.items() for sample in enumerate(each.half_seconds, 1))
    paths = [
        survey.study.folder / FOLDER / name for name in ("alignment.csv", "psnr.csv", "psnr_half_seconds.csv")
    ]
    write_csv(paths[0], headings, rows, decimals=4)
    write_csv(
        paths[1], ["source", "hrc", "PSNR"], [(*pair, each.after) for pair, each in psnr.items()], decimals=4
    )
    write_csv(paths[2], ["source", "hrc", "offset", "PSNR"], traces, decimals=4)
    return paths
