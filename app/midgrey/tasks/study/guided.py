"""The guided start: what each method would cost for a folder of clips, and a study that is ready to run."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

import tomlkit

from midgrey.errors import MidgreyError
from midgrey.progress import Progress, silent
from midgrey.study.clip_folder.survey import Corrections, FolderSurvey, survey_folder
from midgrey.study.clip_table import ClipRow, read_clip_table
from midgrey.study.folder import SETTINGS_FILE, Study, parse_settings
from midgrey.study.methods import method_of
from midgrey.study.ordering.planner import check_size
from midgrey.study.settings import REFERENCE, Pair
from midgrey.study.sizing import session_minutes
from midgrey.study.viewers import Viewer
from midgrey.tasks.plan.planning import make_plan
from midgrey.tasks.study.creating import create_study
from midgrey.tasks.study.folder_notes import survey_notes
from midgrey.tasks.study.scanning import TABLE_FILE, scan_of_survey
from midgrey.tasks.viewers.enrolling import enroll
from midgrey.video.clip import Clip
from midgrey.video.formats import FormatHint
from midgrey.video.reading import open_clip

PURPOSES = {
    "acr-hr": "Which encoder is better, and by how much. Each clip gets a grade.",
    "acr": "The same, without the sources among the clips.",
    "dcr": "How visibly a clip departs from its source, at high quality.",
    "pc": "Which of some nearly equal versions is best.",
    "samviq": "Fine scores, from a viewer who may look again.",
    "ccr": "Whether processing, such as denoising, helps or harms.",
    "dscqs": "Scores that compare with broadcasters' tests.",
    "sscqe": "How quality moves through a long programme.",
    "sdsce": "How fidelity to the source moves through a long programme.",
}
"""What each preset is for. The first is the default."""

_SOURCES_TO_SPARE_ONE = 5
_SHORTEST_PROGRAMME = 30
"""In seconds. The continuous methods drop the first ten of each clip."""


@dataclass(frozen=True)
class Found:
    """A folder of clips, as the guided start shows it."""

    survey: FolderSurvey
    table: Path | None
    """The folder's own table, where that pairs the clips in place of their names."""
    notes: list[str]
    training: tuple[str, ...]
    """The sources that are proposed for training."""
    seconds: float | None
    """The mean length of the sources, or None where none of them opens."""


@dataclass(frozen=True)
class Cost:
    """What a method asks of each viewer, or else why it does not suit the clips."""

    minutes: float = 0
    sessions: int = 0
    objection: str = ""


def look_at_folder(folder: Path, corrections: Corrections, progress: Progress = silent) -> Found:
    """Pair a folder's clips, and propose the training. Nothing is written."""
    table = folder / TABLE_FILE if (folder / TABLE_FILE).is_file() else None
    if table:
        survey = FolderSurvey(folder, read_clip_table(table).rows, {}, (), {}, {}, None, None, {})
        notes = [f"The folder's own {TABLE_FILE} pairs these clips. To correct a pairing, edit that table."]
    else:
        survey = survey_folder(folder, corrections=corrections, progress=progress)
        notes = survey_notes(survey, for_matrix=True)
    lengths = []
    for row in (row for row in survey.clips if row.hrc == REFERENCE):
        with suppress(MidgreyError, OSError):
            clip = open_found(survey, row)
            lengths.append(float(clip.length / clip.format.rate))
    return Found(survey, table, notes, _training(survey), fmean(lengths) if lengths else None)


def open_found(survey: FolderSurvey, row: ClipRow) -> Clip:
    """Open one clip of a survey, as it is stored."""
    return open_clip(survey.folder / row.file, row.hint_over(FormatHint(survey.standard)), may_vary=True)


def moved(survey: FolderSurvey, file: str, place: Pair | None) -> Corrections:
    """The corrections that move a file, or leave it out. A file that is in its way changes places with it."""
    places = {row.file: row.pair for row in survey.clips}
    in_the_way = {other: places.get(file) for other, pair in places.items() if pair == place}
    return in_the_way | {file: place}


def cost_of(preset: str, found: Found, training: Sequence[str]) -> Cost:
    """How long each viewer would sit, training included. A viewer who votes briskly takes less."""
    survey, seconds = found.survey, found.seconds
    sources = [name for name in survey.sources if name not in training]
    pairs = [row.pair for row in survey.clips if row.hrc != REFERENCE and row.source in sources]
    if not pairs or not seconds:
        return Cost(objection="No clip can be shown yet")
    material = {"sources": sources, "hrcs": survey.hrcs, "training": list(training), "pairs": pairs}
    text = tomlkit.dumps({"preset": preset, "material": material | {"seconds": seconds}})
    try:
        settings = parse_settings(text, Path(SETTINGS_FILE))
        method = method_of(settings)
        if method.continuous and seconds < _SHORTEST_PROGRAMME:
            return Cost(objection=f"Needs clips of {_SHORTEST_PROGRAMME} s or more")
        check_size(settings)
        sessions = session_minutes(settings, seconds)
        practice = len(method.training_conditions(settings.design.training_trials))
    except MidgreyError:
        return Cost(objection="Does not suit this number of clips")
    return Cost(sum(sessions) + practice * method.trial_seconds(seconds) / 60, len(sessions))


def make_ready_study(
    folder: Path,
    preset: str,
    found: Found,
    training: Sequence[str],
    viewers: int,
    at_a_time: int = 1,
    progress: Progress = silent,
) -> Study:
    """Write a study, number its viewers from 1, seat them `at_a_time`, and order its trials."""
    study, _ = create_study(folder, preset, found.table or found.survey, progress=progress, training=training)
    places = (divmod(index, at_a_time) for index in range(viewers))
    enroll(study, [Viewer(n, group=group + 1, seat=seat + 1) for n, (group, seat) in enumerate(places, 1)])
    make_plan(study)  # with no way to cancel, which would leave half a study
    return study


def _training(survey: FolderSurvey) -> tuple[str, ...]:
    """The sources that are named for training, or else the last one, where enough are left to test."""
    named = scan_of_survey(survey, survey.folder).changes["material.training"] if survey.clips else []
    if 0 < len(named) < len(survey.sources):
        return tuple(named)
    return tuple(survey.sources[-1:]) if len(survey.sources) >= _SOURCES_TO_SPARE_ONE else ()
