"""Where a clip's sound may be, which can be told without loading FFmpeg."""

from pathlib import Path

from midgrey.video.reading import HEADERLESS, STILLS


def may_hold_sound(clip: Path) -> bool:
    """Whether the clip is of a kind that can have a track of its own."""
    return clip.suffix.lower() not in (*HEADERLESS, ".y4m", *STILLS)


def sound_files(clip: Path) -> list[Path]:
    """The files in which to look for a clip's sound, in order: itself, and the WAV file of the same name."""
    beside = [each for each in (clip.with_suffix(".wav"), clip.with_suffix(".WAV")) if each.is_file()]
    return [clip, *beside] if may_hold_sound(clip) else beside
