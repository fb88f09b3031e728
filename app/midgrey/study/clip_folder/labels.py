"""Names for the sources, the HRCs and the codecs of a pairing."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import PurePosixPath

from midgrey.study.clip_folder.file_names import FileName, Words, is_codec, is_technical, words_of
from midgrey.study.clip_folder.pairing import scene_span
from midgrey.study.settings import REFERENCE

Encodes = Mapping[FileName, Sequence[FileName]]


def source_names(sources: Iterable[FileName]) -> dict[FileName, str]:
    """Each source's scene, with as much more of its file's name as tells it from the others."""
    names = {source: "_".join(source.scene) for source in sources}
    for longer in (
        lambda name: "_".join(name.stem),
        lambda name: "_".join(name.words),
        lambda name: name.file,
    ):
        counts = Counter(name.casefold() for name in names.values())
        names = {
            each: name if name and counts[name.casefold()] == 1 else longer(each)
            for each, name in names.items()
        }
    return names


def hrc_names(encodes: Encodes) -> dict[FileName, str]:
    """What is left of each encode's path once its source's name is taken out. Two may come out the same."""
    every = [name for names in encodes.values() for name in names]
    folders = [set(map(_lower, name.folders)) for name in every]
    common = set.intersection(*folders) if folders else set()
    rest = {
        source: {name: _own_words(name, source, names, common) for name in names}
        for source, names in encodes.items()
    }
    # park_50fps_x264 and news_25fps_x264 are one HRC, since each has its rate from its source.
    inherited = {
        source: set(_lower(source.stem)).intersection(*map(_lower, own.values()))
        for source, own in rest.items()
    }
    meaningful = {
        word
        for source, own in rest.items()
        for words in own.values()
        for word in _lower(words)
        if word not in inherited[source]
    }
    hrcs, spellings = {}, dict[str, str]()
    for source, own in rest.items():
        dropped = inherited[source] - meaningful
        for name, words in own.items():
            hrc = "_".join(word for word in words if word.casefold() not in dropped) or name.suffix[1:]
            hrc = f"{hrc}_{name.suffix[1:]}" if hrc.casefold() == REFERENCE else hrc
            hrcs[name] = spellings.setdefault(hrc.casefold(), hrc)
    return hrcs


def codec_names(hrcs: Mapping[str, str], streams: Mapping[str, str]) -> dict[str, str]:
    """Each file's codec, given its HRC and its stream's coding standard. All three are by file.

    A name beats the stream, since x264 and nvenc both write H.264. Where one codec has several ladders, such as
    x264_fast and x264_slow, each is a codec of its own.
    """
    named, variants, bases = {}, {}, {}
    ladders: dict[str, dict[str, set[str]]] = {}
    for file, hrc in hrcs.items():
        words = _lower(words_of(hrc))
        codecs = [word for word in words if is_codec(word)]
        codecs = codecs or [word for word in _lower(FileName(file).words) if is_codec(word)][-1:]
        named[file] = "_".join(dict.fromkeys(codecs))
        bases[file] = named[file] or streams.get(file, "")
        others = (word for word in words_of(hrc) if not (is_technical(word) or word.isdigit()))
        variants[file] = "_".join(word for word in others if word != PurePosixPath(file).suffix[1:])
        ladders.setdefault(bases[file], {}).setdefault(variants[file], set()).add(hrc)
    split = {base for base, found in ladders.items() if sum(len(rungs) > 1 for rungs in found.values()) > 1}
    return {
        file: ("_".join(filter(None, (named[file], variants[file]))) if base in split else "") or base
        for file, base in bases.items()
    }


def _own_words(name: FileName, source: FileName, siblings: Sequence[FileName], common: set[Words]) -> Words:
    whole = all(scene_span(each, source.stem) for each in siblings)
    span = scene_span(name, source.stem if whole else source.scene) or scene_span(name, name.scene)
    scene, start, kept = "".join(_lower(source.scene)), 0, list[str]()
    for part in name.folders:
        is_telling = _lower(part) not in common or any(map(is_codec, part))
        if is_telling and scene not in ("".join(_lower(part)), "".join(_lower(part[: len(source.scene)]))):
            kept += [word for n, word in enumerate(part, start) if n not in span]
        start += len(part)
    stem = [word for n, word in enumerate(name.stem, start) if n not in span]
    return (*(word for word in kept if word.casefold() not in _lower(stem)), *stem)


def _lower(words: Iterable[str]) -> Words:
    return tuple(word.casefold() for word in words)
