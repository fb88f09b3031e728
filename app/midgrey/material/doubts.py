"""Signs that a clip would be shown wrongly, from its content and from its source's tags."""

from contextlib import suppress
from dataclasses import astuple, dataclass, replace

from midgrey.errors import MidgreyError, from_os_error
from midgrey.material.cache import Entry
from midgrey.material.combing import contradiction, scans_seen
from midgrey.video.clip import Clip
from midgrey.video.conforming import as_stored
from midgrey.video.depth import other_depth
from midgrey.video.formats import PIXELS, VideoFormat
from midgrey.video.sampling import sample_runs
from midgrey.video.uncompressed import UncompressedClip

_WORDS = {
    "bt601": "BT.601",
    "bt709": "BT.709",
    "bt2020": "BT.2020",
    "tff": "top field first",
    "bff": "bottom field first",
}


@dataclass(frozen=True)
class Doubt:
    """One sign that a clip would be shown wrongly, and the setting that cures it."""

    setting: str
    """A key of `[material]`."""
    value: str
    """Empty where no value cures it, and the clip has to be converted."""
    cause: str
    """What follows the clip's name in a sentence."""
    of_source: bool = False
    """It is a difference from the source, which may be meant."""
    advice: str = ""
    """What to do in place of a setting, in whole sentences."""


def content_doubts(clip: Clip) -> list[Doubt]:
    """The signs, in a few frames, that a clip's depth or scan is wrong.

    Raises where one of the frames cannot be read.
    """
    clip = as_stored(clip)
    entry = Entry([clip.path], "doubts", clip.format)
    with suppress(TypeError):
        return [Doubt(*each) for each in entry.read()]
    try:
        doubts = _look_at(clip)
    except OSError as error:
        raise from_os_error(error, clip.path) from error
    entry.write([astuple(each) for each in doubts])
    return doubts


def tag_doubts(format: VideoFormat) -> list[Doubt]:
    """The tags of a clip that Midgrey cannot honour."""
    if not format.unsupported_matrix:
        return []
    cause = (
        f"the colour matrix is tagged as {format.unsupported_matrix}, for which Midgrey has no equations, "
        f"so it is shown as {_WORDS[format.matrix]}"
    )
    advice = "Convert the clip to BT.601, BT.709 or plain BT.2020, or correct its tag."
    return [Doubt("matrix", "", cause, advice=advice)]


def moves_progressively(clip: Clip) -> bool:
    """Whether a few frames have motion, and all of it is progressive. Raises where one cannot be read."""
    clip = as_stored(clip)
    entry = Entry([clip.path], "progressive", clip.format)
    if (answer := entry.read()) is None:
        try:
            seen = [scan for run in sample_runs(clip) for scan in scans_seen(run, clip.format)]
        except OSError as error:
            raise from_os_error(error, clip.path) from error
        entry.write(answer := len(seen) >= 2 and set(seen) == {"progressive"})
    return bool(answer)


def source_doubts(clip: VideoFormat, source: VideoFormat) -> list[Doubt]:
    """Each way in which the same samples would be shown differently in a clip and in its source."""
    doubts = []

    def compare(setting: str, noun: str, ours: str, theirs: str, likelier: str = "") -> None:
        if ours != theirs:
            cause = f"the {noun} is taken as {_in_words(ours)}, and the source's as {_in_words(theirs)}"
            doubts.append(Doubt(setting, likelier or theirs, cause, of_source=True))

    # A source with no tags is SDR only by default, and no encoder tags a clip as HDR by default.
    is_likelier = clip.hdr and not (source.hdr or source.primaries)
    compare("transfer", "transfer", clip.transfer, source.transfer, clip.transfer if is_likelier else "")
    # What only follows from the transfer, such as an untagged matrix, is not said again.
    transfer = clip.transfer if is_likelier else source.transfer
    clip, source = replace(clip, transfer=transfer), replace(source, transfer=transfer)
    if "rgb" not in (clip.pixels.layout, source.pixels.layout):
        # A tag is better evidence than a guess from the picture's height.
        tagged = source.tagged_matrix or clip.tagged_matrix or ""
        if not (clip.unsupported_matrix or source.unsupported_matrix):  # no setting cures those
            compare("matrix", "colour matrix", clip.matrix, source.matrix, tagged)
        compare("levels", "range", *("full" if each.full_range else "limited" for each in (clip, source)))
    ours, theirs = (each.primaries or ("BT.2020" if each.hdr else "") for each in (clip, source))
    if ours and theirs and ours != theirs:
        cause = f"the primaries are {ours}, and the source's are {theirs}"
        advice = (
            "Midgrey leaves primaries to the monitor. Convert the clip to its source's, or correct its tag."
        )
        doubts.append(Doubt("primaries", "", cause, of_source=True, advice=advice))
    if _sitings_differ(clip, source):
        compare("siting", "chroma siting", clip.siting, source.siting)
    # A file with no field order is taken as progressive, so an order is the better evidence.
    compare("scan", "scan", clip.scan, source.scan, source.scan if source.interlaced else clip.scan)
    return doubts


def _in_words(value: str) -> str:
    return _WORDS.get(value, value)


def _sitings_differ(one: VideoFormat, other: VideoFormat) -> bool:
    """Siting counts only in a direction in which both have less chroma than luma."""
    sitings = {one.siting, other.siting}
    across, down = min(one.pixels.across, other.pixels.across), min(one.pixels.down, other.pixels.down)
    return len(sitings) > 1 and (down > 1 or (across > 1 and "center" in sitings))


def _look_at(clip: Clip) -> list[Doubt]:
    format, seen, firsts = clip.format, [], []
    for run in sample_runs(clip):
        seen += scans_seen(run, format)
        firsts += run[:1]
    if isinstance(clip, UncompressedClip) and (other := other_depth(firsts, format)):
        looks, names = other
        fitting = [] if clip.marker else [name for name in names if _fits(clip, name)]
        cause = f"the content looks like {looks}, but is read as {format.pixels.name}"
        cause += f" (the file's size also fits {', '.join(fitting[1:])})" if fitting[1:] else ""
        # At the wrong depth the lines are scrambled, so their combing means nothing.
        return [Doubt("pixels", fitting[0] if fitting else "", cause)]
    if not (scans := contradiction(seen, format.scan)):
        return []
    if format.interlaced:
        cause = f"the field order is taken as {_WORDS[format.scan]}, but the motion says {_WORDS[scans[0]]}"
    else:
        order = (
            f", {_WORDS[scans[0]]}"
            if len(scans) == 1
            else " (the field order is unclear: watch it both ways)"
        )
        cause = (
            f"the scan is taken as progressive, but the motion shows the combing of interlaced video{order}"
        )
    return [Doubt("scan", scans[0], cause)]


def _fits(clip: Clip, pixels: str) -> bool:
    try:
        return clip.path.stat().st_size % replace(clip.format, pixels=PIXELS[pixels]).frame_bytes == 0
    except MidgreyError:  # an odd width cannot be packed
        return False
