"""A study's clips, opened and checked against their sources."""

from collections.abc import Iterable

from midgrey.errors import MidgreyError
from midgrey.progress import Progress, silent
from midgrey.study.folder import Study
from midgrey.study.plan import Trial
from midgrey.study.settings import REFERENCE, Pair
from midgrey.study.timeline import Clips
from midgrey.video.clip import Clip
from midgrey.video.formats import rate_text
from midgrey.video.reading import open_clip

_FAULTS_LISTED = 8


def pairs_needed(trials: Iterable[Trial]) -> list[Pair]:
    """The source and HRC of every clip that the trials show."""
    return list(dict.fromkeys((trial.source, hrc) for trial in trials for hrc in trial.stimuli))


def inspect_clips(
    study: Study, pairs: Iterable[Pair], progress: Progress = silent
) -> tuple[dict[Pair, Clip], dict[Pair, str]]:
    """The clips that open, and what is wrong with each one that is missing, damaged or unlike its source."""
    clips: dict[Pair, Clip] = {}
    faults: dict[Pair, str] = {}
    material, wanted = study.settings.material, sorted(pairs, key=lambda pair: pair[1] != REFERENCE)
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
            if not path.exists():
                key = "reference" if hrc == REFERENCE else "processed"
                raise MidgreyError(f"{path}: the clip is missing. Put it there, or correct material.{key}.")
            clips[source, hrc] = clip = open_clip(path, material.hint, study.settings.timing.still)
            if clip.length <= 2 * material.trim:
                raise MidgreyError(
                    f"{path}: material.trim leaves none of its {clip.length} frames. Lower it."
                )
            _compare(clip, clips.get((source, REFERENCE), clip))
        except MidgreyError as error:
            faults[source, hrc] = str(error)
    return clips, faults


def open_clips(study: Study, trials: Iterable[Trial], progress: Progress = silent) -> dict[Pair, Clip]:
    """Open the clips of these trials, or raise one error that lists their faults."""
    clips, faults = inspect_clips(study, pairs_needed(trials), progress)
    if faults:
        lines = list(faults.values())[:_FAULTS_LISTED]
        more = [f"{len(faults) - len(lines)} more clips have faults."] if len(faults) > len(lines) else []
        raise MidgreyError("\n".join(lines + more))
    return clips


def with_sources(study: Study, clips: Clips) -> Clips:
    """The clips, and those of their sources that open: a source that is not shown is still the yardstick."""
    absent = {(source, REFERENCE) for source, _ in clips} - clips.keys()
    return {**inspect_clips(study, sorted(absent))[0], **clips}


def _compare(processed: Clip, source: Clip) -> None:
    ours, theirs = _measures(processed), _measures(source)
    for measure in ours:
        if ours[measure] != theirs[measure]:
            raise MidgreyError(
                f"{processed.path}: its {measure} is {ours[measure]}, but that of its source {source.path.name} "
                f"is {theirs[measure]}. Viewers could tell them apart by that: make the clip again to match."
            )


def _measures(clip: Clip) -> dict[str, str]:
    return {
        "size": f"{clip.format.width}x{clip.format.height}",
        "rate": f"{rate_text(clip.format.rate)} frames a second",
        "length": f"{clip.length} frames",
    }
