"""The doubts about a study's clips, for `check`, a run and the console."""

from collections.abc import Iterable

from midgrey.errors import MidgreyError
from midgrey.material.doubts import Doubt
from midgrey.progress import Progress, silent
from midgrey.study.clips import inspect_clips, with_sources
from midgrey.study.folder import Study
from midgrey.study.settings import REFERENCE, Pair
from midgrey.study.timeline import Clips
from midgrey.tasks.material.doubts import doubts_of, worded
from midgrey.tasks.material.study_cures import forced_field_doubts, without_harmful_cures

Doubts = dict[Pair, list[Doubt]]


def find_doubts(clips: Clips, progress: Progress = silent) -> tuple[Doubts, dict[Pair, str]]:
    """The doubts about a study's clips, and the fault of each whose sampled frames cannot be read."""
    doubts, faults = {}, {}
    for index, (pair, clip) in enumerate(clips.items()):
        progress("Looking at the clips", index / len(clips))
        try:
            if found := doubts_of(clip, clips.get((pair[0], REFERENCE))) + forced_field_doubts(clip):
                doubts[pair] = found
        except MidgreyError as error:
            faults[pair] = str(error)
    return without_harmful_cures(doubts, clips), faults


def study_warnings(study: Study, clips: Clips, progress: Progress = silent) -> list[str]:
    """Warnings about a study's clips, each with the setting that cures it.

    Raises where a sampled frame cannot be read.
    """
    known = with_sources(study, clips)
    doubts, faults = find_doubts(known, progress)
    if fault := next((fault for pair, fault in faults.items() if pair in clips), None):
        raise MidgreyError(fault)
    return doubt_warnings(doubts, known)


def warnings_of_pairs(study: Study, pairs: Iterable[Pair], progress: Progress = silent) -> list[str]:
    """Warnings about those of these clips that can be read.

    The caller reports the others.
    """
    clips = with_sources(study, inspect_clips(study, pairs)[0])
    return doubt_warnings(find_doubts(clips, progress)[0], clips)


def doubt_warnings(doubts: Doubts, clips: Clips) -> list[str]:
    """One warning for all the clips of a study that share a doubt."""

    def name(pair: Pair, doubt: Doubt) -> str:
        source = f" (source {clips[pair[0], REFERENCE].path.name})" if doubt.of_source else ""
        return clips[pair].path.name + source

    return worded(((name(pair, d), d) for pair, found in doubts.items() for d in found), in_study=True)
