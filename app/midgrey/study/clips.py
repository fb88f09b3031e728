"""A study's clips, opened and checked against their sources."""

from collections.abc import Iterable
from itertools import product
from pathlib import Path

from midgrey.errors import MidgreyError
from midgrey.progress import Progress, silent
from midgrey.study.folder import Study
from midgrey.study.plan import Trial
from midgrey.study.settings import REFERENCE, Pair
from midgrey.study.timeline import Clips
from midgrey.video.clip import Clip
from midgrey.video.conforming import MEASURES, as_stored, conformed, mismatch, spare_frames, what_was_done
from midgrey.video.reading import open_clip
from midgrey.words import counted

_FAULTS_LISTED = 8


def pairs_needed(trials: Iterable[Trial]) -> list[Pair]:
    """The source and HRC of every clip that the trials show."""
    return list(dict.fromkeys((trial.source, hrc) for trial in trials for hrc in trial.stimuli))


def inspect_clips(
    study: Study, pairs: Iterable[Pair], progress: Progress = silent
) -> tuple[dict[Pair, Clip], dict[Pair, str]]:
    """The clips that open, and what is wrong with each one that is missing, damaged or unlike its source.

    Each clip is as viewers will see it: conformed to its source as far as `material.conform` allows.
    """
    clips: dict[Pair, Clip] = {}
    faults: dict[Pair, str] = {}
    material, asked = study.settings.material, dict.fromkeys(pairs)
    # A source that is not shown still says what size, rate and length its clips must have.
    unshown = [(source, REFERENCE) for source, _ in asked if material.conform or material.clips]
    wanted = sorted(asked | dict.fromkeys(unshown), key=lambda pair: pair[1] != REFERENCE)
    owners: dict[str, Pair] = {}
    for index, (source, hrc) in enumerate(wanted):
        progress("Opening the clips", index / len(wanted))
        path = study.clip_path(source, hrc)
        try:
            # Windows and macOS do not tell names apart by their case.
            if (owner := owners.setdefault(str(path).casefold(), (source, hrc))) != (source, hrc):
                raise MidgreyError(
                    f"{path}: it would be the clip of source {source}, HRC {hrc} and also of source {owner[0]}, "
                    f"HRC {owner[1]}. Rename one, or put a separator in material.processed."
                )
            clip = _open(study, source, hrc)
            if material.conform and (source, REFERENCE) in faults and (source, REFERENCE) not in asked:
                raise MidgreyError(f"{path}: it cannot be fitted to its source. {faults[source, REFERENCE]}")
            yardstick = clips.get((source, REFERENCE))
            clips[source, hrc] = clip = conformed(clip, yardstick or clip, material.conform)
            if clip.length <= 2 * material.trim:
                raise MidgreyError(
                    f"{path}: material.trim leaves none of its {clip.length} frames. Lower it."
                )
            if yardstick and (cause := unlike_source(clip, yardstick)):
                raise MidgreyError(f"{path}: {cause}")
        except MidgreyError as error:
            faults[source, hrc] = str(error)
    return (
        {pair: clip for pair, clip in clips.items() if pair in asked},
        {pair: fault for pair, fault in faults.items() if pair in asked},
    )


def open_clips(study: Study, trials: Iterable[Trial], progress: Progress = silent) -> dict[Pair, Clip]:
    """Open the clips of these trials, or raise one error that lists their faults."""
    clips, faults = inspect_clips(study, pairs_needed(trials), progress)
    if faults:
        lines = list(faults.values())[:_FAULTS_LISTED]
        more = [f"{len(faults) - len(lines)} more clips have faults."] if len(faults) > len(lines) else []
        raise MidgreyError("\n".join(lines + more))
    return clips


def clip_as_shown(study: Study, path: Path) -> Clip:
    """The study's clip at a path, as viewers would see it. One that is unlike its source opens too."""
    material = study.settings.material
    for pair in product((*material.sources, *material.training), (REFERENCE, *material.hrcs)):
        if study.clip_path(*pair).resolve() == path.resolve():
            clips, faults = inspect_clips(study, [pair])
            if pair in clips:
                return clips[pair]
            raise MidgreyError(faults[pair])
    raise MidgreyError(
        f"{path}: it is no clip of {study.settings_path}. Name one that is, or leave out --study."
    )


def with_sources(study: Study, clips: Clips) -> Clips:
    """The clips, and those of their sources that open: a source that is not shown is still the yardstick."""
    absent = {(source, REFERENCE) for source, _ in clips} - clips.keys()
    return {**inspect_clips(study, sorted(absent))[0], **clips}


def conforming_notes(clips: Clips) -> list[dict[str, str]]:
    """For the record: the `source`, `hrc` and `file` of each clip that was conformed, and what was `done` to it."""
    return [
        {"source": source, "hrc": hrc, "file": clip.path.name, "done": done}
        for (source, hrc), clip in sorted(clips.items(), key=lambda item: item[0])
        if (done := what_was_done(clip))
    ]


def unlike_source(clip: Clip, source: Clip) -> str:
    """How a clip differs from its source, and what to do about it. Empty where they match."""
    if not (found := mismatch(clip, source)):
        return ""
    measure, ours, theirs = found
    fix = "make the clip again to match"
    if not (left := mismatch(conformed(as_stored(clip), source, MEASURES), source)) or left[0] != measure:
        fix += f', or add "{measure}" to material.conform'
    elif measure == "size":
        fix += ". Its shape differs too, so scaling would distort it"
    else:
        fix += f". No more than {counted(spare_frames(source), 'frame')} can be made up or cut"
    return (
        f"its {measure} is {ours}, but that of its source {source.path.name} is {theirs}. "
        f"Viewers could tell them apart by that: {fix}."
    )


def _open(study: Study, source: str, hrc: str) -> Clip:
    path, settings, table = study.clip_path(source, hrc), study.settings, study.clip_table
    if table and (source, hrc) not in table.by_pair:
        raise MidgreyError(
            f"{table.path}: no row has source {source} and HRC {hrc}. Add one, or leave that pair out."
        )
    if not path.exists():
        key = "material.reference" if hrc == REFERENCE else "material.processed"
        place = table.by_pair[source, hrc].place if table else key
        raise MidgreyError(f"{path}: the clip is missing. Put it there, or correct {place}.")
    may_vary = "rate" in settings.material.conform
    return open_clip(path, study.clip_hint(source, hrc), settings.timing.still, may_vary)
