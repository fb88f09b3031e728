"""Which of the matrix's clips are there, and which of them can be shown."""

from dataclasses import dataclass
from statistics import fmean

from midgrey.progress import Progress, part, silent
from midgrey.study.clips import inspect_clips, pairs_needed
from midgrey.study.conditions import matrix_pairs, training_pairs
from midgrey.study.folder import Study
from midgrey.study.methods import method_of
from midgrey.study.plan import Plan
from midgrey.study.settings import REFERENCE, Pair, Settings
from midgrey.tasks.material.study_doubts import Doubts, find_doubts
from midgrey.video.clip import Clip


@dataclass(frozen=True)
class Inventory:
    """The matrix's clips that can be shown, and the fault of each that cannot."""

    basis: object
    clips: dict[Pair, Clip]
    faults: dict[Pair, str]
    missing: frozenset[Pair]
    """The faults that are no more than a file's absence."""
    doubts: Doubts
    """Of the clips that can be shown, but perhaps wrongly."""


def take_inventory(study: Study, progress: Progress = silent) -> Inventory:
    """Open every clip of the matrix, and note which can be shown.

    Pairs that are left out are opened too, so that they can be judged before they are taken in.
    """
    material = study.settings.material
    pairs = [(s, hrc) for s in (*material.sources, *material.training) for hrc in (REFERENCE, *material.hrcs)]
    clips, faults = inspect_clips(study, pairs, part(progress, 0, 2))
    doubts, unreadable = find_doubts(clips, part(progress, 1, 2))
    faults = unreadable | faults
    missing = frozenset(pair for pair in faults if not study.clip_path(*pair).exists())
    return Inventory(basis_of(study), clips, faults, missing, doubts)


def basis_of(study: Study) -> object:
    """What an inventory depends on. Ranks, and the choice of pairs, are not part of it."""
    settings, material = study.settings, study.settings.material
    rest = material.model_dump(exclude={"sources", "training", "hrcs", "pairs", "training_pairs"})
    return (
        settings.name,
        settings.timing.still,
        {*material.sources, *material.training},
        {*material.hrcs},
        rest,
        study.clip_table,
    )


def pairs_in_use(settings: Settings) -> set[Pair]:
    """The clips that a plan may draw on."""
    method, pairs = method_of(settings), {*matrix_pairs(settings), *training_pairs(settings)}
    return {(source, shown) for source, hrc in pairs for shown in method.condition(source, hrc, 0).stimuli}


def clip_seconds(settings: Settings, inventory: Inventory | None) -> float | None:
    """The mean length of the test's clips, as far as they open."""
    material, clips = settings.material, inventory.clips if inventory else {}
    lengths = [
        max(0, clip.length - 2 * material.trim) / float(clip.format.rate)
        for (source, _), clip in clips.items()
        if source not in material.training
    ]
    return fmean(lengths) if lengths else None


def session_seconds(
    plan: Plan, settings: Settings, inventory: Inventory | None
) -> dict[tuple[int, int], float]:
    """The length of each session, by randomization and session, of which all the clips open."""
    clips = inventory.clips if inventory else {}
    return {
        key: sum(trial_timeline.seconds for trial_timeline in method_of(settings).timeline(trials, clips))
        for key, trials in plan.sessions.items()
        if all(pair in clips for pair in pairs_needed(trials))
    }
