"""Working out a study's matrix from the names of its clips."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from midgrey.study.settings import Pair

_SOURCE_WORDS = re.compile(r"(hrc)?(ref|reference|orig|original|source|src|pristine|0+)", re.IGNORECASE)
_NUMBERED = r"(.*?)src_?(?P<source>[^_/]+?)[_.-]*(?:hrc_?(?P<hrc>[^_/]+)|[_.-](?P<word>ref|orig))(.*)"
_TEST_SCENE_HRC = r"(.*/)?(?P<test>[^_/]+)_(?P<source>[^/]+)_(?P<hrc>[^_/]+)"
_OTHERS = (
    r"(.*/)?(?P<source>[^/]+)_(?P<hrc>[^_/]+)",
    r"(.*/)?(?P<source>[^_/]+)_(?P<hrc>[^/]+)",
    r"(.*/)?(?P<source>[^/]+)-(?P<hrc>[^-/]+)",
    r"(?P<hrc>[^/]+)/(?P<source>[^/]+)",
    r"(?P<source>[^/]+)/(?P<hrc>[^/]+)",
)


@dataclass(frozen=True)
class Naming:
    """A scheme of clips' file names, and the clips that follow it."""

    reference: str
    processed: str
    files: dict[Pair, str]
    """The processed clips."""
    test: str | None


def infer_naming(files: Sequence[str], by_test: bool) -> Naming | None:
    """The scheme that pairs the most clips with a source. `by_test` favours <test>_<scene>_<hrc>."""
    first = (_TEST_SCENE_HRC, _NUMBERED) if by_test else (_NUMBERED, _TEST_SCENE_HRC)
    found = (_naming(files, re.compile(scheme, re.IGNORECASE)) for scheme in (*first, *_OTHERS))
    return max(filter(None, found), key=lambda naming: len(naming.files), default=None)


def _naming(files: Sequence[str], scheme: re.Pattern[str]) -> Naming | None:
    references: dict[str, dict[str, str]] = {}
    processed: dict[str, dict[Pair, str]] = {}
    tests: Counter[str | None] = Counter()
    for file in files:
        stem = file.rpartition(".")[0]
        start = stem.rfind("/") + 1
        references.setdefault(_pattern(file, {"source": (start, len(stem))}), {})[stem[start:]] = file
        if not (match := scheme.fullmatch(stem)):
            continue
        tests[match.groupdict().get("test")] += 1
        if match["hrc"] is None or _SOURCE_WORDS.fullmatch(match["hrc"]):
            references.setdefault(_pattern(file, {"source": match.span("source")}), {})[match["source"]] = (
                file
            )
        else:
            pattern = _pattern(file, {name: match.span(name) for name in ("source", "hrc")})
            processed.setdefault(pattern, {})[match["source"], match["hrc"]] = file
    options = [
        Naming(reference, pattern, paired, tests.most_common(1)[0][0])
        for pattern, clips in processed.items()
        for reference, sources in references.items()
        if set(clips.values()).isdisjoint(sources.values())
        and (paired := {pair: file for pair, file in clips.items() if pair[0] in sources})
    ]
    best = max(options, key=lambda naming: len(naming.files), default=None)
    # A source whose own clip is missing stays in the matrix, so that its absence is reported.
    return best and _unpadded(Naming(best.reference, best.processed, processed[best.processed], best.test))


def _pattern(file: str, spans: dict[str, tuple[int, int]]) -> str:
    pattern, place = "", 0
    for name, (start, stop) in sorted(spans.items(), key=lambda item: item[1]):
        pattern += f"{escaped(file[place:start])}{{{name}}}"
        place = stop
    return pattern + escaped(file[place:])


def escaped(text: str) -> str:
    """Text with its braces doubled, so that it stands for itself in a pattern of file names."""
    return text.replace("{", "{{").replace("}", "}}")


def _unpadded(naming: Naming) -> Naming:
    """src01 is source 1, under the pattern {source:02}."""
    reference, processed, files = naming.reference, naming.processed, naming.files
    for side, name in enumerate(("source", "hrc")):
        if width := _padded_width(pair[side] for pair in files):
            reference, processed = (
                p.replace(f"{{{name}}}", f"{{{name}:0{width}}}") for p in (reference, processed)
            )
            files = {
                (str(int(s)), h) if side == 0 else (s, str(int(h))): file for (s, h), file in files.items()
            }
    return Naming(reference, processed, files, naming.test)


def _padded_width(names: Iterable[str]) -> int:
    distinct = set(names)
    numbers = all(name.isascii() and name.isdigit() for name in distinct)
    widths = set(map(len, distinct))
    return widths.pop() if numbers and len(widths) == 1 and any(name[0] == "0" for name in distinct) else 0
