"""Several files' votes as one table, in which each vote stands once and lies on the scale."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from midgrey.analysis.arrays import Array, has_repeats
from midgrey.analysis.comparisons import are_comparisons, infer_comparison_scale, is_forced_choice
from midgrey.analysis.scale import infer_scale
from midgrey.analysis.votes import TRIAL, VIEWER, Place, are_differences, checked_scale, describe, names, tidy
from midgrey.errors import MidgreyError
from midgrey.exchange.vote_files.account import guess
from midgrey.exchange.vote_files.cells import VoteFile
from midgrey.exchange.vote_files.codes import comparison_scale
from midgrey.exchange.vote_files.exclusion import excluded_rows, exclusion_note
from midgrey.exchange.vote_files.panels import place_viewers
from midgrey.exchange.vote_files.spellings import unify_case
from midgrey.study.scale import Scale
from midgrey.words import counted, listed

_ROUNDING = 0.101  # the .dat files keep one decimal, and a difference carries two roundings


@dataclass(frozen=True)
class Votes:
    """The merged votes of several files, with their scale and what was inferred in reading them."""

    table: pd.DataFrame
    scale: Scale
    inferences: list[str]  # for the report's method
    notes: list[str]  # warnings
    guesses: list[str] = field(default_factory=list)  # those that change a score, each with its override


def merge(
    files: Sequence[VoteFile],
    scale: Scale | None = None,
    measure: str | None = None,
    labs: str = "auto",
    exclude: Sequence[str] = (),
    keep_case: bool = False,
) -> Votes:
    """Merge several files' votes into one table, in which each vote stands once.

    `measure` says what the scores are in files that do not. `exclude` names the viewers to leave out.
    """
    tables = [_tidied(file) for file in files]
    inferences = place_viewers(tables, [file.path for file in files], labs)
    inferences += _name_measures(tables, files, measure)
    votes = pd.DataFrame(
        {name: _chained([table[name] for table in tables]) for name in tables[0]}, copy=False
    )
    starts = np.cumsum([0, *map(len, tables)], dtype=np.int32)
    origin = np.repeat(np.arange(len(files), dtype=np.int32), np.diff(starts))
    rows = np.arange(len(votes), dtype=np.int32) - starts[origin]  # each vote's place in its own file

    def place(row: int) -> str:
        return files[int(origin[row])].place(int(rows[row]))

    guesses = [each for file in files for each in file.guesses]
    everything = listed(dict.fromkeys(file.path for file in files), 2)
    if not keep_case and (joined := unify_case(votes)):
        what = f"names that differ only in case or punctuation were taken as one ({'; '.join(joined[:5])})"
        guesses.append(guess(everything, what, "--keep-case"))
    if exclude:
        kept = np.flatnonzero(~excluded_rows(votes, exclude))
        votes, origin, rows = votes.iloc[kept].reset_index(drop=True), origin[kept], rows[kept]
    if scale is None:
        _check_one_scale(tables, files)
    stated = {file.scale for file in files}
    scale = scale or (stated.pop() if len(stated) == 1 else None)
    if scale is None and (scale := comparison_scale(votes)) and (votes.against == "").all():
        what = f"the votes were taken as comparisons on a scale of {scale}, where higher is better"
        guesses.append(guess(everything, what, "--measure difference or --scale BOTTOM:TOP"))
    scale = checked_scale(votes, scale, place)
    notes = [note for file in files for note in file.notes] + _lone_negatives(votes, place)
    if scale.inferred and scale.top > 100:
        notes.append(
            f"Many scores lie beyond 100, such as {place(int(votes.score.abs().argmax()))}, so the scale was "
            f"taken to be {scale}. If that is wrong, give it with --scale."
        )
    votes, more = _each_vote_once(votes, origin, place)
    more += [exclusion_note(exclude)] if exclude else []
    return Votes(votes, scale, inferences, notes + more + _shared_numbers(votes), guesses)


def _tidied(file: VoteFile) -> pd.DataFrame:
    try:
        return tidy(file.votes)
    except MidgreyError as error:
        raise MidgreyError(f"{file.path}: {error}") from None


def _chained(columns: list[pd.Series]) -> object:
    if isinstance(columns[0].dtype, pd.CategoricalDtype):
        return union_categoricals(columns)
    return np.concatenate(columns)


def _name_measures(tables: list[pd.DataFrame], files: Sequence[VoteFile], measure: str | None) -> list[str]:
    """Unnamed scores that join named ones are differences if some are negative, and traces are as voted."""
    is_mixed = any((table.shown != "score").any() for table in tables)
    sentences = []
    for table, file in zip(tables, files, strict=True):
        if not (table.shown == "score").all() or not (measure or is_mixed):
            continue
        taken = measure or ("difference" if are_differences(table).any() else None)
        taken = taken or ("processed" if table.offset.any() else None)
        if taken is None:
            raise MidgreyError(
                f"{file.path}: it does not say whether its scores are on the source, on the processed clip or "
                "their difference, as the other inputs do. Say which with --measure."
            )
        table["shown"] = names(None, len(table), taken)
        sentences.append(f"The scores in {file.path.name} were taken as {taken} scores.")
    return sentences


def _check_one_scale(tables: list[pd.DataFrame], files: Sequence[VoteFile]) -> None:
    if all(map(are_comparisons, tables)):
        kinds = {
            is_forced_choice(file.scale or infer_comparison_scale(table)): file.path
            for table, file in zip(tables, files, strict=True)
        }
        if len(kinds) > 1:
            raise MidgreyError(
                f"{kinds[True]}: its votes are forced choices, and those of {kinds[False]} are grades. Analyse "
                "them separately or, if all are grades, give the scale with --scale."
            )
        return
    scales = [
        (file.scale or infer_scale(table.score.to_numpy(), np.zeros(len(table), bool)), file.path)
        for table, file in zip(tables, files, strict=True)
        if len(files) > 1 and (file.scale or (len(table) >= 10 and not are_differences(table).any()))
    ]
    if scales:
        (narrow, one), (broad, other) = (pick(scales, key=lambda found: found[0].span) for pick in (min, max))
        if broad.span >= 10 * narrow.span:
            raise MidgreyError(
                f"{one}: its votes lie on a scale of {narrow}, and those of {other} on {broad}. Convert one "
                "of them or, if the scale is the same, give it with --scale."
            )


def _lone_negatives(votes: pd.DataFrame, place: Place) -> list[str]:
    negative = np.flatnonzero((votes.shown == "score") & (votes.against == "") & (votes.score < 0))
    if len(negative) != 1:
        return []
    return [
        f"{place(int(negative[0]))} holds the only negative score, so the scores were taken as differences. "
        f"If it is a slip, correct it. If it means not rated, use --missing {votes.score[negative[0]]:g}."
    ]


def _each_vote_once(votes: pd.DataFrame, origin: Array, place: Place) -> tuple[pd.DataFrame, list[str]]:
    """A second vote in one file is a repeat. In another file it must be a copy, which is dropped.

    Every comparison in a file counts, since a design may ask for the same pair many times.
    """
    side = votes.shown.cat.codes.where(votes.offset == 0, -1)
    if not _may_repeat(votes, side):
        return votes, []
    keys: list[object] = [*VIEWER, *TRIAL, "offset", side]
    if (is_comparison := votes.against != "").any():
        turn = votes.groupby([*keys, "against", "kind", origin], observed=True, sort=False).cumcount()
        keys += ["against", turn.where(is_comparison, 0)]
    cell = votes.groupby(keys, observed=True, sort=False).ngroup().to_numpy()
    rows = np.flatnonzero(votes.kind == "test")
    if np.bincount(cell[rows]).max(initial=1) == 1:
        return votes, []
    notes = []
    is_again = pd.Series(cell[rows] * (origin.max() + 1) + origin[rows]).duplicated().to_numpy()
    if len(again := rows[is_again]):
        votes["kind"] = votes.kind.cat.set_categories(votes.kind.cat.categories.union(["repeat"]))
        votes.loc[again, "kind"] = "repeat"
        notes.append(
            f"{place(int(again[0]))}: {describe(votes, again[0])} stands a second time. The first counts; "
            f"{counted(len(again), 'such later vote')} served only to check consistency."
        )
    rows, scores = rows[~is_again], votes.score.to_numpy()
    rows = rows[np.lexsort(((votes.session == "").to_numpy()[rows], np.isnan(scores[rows]), cell[rows]))]
    is_copy = np.diff(cell[rows], prepend=-1) == 0
    copies = rows[is_copy]
    originals = rows[np.maximum.accumulate(np.where(is_copy, 0, np.arange(len(rows))))][is_copy]
    for clash in np.flatnonzero(np.abs(scores[copies] - scores[originals]) > _ROUNDING)[:1]:
        one, other = int(originals[clash]), int(copies[clash])
        raise MidgreyError(
            f"{place(other)}: {describe(votes, other)} is {scores[other]:g} here, but {scores[one]:g} in "
            f"{place(one)}. If two people have this number, use --labs file, or give each file a column "
            "lab. If it is one person, leave out the file that is wrong."
        )
    if len(copies):
        notes.append(
            f"Subject {listed(votes.subject.iloc[copies].unique())}: the same votes stand in more than one "
            f"file, and were counted once (such as {place(int(copies[0]))})."
        )
    return votes.drop(index=copies).reset_index(drop=True), notes


def _may_repeat(votes: pd.DataFrame, side: pd.Series) -> bool:
    """A quick look for two test votes in one place. An overflow can raise a false alarm, but hides nothing."""
    places = np.zeros(len(votes), np.int64)
    for codes in (*(votes[name].cat.codes for name in (*VIEWER, *TRIAL)), votes.offset, side):
        places *= int(codes.to_numpy().max(initial=0)) + 2
        places += codes.to_numpy()
    return has_repeats(places[(votes.kind == "test").to_numpy()])


def _shared_numbers(votes: pd.DataFrame) -> list[str]:
    subjects = votes[VIEWER].drop_duplicates().subject
    shared = subjects[subjects.duplicated()].unique()
    note = f"More than one lab or test has a subject {listed(shared)}. They were taken as different people."
    return [note] if len(shared) else []
