"""Warnings of clips that would be shown wrongly, each with the clips and the setting that cures it."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from midgrey.errors import MidgreyError
from midgrey.material.doubts import Doubt, content_doubts, source_doubts, tag_doubts
from midgrey.video.clip import Clip

_CLIPS_NAMED = 6
_OPTIONS = {"levels": "range"}


def file_warnings(clip: Clip, source: Clip | None = None) -> list[str]:
    """Warnings about a clip named on the command line, and its source if any.

    Each names the option that cures it.
    """
    named = [(str(clip.path), doubt) for doubt in doubts_of(clip, source)]
    named += [(str(source.path), doubt) for doubt in doubts_of(source, None)] if source else []
    return worded(named, in_study=False)


def doubts_of(clip: Clip, source: Clip | None) -> list[Doubt]:
    """What a clip's content, and its source if any, say against how it would be shown."""
    doubts = content_doubts(clip) + tag_doubts(clip.format)
    if source is None or not (unlike := source_doubts(clip.format, source.format)):
        return doubts
    # The motion knows better than either tag, and two warnings must not ask for two values.
    shown = {doubt.setting: doubt.value for doubt in doubts}
    with suppress(MidgreyError):  # the source's fault is told as its own
        shown |= {doubt.setting: doubt.value for doubt in content_doubts(source)}
    return doubts + [replace(doubt, value=shown.get(doubt.setting, doubt.value)) for doubt in unlike]


def worded(named: Iterable[tuple[str, Doubt]], in_study: bool) -> list[str]:
    """One warning for each doubt, with the names of the clips that share it."""
    names: dict[Doubt, list[str]] = {}
    for name, doubt in named:
        names.setdefault(doubt, []).append(name)
    return [
        f"{listed_clips(clips)}: {doubt.cause}. {_cure(doubt, in_study)}" for doubt, clips in names.items()
    ]


def listed_clips(names: list[str]) -> str:
    """The first few names, and a count of the rest."""
    more = len(names) - _CLIPS_NAMED
    return ", ".join(names[:_CLIPS_NAMED]) + (f" and {more} more" if more > 0 else "")


def _cure(doubt: Doubt, in_study: bool) -> str:
    if doubt.advice:
        return doubt.advice
    if not doubt.value:
        return "Check its format, or convert it to plain 8 or 10 bits."
    if not in_study:
        action = f"give --{_OPTIONS.get(doubt.setting, doubt.setting)} {doubt.value}"
    else:
        files = "headerless clip" if doubt.setting == "pixels" else "clip"
        action = f'set material.{doubt.setting} to "{doubt.value}", which holds for every {files}'
    if not doubt.of_source:
        return f"To cure it, {action}."
    unsaid = "Viewers would blame the difference on the processing. " if in_study else ""
    if doubt.setting == "transfer":
        return (
            f"{unsaid}If a tag is wrong, {action}. Otherwise convert the clip: Midgrey converts no transfer."
        )
    return f"{unsaid}Unless the processing converted it, {action}, or tag the files alike."
