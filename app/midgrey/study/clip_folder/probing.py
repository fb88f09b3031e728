"""Opening the clips of one source, to learn what their names do not say."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from midgrey.errors import MidgreyError, from_os_error
from midgrey.study.clip_folder.file_names import FileName
from midgrey.study.clip_folder.headerless import headerless_format
from midgrey.study.clip_folder.likeness import look_unlike, sketch
from midgrey.study.clips import unlike_source
from midgrey.video.clip import Clip
from midgrey.video.conforming import MEASURES, conformed, measures_needed
from midgrey.video.formats import NO_HINT, STANDARDS, FormatHint, Plane
from midgrey.video.reading import HEADERLESS, open_clip

_BITSTREAMS = (".bin", ".bit", ".str")
"""What a reference encoder leaves beside the .yuv that it reconstructs."""


@dataclass
class Probe:
    """What one file turned out to hold."""

    clip: Clip | None = None
    """None where it does not open, or is headerless with no known format."""
    hint: FormatHint = NO_HINT
    """Where it is headerless, or its chroma siting has been settled."""
    guess: str = ""
    """What of that hint is a guess, in words that follow the file's name."""
    fault: str = ""
    """Why it cannot be shown."""
    codec: str = ""
    bitrate: float | None = None
    """Measured, in kbit/s."""
    needs: Sequence[str] = ()
    """What `material.conform` must list for it."""
    picture: Plane | None = None
    is_unlike_source: bool = False


def probe_source(
    root: Path, source: str, encodes: Sequence[str], standard: str | None, opening: Callable[[str], None]
) -> dict[str, Probe]:
    """Open a source and its encodes. `standard` is the format of headerless files whose names give no size."""
    probes: dict[str, Probe] = {}
    for file in sorted((source, *encodes), key=is_headerless):
        opening(file)
        relatives = [probes.get(each) for each in (encodes if file == source else [source])]
        probes[file] = _probe(root, file, [each.clip for each in relatives if each and each.clip], standard)
    if (stored := probes[source].clip) is None:
        return probes
    shown, probes[source].needs = conformed(stored, stored, MEASURES), measures_needed(stored, stored)
    for probe in map(probes.__getitem__, encodes):
        if probe.clip:
            probe.needs = measures_needed(probe.clip, shown)
            probe.fault = unlike_source(conformed(probe.clip, shown, MEASURES), shown)
            probe.is_unlike_source = look_unlike(probe.picture, probes[source].picture)
    if has_default_siting(
        stored, [probe.clip for probe in probes.values() if probe.clip and not probe.fault]
    ):
        for probe in probes.values():
            if probe.clip and probe.clip.format.siting == "center":
                probe.hint = replace(probe.hint, siting="left")
    return probes


def has_default_siting(source: Clip, encodes: Sequence[Clip]) -> bool:
    """Whether a source's centred chroma is only FFmpeg's default for Y4M, which its encodes do not bear out.

    An encoder moves no sample, so both have one siting, whatever their tags say.
    """
    is_default = source.path.suffix.lower() == ".y4m" and source.format.siting == "center"
    return is_default and any(each.format.siting == "left" for each in encodes)


def is_headerless(file: str) -> bool:
    return FileName(file).suffix in HEADERLESS


def _probe(root: Path, file: str, relatives: list[Clip], standard: str | None) -> Probe:
    path, probe, name = root / file, Probe(), FileName(file)
    try:
        hint = NO_HINT
        if is_headerless(file) and standard and _suits(standard, relatives):
            hint = FormatHint(standard)
        elif is_headerless(file):
            found, probe.guess = headerless_format(name, path.stat().st_size, relatives)
            if found is None:
                return probe
            probe.hint = hint = found
        clip = open_clip(path, hint, may_vary=True)
        probe.clip, probe.picture = clip, sketch(clip)
        if not getattr(clip, "still", False):
            probe.codec, probe.bitrate = getattr(clip, "codec", ""), getattr(clip, "bitrate", None)
        if probe.codec == "rawvideo":
            probe.codec, probe.bitrate = "", None
        for stream in filter(Path.is_file, map(path.with_suffix, () if probe.bitrate else _BITSTREAMS)):
            probe.bitrate = float(8 * stream.stat().st_size * clip.format.rate / clip.length / 1000)
    except (MidgreyError, OSError) as error:
        fault = error if isinstance(error, MidgreyError) else from_os_error(error, path)
        probe.clip, probe.fault = None, str(fault).removeprefix(f"{path}: ")
    return probe


def _suits(standard: str, relatives: list[Clip]) -> bool:
    """A file's size may fit a standard by chance, so a clip that it goes with must have that height."""
    return not relatives or any(each.format.height == STANDARDS[standard].height for each in relatives)
