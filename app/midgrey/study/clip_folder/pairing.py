"""Which files are sources, and which source each other file was made from, by their names."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from midgrey.study.clip_folder.file_names import FileName, Words
from midgrey.video.reading import BARE_STREAMS, HEADERLESS, STILLS
from midgrey.words import listed

_UNCODED = (*HEADERLESS, ".y4m")
_MASTERS = (".mov", ".mxf", ".avi", ".png", ".bmp", ".tif", ".tiff", ".ppm")


@dataclass(frozen=True)
class PairingDoubt:
    """A file whose source is not certain."""

    file: str
    candidates: tuple[str, ...]
    """The sources' files that it may have been made from."""
    chosen: str | None
    """None where it is left out."""
    why: str
    """Words that follow the file's name."""


@dataclass
class Pairing:
    """The sources among some files, and the encodes of each."""

    encodes: dict[FileName, list[FileName]] = field(default_factory=dict)
    doubts: list[PairingDoubt] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)


def pair_by_name(names: Sequence[FileName]) -> Pairing:
    """Give each file to the source whose scene it names. Where two could be meant, a doubt says so."""
    standings = {name: _standing(name) for name in names}
    eligible = [name for name in names if name.says_source or not name.says_encode]
    by_scene: dict[str, list[FileName]] = {}
    for name in eligible:
        by_scene.setdefault(_key(name.scene), []).append(name)
    # The likeliest sources come first, so that a file is given only to one that is no encode itself.
    pairing, sources = Pairing(), set[FileName]()
    for name in sorted(names, key=lambda name: (standings[name], -len(name.scene)), reverse=True):
        found = _named_in(name, by_scene, {each for each in sources if standings[each] > standings[name]})
        if found and not _has_own_encodes(name, found, names, standings):
            _give(name, found, pairing)
        elif name in eligible:
            sources.add(name)
        elif not _give_by_short_name(name, sorted(sources, key=lambda each: each.file), pairing):
            pairing.left_out[name.file] = "no source's name is in its name"
    _pair_equals(sources, by_scene, pairing)
    for name in sorted(sources - pairing.encodes.keys(), key=lambda name: name.file):
        pairing.left_out[name.file] = "it has no source, and no clip was paired with it"
    return pairing


def scene_span(name: FileName, scene: Words) -> range:
    """Where a scene stands among a file's words: in its stem if it is there. CrowdRun is crowd_run."""
    spans = [span for span, key in _runs(name.words).items() if key == _key(scene)]
    in_stem = (span for span in spans if span.start >= len(name.words) - len(name.stem))
    return next(in_stem, spans[0] if spans else range(0))


def _standing(name: FileName) -> tuple[bool, bool, int]:
    """The higher, the more like a source."""
    kind = (
        3
        if name.suffix in _UNCODED
        else 2
        if name.suffix in _MASTERS
        else int(name.suffix not in BARE_STREAMS)
    )
    return not name.says_encode, name.says_source, kind


def _key(words: Words) -> str:
    return "".join(filter(str.isalnum, "".join(words).casefold()))


def _runs(words: Words) -> dict[range, str]:
    spans = (range(start, stop) for start in range(len(words)) for stop in range(start + 1, len(words) + 1))
    return {span: _key(words[span.start : span.stop]) for span in spans}


def _named_in(
    name: FileName, by_scene: Mapping[str, list[FileName]], sources: set[FileName]
) -> list[FileName]:
    """The sources that a file names. One that opens its name beats the others, and park_joy beats park."""
    found = {
        span: fitting
        for span, key in _runs(name.words).items()
        if (fitting := [each for each in by_scene.get(key, ()) if each in sources and each != name])
    }
    opening = len(name.words) - len(name.stem)
    spans = [span for span in found if span.start == opening] or list(found)
    longest = [one for one in spans if not any(set(one) < set(other) for other in spans)]
    fitting = list(dict.fromkeys(each for span in longest for each in found[span]))
    # A source is not compared with a still of itself, such as a thumbnail.
    return [each for each in fitting if (each.suffix in STILLS) == (name.suffix in STILLS)]


def _has_own_encodes(
    name: FileName,
    found: list[FileName],
    names: Sequence[FileName],
    standings: Mapping[FileName, tuple[object, ...]],
) -> bool:
    """park_joy.mov beside park.y4m is a source too, if an encode names park_joy."""
    if name.says_encode or len(_key(name.scene)) <= max(len(_key(each.scene)) for each in found):
        return False
    return any(
        other.says_encode and standings[other] != standings[name] and scene_span(other, name.scene)
        for other in names
        if _key(name.scene) in _key(other.words)
    )


def _give(name: FileName, found: list[FileName], pairing: Pairing) -> None:
    if len(found) > 1:
        ours = {word.casefold() for word in name.words}
        shared = {each: len(ours & {word.casefold() for word in each.words}) for each in found}
        best = [each for each in found if shared[each] == max(shared.values())]
        files = tuple(sorted(each.file for each in found))
        if len(best) > 1 or len({_key(each.scene) for each in found}) > 1:
            pairing.left_out[name.file] = why = f"its name fits {listed(files)} alike"
            pairing.doubts.append(PairingDoubt(name.file, files, None, why))
            return
        why = f"paired with {best[0].file}, the nearest in name of {listed(files)}"
        pairing.doubts.append(PairingDoubt(name.file, files, best[0].file, why))
        found = best
    pairing.encodes.setdefault(found[0], []).append(name)


def _give_by_short_name(name: FileName, sources: list[FileName], pairing: Pairing) -> bool:
    """aerial_x264.mp4 may be of Netflix_Aerial.y4m."""
    found = [each for each in sources if (each.suffix in STILLS) == (name.suffix in STILLS)]
    found = [each for each in found if _key(name.scene) in _runs(each.scene).values()]
    if len(found) == 1:
        why = f"paired with {found[0].file} by a part of its name"
        pairing.doubts.append(PairingDoubt(name.file, (found[0].file,), found[0].file, why))
    if found:
        _give(name, found, pairing)
    return bool(found)


def _pair_equals(sources: set[FileName], by_scene: Mapping[str, list[FileName]], pairing: Pairing) -> None:
    """park_blurred.y4m is of park.y4m, if it has no encodes itself."""
    for name in sorted(sources - pairing.encodes.keys(), key=lambda name: (-len(name.words), name.file)):
        plainer = {each for each in sources if len(each.words) < len(name.words)}
        if name in pairing.encodes or name.says_source or not (found := _named_in(name, by_scene, plainer)):
            continue
        fewest = min(len(each.words) for each in found)
        found = [each for each in found if len(each.words) == fewest]
        encodes = (other for each in found for other in pairing.encodes.get(each, ()))
        if name.suffix in _UNCODED and any(
            other.says_encode and other.suffix not in _UNCODED for other in encodes
        ):
            continue  # beside real encodes, it is rather a source that nobody encoded
        sources.remove(name)
        _give(name, found, pairing)
