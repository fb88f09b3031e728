"""Gathering the votes of studies and vote files."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from midgrey.analysis.comparisons import check_pairs
from midgrey.analysis.options import Options
from midgrey.analysis.votes import tidy
from midgrey.errors import MidgreyError, suggestion
from midgrey.exchange.vote_files.account import Account
from midgrey.exchange.vote_files.cells import NoVotes, VoteFile
from midgrey.exchange.vote_files.clip_names import named_by
from midgrey.exchange.vote_files.codes import without_guessed_codes
from midgrey.exchange.vote_files.merging import Votes, merge
from midgrey.exchange.vote_files.reading import read_vote_file, vote_paths
from midgrey.progress import Progress, silent
from midgrey.report.results.compose import Provenance, StudyAccount
from midgrey.study.clip_table import ClipTable, read_clip_table
from midgrey.study.encodes import Encode, encodes_of
from midgrey.study.settings import REFERENCE
from midgrey.tasks.results.hints import Hints


@dataclass(frozen=True)
class Gathered:
    """The votes of all the inputs, with where they came from."""

    votes: Votes
    provenance: Provenance
    options: Options  # the first study's own, or else the usual ones
    paths: list[Path]
    hints: Hints = field(default_factory=Hints)
    unknown_headings: list[str] = field(default_factory=list)  # named by the user, and in no vote file
    clips: ClipTable | None = None  # the table that the user has named
    encodes: list[Encode] = field(default_factory=list)  # by that table, or else by the studies' own


def gather(
    inputs: Sequence[Path], hints: Hints, progress: Progress = silent, watched: Account | None = None
) -> Gathered:
    """Read studies and vote files into one set of votes.

    `watched` is filled in with how the input was read, where there is only one.
    """
    if not inputs:
        raise MidgreyError("There is nothing to analyse. Name a study or a vote file.")
    folders = {path: path.parent if path.name == "study.toml" else path for path in inputs}
    studies = {folder.resolve(): folder for folder in folders.values() if (folder / "study.toml").is_file()}
    paths = vote_paths([path for path in inputs if folders[path].resolve() not in studies])
    files, accounts, options, empty = [], [], [], []
    readings = []
    clips = read_clip_table(hints.clips, for_study=False) if hints.clips else None
    for number, path in enumerate([*studies.values(), *paths]):
        progress(f"Reading {path.name}", number / (len(studies) + len(paths)))
        readings.append(watched or hints.account())
        try:
            found, account, own_options = _read(path, hints, readings[-1], clips)
        except NoVotes as error:
            empty.append(error)
        except MidgreyError:
            if len(paths) == 1 and readings[-1].columns and not hints.for_models:
                _check_headings(hints, readings, path)  # a mistyped heading is the likelier cause
            raise
        else:
            files += found
            accounts += [account] if account else []
            options += [own_options] if own_options else []
    unknown = _check_headings(hints, readings, inputs[0])
    if not files:
        raise empty[0]
    if hints.choices.sheets and not any(reading.sheets for reading in readings):
        raise MidgreyError(f"{inputs[0]}: this is no workbook, so it has no sheets. Leave out --sheet.")
    keep_case = hints.choices.keep_case or not paths
    votes = merge(files, hints.scale, hints.measure, hints.labs, hints.exclude, keep_case)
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
    encodes = encodes_of(clips) if clips else _own_encodes([*studies.values(), *paths], votes.notes)
    return Gathered(
        votes, provenance, options[0] if options else Options(), paths, hints, unknown, clips, encodes
    )


def _study_of(path: Path) -> Path | None:
    """The study that an input is, or in whose export folder it lies."""
    folder = path.resolve().parent
    study = path if path.is_dir() else folder.parent
    return study if (path.is_dir() or folder.name == "export") and (study / "study.toml").is_file() else None


def _own_encodes(inputs: list[Path], notes: list[str]) -> list[Encode]:
    """What the studies' own tables say of their clips. Where two disagree, the first counts and `notes` says so."""
    found: dict[tuple[str, str], Encode] = {}
    for study in dict.fromkeys(filter(None, map(_study_of, inputs))):
        from midgrey.study.folder import load_study  # other vote files need not wait for its imports

        own = encodes_of(load_study(study).clip_table)
        if [each for each in own if found.setdefault((each.source, each.hrc), each) != each]:
            notes.append(
                f"{study.name} gives some clips another codec or bit rate. The first study's were used."
            )
    return list(found.values())


def _check_headings(hints: Hints, readings: list[Account], path: Path) -> list[str]:
    """Refuse a heading that the user has named and no file has. Those that a model's file may have are returned."""
    found = {heading for reading in readings for heading in reading.found}
    unknown = [heading for heading in hints.choices.headings if heading not in found]
    of_votes = [heading for _, heading in hints.choices.columns] if hints.for_models else unknown
    for heading in (heading for heading in unknown if heading in of_votes):
        known = [column.heading or column.letter for reading in readings for column in reading.columns]
        hint = suggestion(heading, known[:60]) if known else "Its layout is fixed, so leave that option out."
        raise MidgreyError(f"{path}: no column is headed {heading!r}. {hint}")
    return unknown


def _named(file: VoteFile, clips: ClipTable) -> VoteFile:
    votes, notes = named_by(clips, file.votes, file.path.name)
    return replace(file, votes=votes, notes=[*file.notes, *notes])


def _read(
    path: Path, hints: Hints, reading: Account, clips: ClipTable | None
) -> tuple[list[VoteFile], StudyAccount | None, Options | None]:
    """Read one vote file.

    A file in a study's export folder is analysed with that study's settings.
    """
    account = options = None
    hrcs = list(dict.fromkeys([*(row.hrc for row in clips.rows), REFERENCE])) if clips else []
    if study := _study_of(path):
        from midgrey.tasks.results import study_votes  # other vote files need not wait for its imports

        options, hrcs = study_votes.options_of(study), study_votes.hrcs_of(study)
    if path.is_dir():
        file, account = study_votes.read_study(path)
        found, reading.layout = [file], "a study"
    else:
        found = read_vote_file(path, reading)
        if not (hints.choices.missing or hints.measure == "difference" or options):
            found = [without_guessed_codes(file, hints.scale) for file in found]
        if clips:
            found = [_named(file, clips) for file in found]
        for file in (file for file in found if "against" in file.votes):
            check_pairs(tidy(file.votes), file.place, hrcs)
    if not any(file.has_votes for file in found):
        raise NoVotes(f"{path}: there are no votes on test trials in it. Run a session, or enter its marks.")
    return [file for file in found if file.has_votes], account, options
