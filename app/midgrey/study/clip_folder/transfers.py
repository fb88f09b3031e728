"""The HDR transfer of clips whose files cannot hold a tag, from their names and the clips that they go with."""

from collections.abc import Mapping
from dataclasses import replace

from midgrey.study.clip_folder.file_names import FileName
from midgrey.study.clip_folder.probing import Probe, is_headerless
from midgrey.study.settings import Pair

_NAMED = {"pq": "pq", "hdr10": "pq", "hlg": "hlg", "sdr": ""}


def settle_transfers(pairs: Mapping[str, Pair], probes: Mapping[str, Probe]) -> dict[str, str]:
    """Put PQ or HLG into the hints of the untagged 10-bit clips that are HDR. Returns each HDR file's transfer.

    A file's name decides. Else its source's other clips do, where all that say anything agree.
    """
    formats = {file: clip.format for file in pairs if (clip := probes[file].clip)}
    untagged = [file for file in formats if is_headerless(file) or FileName(file).suffix == ".y4m"]
    known: dict[str, str] = {
        file: each.transfer if each.hdr else "" for file, each in formats.items() if file not in untagged
    }
    deep = [file for file in untagged if formats[file].pixels.depth > 8]
    for file in deep:
        if named := [_NAMED[word] for word in map(str.casefold, FileName(file).words) if word in _NAMED]:
            known[file] = named[-1]
    by_source: dict[str, set[str]] = {}
    for file, transfer in known.items():
        by_source.setdefault(pairs[file][0], set()).add(transfer)
    for file in deep:
        if file not in known and len(others := by_source.get(pairs[file][0], set())) == 1:
            (known[file],) = others
        if known.get(file):
            probes[file].hint = replace(probes[file].hint, transfer=known[file])
    return {file: transfer for file, transfer in known.items() if transfer}
