"""A setting holds for a whole study, so the cure for one clip may spoil another."""

from contextlib import suppress
from dataclasses import replace

from midgrey.errors import MidgreyError
from midgrey.material.doubts import Doubt, moves_progressively
from midgrey.study.settings import REFERENCE, Pair
from midgrey.study.timeline import Clips
from midgrey.tasks.material.doubts import listed_clips
from midgrey.video.clip import Clip
from midgrey.video.conforming import as_stored
from midgrey.video.uncompressed import UncompressedClip


def forced_field_doubts(clip: Clip) -> list[Doubt]:
    """A doubt where the study's scan overrules both a clip's file and its motion."""
    if not (clip.format.forced_fields and moves_progressively(clip)):
        return []
    cause = (
        "material.scan makes it play as fields, at half its vertical detail, "
        "but its file and its motion both say progressive"
    )
    advice = "Unless that is meant, clear material.scan, and tag the interlaced files with their field order."
    return [Doubt("scan", "", cause, advice=advice)]


def without_harmful_cures(doubts: dict[Pair, list[Doubt]], clips: Clips) -> dict[Pair, list[Doubt]]:
    """The same doubts, with other advice in place of each setting that would spoil other clips."""
    asking: dict[tuple[str, str], set[Pair]] = {}
    for pair, found in doubts.items():
        for doubt in found:
            if doubt.value:
                asking.setdefault((doubt.setting, doubt.value), set()).add(pair)
    spoilt = {cure: _spoilt_by(*cure, pairs, clips) for cure, pairs in asking.items()}

    def harmless(doubt: Doubt) -> Doubt:
        if not (names := spoilt.get((doubt.setting, doubt.value))):
            return doubt
        action = "Convert the file" if doubt.setting == "pixels" else "Tag the files rightly, or convert them"
        advice = f"{action}: material.{doubt.setting} holds for the whole study, and would spoil {listed_clips(names)}."
        return replace(doubt, value="", advice=advice)

    return {pair: [harmless(doubt) for doubt in found] for pair, found in doubts.items()}


def _spoilt_by(setting: str, value: str, asking: set[Pair], clips: Clips) -> list[str]:
    """The names of the clips that a setting would change, with no sign that they need it."""
    sources = {source for source, _ in asking}

    def needs_it(pair: Pair, clip: Clip) -> bool:
        if pair in asking or setting == "pixels":
            return pair in asking
        if setting == "scan" and value != "progressive" and pair[1] == REFERENCE:
            with suppress(MidgreyError):  # the source's fault is told as its own
                if moves_progressively(clip):
                    return False
        return pair[0] in sources  # a source and its processed clips should be shown alike

    changed = {pair: clip for pair, clip in clips.items() if _present(clip, setting) not in (None, value)}
    return [clip.path.name for pair, clip in changed.items() if not needs_it(pair, clip)]


def _present(clip: Clip, setting: str) -> str | None:
    """A clip's own value for a setting. None where it is only a guess, or the setting does not touch the clip."""
    clip = as_stored(clip)
    format = clip.format
    if setting == "pixels":
        return format.pixels.name if isinstance(clip, UncompressedClip) and not clip.marker else None
    values: dict[str, str | None] = {"scan": format.scan, "transfer": format.transfer}
    if format.pixels.layout != "rgb":
        values |= {"matrix": format.tagged_matrix, "levels": "full" if format.full_range else "limited"}
    if format.pixels.across > 1:
        values["siting"] = format.siting
    return values.get(setting)
