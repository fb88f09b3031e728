"""Each clip's source and HRC, from the names alone."""

from collections.abc import Sequence
from dataclasses import dataclass

from midgrey.study.clip_folder.file_names import FileName
from midgrey.study.clip_folder.labels import hrc_names, source_names
from midgrey.study.clip_folder.pairing import Pairing, PairingDoubt, pair_by_name
from midgrey.study.naming import Naming, infer_naming
from midgrey.study.settings import REFERENCE, Pair, as_number
from midgrey.words import listed


@dataclass(frozen=True)
class Matching:
    """The source and HRC of each file that has any. Two files may have the same."""

    pairs: dict[str, Pair]
    doubts: list[PairingDoubt]
    left_out: dict[str, str]
    scheme: Naming | None = None
    """The two path patterns, where every clip follows them."""


def match_names(files: Sequence[str], by_test: bool) -> Matching:
    """Pair files by one scheme such as src1_hrc2 where that pairs as many as any, and else name by name."""
    pairing = pair_by_name([FileName(file) for file in files])
    sources, hrcs = source_names(pairing.encodes), hrc_names(pairing.encodes)
    pairs = {source.file: (name, REFERENCE) for source, name in sources.items()}
    pairs |= {
        each.file: (sources[s], hrcs[each]) for s, encodes in pairing.encodes.items() for each in encodes
    }
    if scheme := infer_naming([file for file in files if file.count("/") < 2], by_test):
        matching = _by_scheme(scheme, files, pairing)
        is_sound = not any(
            FileName(file).says_encode and file in pairs and pairs[file][1] != REFERENCE
            for file, (_, hrc) in matching.pairs.items()
            if hrc == REFERENCE
        )
        encodes = len(hrcs) + sum(not each.chosen for each in pairing.doubts)
        if is_sound and sum(hrc != REFERENCE for _, hrc in matching.pairs.values()) >= max(1, encodes):
            return matching
    return Matching(pairs, pairing.doubts, pairing.left_out)


def _by_scheme(scheme: Naming, files: Sequence[str], pairing: Pairing) -> Matching:
    pairs: dict[str, Pair] = {}
    left_out = dict.fromkeys(files, f"it fits neither {scheme.reference} nor {scheme.processed}")
    sources = {}
    for (source, hrc), file in scheme.files.items():
        reference = scheme.reference.format(source=as_number(source))
        if reference in left_out:
            pairs |= {reference: (source, REFERENCE), file: (source, hrc)}
            sources[file] = reference
        else:
            left_out[file] = f"its source, {reference}, is not there"
    doubts = [
        PairingDoubt(
            each.file, each.candidates, chosen, f"paired with {chosen}, though {listed(others)} fits too"
        )
        for each in pairing.doubts
        if (chosen := sources.get(each.file))
        and (others := [file for file in each.candidates if file != chosen and file not in sources])
    ]
    return Matching(pairs, doubts, {file: why for file, why in left_out.items() if file not in pairs}, scheme)
