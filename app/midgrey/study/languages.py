"""The words that viewers see and hear."""

import tomllib
from dataclasses import dataclass
from functools import cache

from midgrey.files import resource


@dataclass(frozen=True)
class Words:
    name: str
    adjectives: tuple[str, ...]
    """Best first."""
    welcome: str
    instructions: dict[str, str]
    """By method."""
    training: str
    session: str
    """Holds {number} and {count}."""
    begin: str
    wait: str
    move_sliders: str
    centre_slider: str
    mouse: str
    confirm: str
    paused: str
    training_over: str
    session_over: str
    test_over: str


@cache
def languages() -> dict[str, Words]:
    """By ISO 639-1 code."""
    found = {}
    for path in sorted(resource("translations").glob("*.toml")):
        texts = tomllib.loads(path.read_text(encoding="utf-8"))
        found[path.stem] = Words(adjectives=tuple(texts.pop("adjectives")), **texts)
    return found
