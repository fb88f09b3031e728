"""All that a folder of clips implies, as plain data that an operator can see and correct."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from statistics import fmean

from midgrey.progress import Progress, silent
from midgrey.study.clip_folder.file_names import FileName
from midgrey.study.clip_folder.labels import codec_names
from midgrey.study.clip_folder.listing import list_folder
from midgrey.study.clip_folder.matching import match_names
from midgrey.study.clip_folder.pairing import PairingDoubt
from midgrey.study.clip_folder.probing import Probe, is_headerless, probe_source
from midgrey.study.clip_folder.transfers import settle_transfers
from midgrey.study.clip_table import ClipRow
from midgrey.study.naming import Naming
from midgrey.study.settings import REFERENCE, Pair
from midgrey.video.conforming import MEASURES
from midgrey.video.formats import NO_HINT, STANDARDS
from midgrey.video.reading import BARE_STREAMS, HEADERLESS
from midgrey.words import natural_by_case

MEASURED = "measured"
"""The heading of a column with the stream's own bit rate, which may be far from a target in the name."""

Corrections = Mapping[str, Pair | None]
"""The operator's word on some files: a source and an HRC (`ref` makes it the source), or None to leave it out."""


@dataclass(frozen=True)
class FolderSurvey:
    """What was found in a folder. Every file is in `clips` or in `left_out`, by its path from `folder`."""

    folder: Path
    clips: tuple[ClipRow, ...]
    """The sources, and then each HRC's clips, worst HRC first."""
    left_out: Mapping[str, str]
    """The reason for each."""
    doubts: tuple[PairingDoubt, ...]
    warnings: Mapping[str, str]
    """Of clips that are kept: a format that is a guess or unknown, or a fault that all clips have."""
    needs: Mapping[str, tuple[str, ...]]
    """For each measure of `material.conform`, the files that need it."""
    standard: str | None
    """The `material.format` that the sizes of the headerless files imply."""
    scheme: Naming | None
    """The two path patterns, where every clip follows them."""
    hdr: Mapping[str, str]
    """The transfer of each HDR file: pq or hlg."""

    @property
    def sources(self) -> list[str]:
        return [row.source for row in self.clips if row.hrc == REFERENCE]

    @property
    def hrcs(self) -> list[str]:
        return list(dict.fromkeys(row.hrc for row in self.clips if row.hrc != REFERENCE))


def survey_folder(
    folder: Path, by_test: bool = False, corrections: Corrections | None = None, progress: Progress = silent
) -> FolderSurvey:
    """Pair a folder's clips by their names, and open each. Nothing is written.

    `by_test` favours names like <test>_<scene>_<hrc>. To correct a survey, make it again with `corrections`.
    """
    files, left_out = list_folder(folder)
    matching, corrected = match_names(files, by_test), corrections or {}
    chosen = {file: pair for file, pair in corrected.items() if pair and file in files}
    pairs = {file: pair for file, pair in matching.pairs.items() if file not in corrected}
    left_out |= {file: why for file, why in matching.left_out.items() if file not in chosen}
    left_out |= {file: "left out by the operator" for file in files if corrected.get(file, True) is None}
    for file in [file for file, pair in pairs.items() if pair in chosen.values()]:
        left_out[file] = "the operator gave its place to another file"
        del pairs[file]
    pairs |= chosen
    _drop_unpaired(pairs, left_out)
    standard, probes = _standard(folder, list(pairs)), dict[str, Probe]()
    sources, opened = {pair[0]: file for file, pair in pairs.items() if pair[1] == REFERENCE}, count()
    for source, file in sources.items():
        encodes = [each for each, pair in pairs.items() if pair[0] == source and each != file]
        probes |= probe_source(
            folder,
            file,
            encodes,
            standard,
            lambda _: progress("Opening the clips", next(opened) / len(pairs)),
        )
    faults = {file: probe.fault for file, probe in probes.items() if probe.fault}
    # Where no source opens, the cause is likely one for all, such as a copy still under way. The study can wait.
    if not all(file in faults for file in sources.values()):
        left_out |= faults
        pairs = {file: pair for file, pair in pairs.items() if file not in faults}
    _tell_apart(pairs, probes, left_out)
    _drop_unpaired(pairs, left_out)
    _explain_sound_files(pairs, left_out)
    doubts = [each for each in matching.doubts if each.file not in corrected]
    for file, (source, _) in pairs.items():
        if probes[file].is_unlike_source and file not in corrected:
            why = f"paired with {sources[source]} by name, but its first picture looks unlike that one's"
            doubts.append(PairingDoubt(file, (sources[source],), sources[source], why))
    needs = {each: tuple(file for file in pairs if each in probes[file].needs) for each in MEASURES}
    hdr = settle_transfers(pairs, probes)
    return FolderSurvey(
        folder,
        _ranked(folder, _rows(pairs, probes), by_size=matching.scheme is not None),
        dict(sorted(left_out.items())),
        tuple(each for each in doubts if each.file in pairs or not each.chosen),
        {file: warning for file in pairs if (warning := _warning(probes[file]))},
        {measure: files for measure, files in needs.items() if files},
        standard if any(is_headerless(file) and probes[file].hint == NO_HINT for file in pairs) else None,
        None if corrected else matching.scheme,
        hdr,
    )


