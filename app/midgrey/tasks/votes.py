"""Gathering the votes of studies and vote files."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

from midgrey.analysis.options import Options
from midgrey.analysis.scale import Scale
from midgrey.errors import MidgreyError, suggestion
from midgrey.exchange.vote_files.cells import VoteFile
from midgrey.exchange.vote_files.merging import Votes, merge
from midgrey.exchange.vote_files.reading import read_vote_file, vote_paths
from midgrey.progress import Progress, silent
from midgrey.record.file import reading
from midgrey.record.table import votes_table
from midgrey.report.results.compose import Provenance
from midgrey.report.results.conduct import Conduct, read_conduct
from midgrey.study.folder import SETTINGS_FILE, load_study
from midgrey.study.settings import Settings

_WORDS = {
    "measure": ("source", "processed", "difference"),
    "labs": ("auto", "digit", "file", "none"),
    "rows": ("viewers", "stimuli"),
}


@dataclass(frozen=True)
class Hints:
    """What a user can say where a vote file does not."""

    scale: Scale | None = None
    measure: str | None = None
    labs: str = "auto"
    rows: str | None = None

    def __post_init__(self) -> None:
        for name, words in _WORDS.items():
            if (word := getattr(self, name)) not in (None, *words):
                raise MidgreyError(f"{name}: {word!r} is not known. {suggestion(word, words)}")


@dataclass(frozen=True)
class Gathered:
    votes: Votes
    provenance: Provenance
    options: Options  # the first study's own, or else the usual ones
    paths: list[Path]


def gather(inputs: Sequence[Path], hints: Hints, progress: Progress = silent) -> Gathered:
    if not inputs:
        raise MidgreyError("There is nothing to analyse. Name a study or a vote file.")
    folders = {path: path.parent if path.name == SETTINGS_FILE else path for path in inputs}
    studies = {f.resolve(): f for f in folders.values() if (f / SETTINGS_FILE).is_file()}
    paths = vote_paths([path for path in inputs if folders[path].resolve() not in studies])
    files, conducts = [], []
    for number, path in enumerate([*studies.values(), *paths]):
        progress(f"Reading {path.name}", number / (len(studies) + len(paths)))
        if number < len(studies):
            file, conduct = _read_study(path)
            files.append(file)
            conducts.append(conduct)
        else:
            files += read_vote_file(path, hints.rows)
    votes = merge(files, hints.scale, hints.measure, hints.labs)
    simulated = ["simulated" in f.votes and f.votes.simulated.isin([True, "yes"]).any() for f in files]
    if any(simulated) and any(
        "simulated" in f.votes and not s for f, s in zip(files, simulated, strict=True)
    ):
        raise MidgreyError(
            f"{files[simulated.index(True)].path}: its votes are simulated, and cannot be merged with those "
            "of real viewers. Leave it out."
        )
    options = [_options(conduct.settings) for conduct in conducts] or [Options()]
    if len(set(options)) > 1:
        votes.notes.append(
            f"The studies' settings for the analysis differ. Those of {conducts[0].name} were used."
        )
    names = [f"the study {conduct.name}" for conduct in conducts] + [path.name for path in paths]
    provenance = Provenance(list(dict.fromkeys(names)), conducts, votes.inferences, any(simulated))
    return Gathered(votes, provenance, options[0], paths)


def _read_study(folder: Path) -> tuple[VoteFile, Conduct]:
    settings = load_study(folder).settings
    with reading(folder) as record:
        votes, conduct = votes_table(record, settings), read_conduct(record, settings)

    def place(row: int) -> str:
        return f"{folder}, session {votes.session[row]}, trial {votes.trial[row]}"

    return VoteFile(votes.assign(range=settings.range), place, Scale(), path=folder), conduct


def _options(settings: Settings) -> Options:
    analysis = settings.analysis
    known = {field.name for field in fields(Options)}
    same_name: dict[str, Any] = {key: value for key, value in analysis if key in known and value != ()}
    return replace(
        Options(**same_name),
        failures_allowed=settings.viewers.failed_votes,
        viewers_needed=settings.viewers.needed,
        opening=analysis.first_offset - (analysis.reference_removal != "hrr"),
    )
