"""Small pieces of sentences, and the order in which names are listed."""

import re
from collections.abc import Iterable

_DIGITS_OR_TEXT = re.compile(r"([0-9]{1,18})|([^0-9]+)")


def natural(name: str) -> tuple[list[tuple[int, int, str]], str]:
    """A sort key that puts 2 before 10, and hrc2 before hrc10."""
    parts = _DIGITS_OR_TEXT.findall(name.casefold())
    return [(0, int(digits), "") if digits else (1, 0, text) for digits, text in parts], name


def natural_by_case(name: str) -> list[tuple[int, str]]:
    """Like `natural`, with capitals first and words before numbers. A new study's plan depends on this order."""
    return [(int(digits), "") if digits else (0, text) for digits, text in _DIGITS_OR_TEXT.findall(name)]


def counted(count: int, noun: str, plural: str = "") -> str:
    """A number with its noun, such as "1 vote" or "1,200 votes"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(names: Iterable[object], most: int = 6) -> str:
    """Names as a phrase, such as "a, b and c". A long list ends in "and 5 more"."""
    words = [str(name) for name in names]
    if len(words) > most + 1:
        words[most:] = [f"{len(words) - most:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def trial_name(source: str, hrc: str) -> str:
    """A trial as a message names it, such as "source 3 with HRC 7"."""
    return f"{titled('source', source)} with {titled('HRC', hrc)}" if hrc else source


def titled(noun: str, name: str) -> str:
    """A name with its kind before it, such as "HRC 7".

    Names such as "hrc7" and "scene2" already say what they are, and stay as they are.
    """
    return name if re.match(r"(hrc|src|source|scene)(?![a-z])", name, re.IGNORECASE) else f"{noun} {name}"
