"""Gathering the votes of studies and vote files."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from midgrey.analysis.comparisons import check_pairs
from midgrey.analysis.options import Options
from midgrey.analysis.votes import tidy
from midgrey.errors import MidgreyError, suggestion
from midgrey.exchange.vote_files.cells import NoVotes, VoteFile
from midgrey.exchange.vote_files.merging import Votes, merge
from midgrey.exchange.vote_files.reading import read_vote_file, vote_paths
from midgrey.progress import Progress, silent
from midgrey.report.results.compose import Provenance, StudyAccount
from midgrey.study.scale import Scale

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
    """The votes of all the inputs, with where they came from."""

    votes: Votes
    provenance: Provenance
    options: Options  # the first study's own, or else the usual ones
    paths: list[Path]


def gather(inputs: Sequence[Path], hints: Hints, progress: Progress = silent) -> Gathered:
    """Read studies and vote files into one set of votes."""
    if not inputs:
        raise MidgreyError("There is nothing to analyse. Name a study or a vote file.")
    folders = {path: path.parent if path.name == "study.toml" else path for path in inputs}
    studies = {folder.resolve(): folder for folder in folders.values() if (folder / "study.toml").is_file()}
    paths = vote_paths([path for path in inputs if folders[path].resolve() not in studies])
    files, accounts, options, empty = [], [], [], []
    for number, path in enumerate([*studies.values(), *paths]):
        progress(f"Reading {path.name}", number / (len(studies) + len(paths)))
        try:
            found, account, own_options = _read(path, hints)
        except NoVotes as error:
            empty.append(error)
        else:
            files += found
            accounts += [account] if account else []
            options += [own_options] if own_options else []
    if not files:
        raise empty[0]
    votes = merge(files, hints.scale, hints.measure, hints.labs)
    votes.notes.extend(f"Passed over {str(error).rpartition('. ')[0]}." for error in empty)
    simulated = ["simulated" in f.votes and f.votes.simulated.isin([True, "yes"]).any() for f in files]
    if any(simulated) and any(
        "simulated" in f.votes and not s for f, s in zip(files, simulated, strict=True)
    ):
        raise MidgreyError(
            f"{files[simulated.index(True)].path}: its votes are simulated, and cannot be merged with those "
            "of real viewers. Leave it out."
        )
    if len(set(options)) > 1:
        votes.notes.append("The studies' settings for the analysis differ. Those of the first were used.")
    names = [f"the study {account.name}" for account in accounts] + [path.name for path in paths]
    provenance = Provenance(list(dict.fromkeys(names)), accounts, votes.inferences, any(simulated))
    return Gathered(votes, provenance, options[0] if options else Options(), paths)


def _read(path: Path, hints: Hints) -> tuple[list[VoteFile], StudyAccount | None, Options | None]:
    """Read one vote file.

    A file in a study's export folder is analysed with that study's settings.
    """
    account = options = None
    hrcs: list[str] = []
    folder = path.resolve().parent
    study = path if path.is_dir() else folder.parent
    if (path.is_dir() or folder.name == "export") and (study / "study.toml").is_file():
        from midgrey.tasks.results import study_votes  # other vote files need not wait for its imports

        options, hrcs = study_votes.options_of(study), study_votes.hrcs_of(study)
    if path.is_dir():
        file, account = study_votes.read_study(path)
        found = [file]
    else:
        found = read_vote_file(path, hints.rows)
    for file in found:
        if "against" in file.votes and not path.is_dir():
            check_pairs(tidy(file.votes), file.place, hrcs)
    if not any(file.has_votes for file in found):
        raise NoVotes(f"{path}: there are no votes on test trials in it. Run a session, or enter its marks.")
    return [file for file in found if file.has_votes], account, options
