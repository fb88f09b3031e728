"""Writing a test pattern to a file, or showing it as the test's clips are shown."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from midgrey.display.outputs import kind_of
from midgrey.errors import MidgreyError
from midgrey.files import whole_file
from midgrey.progress import Progress, silent
from midgrey.room.settings import Room
from midgrey.sound import signals
from midgrey.study.clips import inspect_clips
from midgrey.study.folder import Study
from midgrey.study.settings import REFERENCE
from midgrey.tasks.calibration.sound_patterns import SOUND_PATTERNS, SoundClip, sound_clip
from midgrey.tasks.run.clip_sound import playing
from midgrey.tasks.run.running import midgrey_command
from midgrey.video.formats import STANDARDS, FormatHint, VideoFormat
from midgrey.video.packing import Planes
from midgrey.video.patterns import PATTERNS, PatternClip, pattern_clip

_USUAL_SIZE = "1920x1080"
_STILL_SECONDS = 3600


def write_pattern(
    name: str, hint: FormatHint, path: Path, seconds: float | None = None, progress: Progress = silent
) -> PatternClip:
    """Write a test pattern to a video file, with any sound in a WAV file beside it, and return it as a clip."""
    from midgrey.video.writing import write_clip

    if path.suffix.lower() == ".png" and _format(hint).hdr:
        raise MidgreyError(
            f"{path}: Midgrey's PNG files have 8 bits and no HDR tag, so the pattern would show wrongly. "
            "Write it as .mkv."
        )
    clip = (sound_clip if name in SOUND_PATTERNS else pattern_clip)(name, _format(hint), seconds)

    def pictures() -> Iterator[Planes]:
        for number, planes in enumerate(clip.planes()):
            progress(f"Writing {path.name}", number / clip.length)
            yield planes

    write_clip(path, clip.format, pictures())
    if isinstance(clip, SoundClip):
        import soundfile

        with whole_file(path.with_suffix(".wav")) as scratch:
            soundfile.write(scratch, clip.sound, signals.RATE, "PCM_24", format="WAVEX")
    return clip


def show_pattern(
    name: str, hint: FormatHint, room: Room, seconds: float | None, warn: Callable[[str], None]
) -> None:
    """Show a test pattern for `seconds`, or until Escape.

    With no format given, it takes the screen's size and refresh rate.
    """
    from midgrey.display.desktop import screen_named
    from midgrey.presenter.playback import play

    hint = replace(hint, transfer=hint.transfer or room.display.hdr)
    name = name if name in SOUND_PATTERNS else pattern_clip(name, _format(hint)).name
    if kind_of(room.display) == "screen" and not hint.headerless():
        screen = screen_named(room.display.output)
        size = screen.size() * screen.devicePixelRatio()
        refresh = f"{screen.refreshRate() or 60:.2f}"
        hint = replace(hint, size=f"{size.width()}x{size.height()}", rate=hint.rate or refresh)
    if name in SOUND_PATTERNS:
        from midgrey.sound.tracks import track_of_samples

        clip = sound_clip(name, _format(hint), seconds)
        with playing(track_of_samples(name, clip.sound, signals.RATE), room) as sound:
            play(clip, room, loops=0 if seconds is None else 1, warn=warn, sound=sound)
        return
    length = _STILL_SECONDS if seconds is None and not PATTERNS[name].moves else seconds
    play(pattern_clip(name, _format(hint), length), room, loops=0 if seconds is None else 1, warn=warn)


def clips_format(study: Study) -> VideoFormat | None:
    """The video format of the study's first source, if that clip is there.

    A monitor is verified in the mode of the test.
    """
    clips, _ = inspect_clips(study, [(source, REFERENCE) for source in study.settings.material.sources[:1]])
    return next((clip.format for clip in clips.values()), None)


def pattern_command(name: str, format: VideoFormat | None) -> list[str]:
    """The command that shows a pattern until it is stopped."""
    command = midgrey_command("pattern", name)
    if format is None:
        return command
    size = f"{format.width}x{format.height}"
    # A standard brings the shape of its pixels with it.
    standards = [key for key, each in STANDARDS.items() if size == f"{each.width}x{each.height}"]
    described = {"size": size, "rate": format.rate, "pixels": format.pixels.name, "scan": format.scan}
    if standards and format.pixel_aspect != 1:
        described["format"] = standards[0]
    return [*command, *(f"--{key}={value}" for key, value in described.items())]


def _format(hint: FormatHint) -> VideoFormat:
    if hint.transfer in ("pq", "hlg") and not hint.pixels:
        hint = replace(hint, pixels="yuv422p10le")
    format = hint.headerless() or replace(hint, size=_USUAL_SIZE).headerless()
    assert format is not None
    return format