def _drop_unpaired(pairs: dict[str, Pair], left_out: dict[str, str]) -> None:
    sources = {source for source, hrc in pairs.values() if hrc == REFERENCE}
    encoded = {source for source, hrc in pairs.values() if hrc != REFERENCE}
    for file, (source, _) in list(pairs.items()):
        if source not in sources or source not in encoded:
            lacking = "none of its encodes" if source in sources else f"no clip of its source {source} itself"
            left_out[file] = f"{lacking} can be shown"
            del pairs[file]


def _explain_sound_files(pairs: dict[str, Pair], left_out: dict[str, str]) -> None:
    stems = {Path(file).with_suffix("") for file in pairs}
    for file in left_out:
        if FileName(file).suffix == ".wav" and Path(file).with_suffix("") in stems:
            left_out[file] = "no clip, but the sound of one. It plays only if material.sound is turned on"


def _tell_apart(pairs: dict[str, Pair], probes: dict[str, Probe], left_out: dict[str, str]) -> None:
    """Where two files have one source and HRC: name each by its codec if those differ, or else keep one."""
    codecs: dict[Pair, set[str]] = {}
    for file, pair in pairs.items():
        codecs.setdefault(pair, set()).update(filter(None, [probes[file].codec]))
    mixed = {hrc for (_, hrc), found in codecs.items() if len(found) > 1 and hrc != REFERENCE}
    owners: dict[Pair, str] = {}
    for file in sorted(
        pairs, key=lambda file: (not probes[file].codec, FileName(file).suffix in BARE_STREAMS)
    ):
        source, hrc = pairs[file]
        pairs[file] = (source, f"{probes[file].codec}_{hrc}" if hrc in mixed and probes[file].codec else hrc)
        if (owner := owners.setdefault(pairs[file], file)) != file:
            left_out[file] = f"it has the same source and HRC as {owner}"
            del pairs[file]


def _rows(pairs: dict[str, Pair], probes: dict[str, Probe]) -> list[ClipRow]:
    hrcs = {file: hrc for file, (_, hrc) in pairs.items() if hrc != REFERENCE}
    codecs, rows = codec_names(hrcs, {file: probes[file].codec for file in hrcs}), []
    for file, (source, hrc) in pairs.items():
        row, measured = ClipRow(source, hrc, file, hint=probes[file].hint), probes[file].bitrate
        if hrc != REFERENCE:
            named, measured = FileName(file).bitrate, measured and round(measured, 2)
            extras = {MEASURED: f"{measured:.2f}"} if named and measured else {}
            row = replace(row, codec=codecs[file], bitrate=named or measured or None, extras=extras)
        rows.append(row)
    return rows


def _ranked(folder: Path, rows: list[ClipRow], by_size: bool) -> tuple[ClipRow, ...]:
    """Fewer bits are taken as worse. Where those are not known, the HRCs go by name."""
    encodes = [row for row in rows if row.hrc != REFERENCE]
    is_coded = all(FileName(row.file).suffix not in (*HEADERLESS, ".y4m") for row in encodes)
    is_rated = all(row.bitrate for row in encodes) and not by_size
    weights: dict[str, list[float]] = {REFERENCE: [-1]}
    for row in encodes:
        weight = row.bitrate if is_rated else (folder / row.file).stat().st_size if is_coded else 0
        weights.setdefault(row.hrc, []).append(weight or 0)
    means = {hrc: fmean(each) for hrc, each in weights.items()}
    return tuple(
        sorted(rows, key=lambda r: (means[r.hrc], natural_by_case(r.hrc), natural_by_case(r.source)))
    )


def _standard(folder: Path, files: list[str]) -> str | None:
    """The one standard that fits most of the headerless files, where no name gives a size."""
    headerless = list(filter(is_headerless, files))
    if any("size" in FileName(file).format for file in headerless):
        return None
    sizes = [(folder / file).stat().st_size for file in headerless]
    fits = Counter(name for name, each in STANDARDS.items() for size in sizes if size % each.frame_bytes == 0)
    likely = [name for name, number in fits.items() if 2 * number > len(sizes)]
    return likely[0] if len(likely) == 1 else None


def _warning(probe: Probe) -> str:
    if probe.clip is None and not probe.fault:
        return "headerless, in a format that no name gives. Set material.format, or size, rate and pixels"
    return probe.fault or probe.guess
