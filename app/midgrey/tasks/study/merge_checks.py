"""The reasons for which two copies of a study cannot be merged. Each message follows the other copy's path."""

from itertools import zip_longest
from pathlib import Path

from midgrey.errors import MidgreyError
from midgrey.material.fingerprints import Fingerprint, take_fingerprints
from midgrey.record import read
from midgrey.record.counting import responses
from midgrey.record.erasure import erased_subjects
from midgrey.record.file import Record
from midgrey.record.merging import run_ids
from midgrey.record.stimuli import latest_fingerprints
from midgrey.study.folder import Study
from midgrey.study.plan import basis, session_name
from midgrey.study.settings import REFERENCE
from midgrey.words import listed, trial_name


def require_same_plan(study: Study, here: Record, other: Study, there: Record) -> None:
    """Raise unless both copies show the same trials in the same order, and number their viewers alike."""
    ours, theirs = read.plan(here), read.plan(there)
    if ours is None or theirs is None:
        lacking = "it" if ours else "this study"
        raise MidgreyError(f"{lacking} has no plan. Make the second room's study by copying a planned one.")
    before, after = (
        {
            **basis(plan.settings),
            "the seed": plan.seed,
            "lab": each.settings.lab,
            "range": each.settings.range,
        }
        for plan, each in ((ours, study), (theirs, other))
    )
    differences = [key for key in before if before[key] != after[key]]
    pairs = zip_longest(ours.trials, theirs.trials)
    if not differences and (trial := next((a or b for a, b in pairs if a != b), None)):
        differences = [f"trial {trial.number} of {session_name(trial.session)}"]
    if differences:
        raise MidgreyError(
            f"its plan differs from this study's, in {listed(differences)}. Keep the two apart, and analyse them "
            "together."
        )
    simulated = read.is_simulated(here), read.is_simulated(there)
    if set(simulated) == {True, False}:
        kinds = ["simulated" if each else "real" for each in simulated]
        raise MidgreyError(f"its votes are {kinds[1]}, and this study's are {kinds[0]}. Name another copy.")


def require_same_clips(study: Study, here: Record, other: Study, there: Record) -> None:
    """Raise if a clip's fingerprints differ. Where a copy has no fingerprint, the files are compared."""
    ours, theirs = latest_fingerprints(here), latest_fingerprints(there)
    shown = {(s.trial.source, hrc) for s in read.showings(there) for hrc in s.trial.stimuli or [REFERENCE]}
    different = []
    for pair in sorted(shown | (ours.keys() & theirs.keys())):
        if pair in ours and pair in theirs:
            differs = Fingerprint(*ours[pair]).differs_from(Fingerprint(*theirs[pair]))
        else:
            differs = _files_differ(study.clip_path(*pair), other.clip_path(*pair))
        if differs:
            different.append(f"{study.clip_path(*pair).name} ({trial_name(*pair)})")
    if different:
        raise MidgreyError(
            f"it showed a different clip as {listed(different)}. Keep the two studies apart, since their votes "
            "are not on the same thing."
        )


def require_same_erasures(here: Record, there: Record) -> None:
    """Raise if a viewer has withdrawn there, and is still here. A merge deletes nothing on its own."""
    known = {subject for (subject,) in here.execute("SELECT subject FROM viewers")}
    if withdrawn := sorted(erased_subjects(there) & known):
        raise MidgreyError(
            f"subject {withdrawn[0]} has been erased there. Erase that viewer here too, and merge again."
        )


def require_same_amendments(here: Record, there: Record) -> None:
    """Raise if each copy has amended a run in its own way, so that neither is the last word."""
    our_runs, their_runs = ({run.id: run for run in read.runs(record)} for record in (here, there))
    our_ids, their_ids = run_ids(here), run_ids(there)
    for uid in our_ids.keys() & their_ids.keys():
        ours, theirs = our_runs[our_ids[uid]], their_runs[their_ids[uid]]
        one, two = (
            set(record.execute("SELECT uid FROM amendments WHERE run = ? AND kind != 'present'", (run.id,)))
            for record, run in ((here, ours), (there, theirs))
        )
        if one - two and two - one and (ours.void, ours.seats) != (theirs.void, theirs.seats):
            raise MidgreyError(f"{ours.name} was amended in both copies, and differently. Make them agree.")


def require_one_person_a_number(merged: Record, only_here: set[int], only_there: set[int]) -> None:
    """Raise if a subject voted on the same test trial in a run of each room."""
    voted: list[set[tuple[int, int, int]]] = [set(), set()]
    for each in responses(merged):
        trial = each.showing.trial
        if each.viewer is not None and each.real and trial.kind == "test":
            for runs, found in zip((only_here, only_there), voted, strict=True):
                if each.showing.run in runs:
                    found.add((each.viewer, trial.session, trial.number))
    if both := sorted(voted[0] & voted[1]):
        subjects = listed(f"subject {each}" for each in sorted({subject for subject, _, _ in both}))
        raise MidgreyError(
            f"{subjects} sat {session_name(both[0][1])} in both rooms, so one number may stand for two people. In "
            "one copy, reassign that run to newly enrolled viewers, or void it."
        )


def _files_differ(one: Path, two: Path) -> bool:
    """False where either is away: a copy often comes back without its clips."""
    if not (one.is_file() and two.is_file()) or one.samefile(two):
        return False
    ours, theirs = take_fingerprints({1: one, 2: two}, whole=False).values()
    return ours.differs_from(theirs)
