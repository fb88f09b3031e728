"""What a user can say where a vote file does not."""

from dataclasses import dataclass, field
from pathlib import Path

from midgrey.errors import MidgreyError, suggestion
from midgrey.exchange.vote_files.account import Account
from midgrey.exchange.vote_files.choices import Choices
from midgrey.study.scale import Scale

_WORDS = {
    "measure": ("source", "processed", "difference"),
    "labs": ("auto", "digit", "file", "none"),
    "rows": ("viewers", "stimuli"),
}


@dataclass(frozen=True)
class Hints:
    """What a user can say where a vote file does not."""

    scale: Scale | None = None
    measure: str | None = None
    labs: str = "auto"
    rows: str | None = None
    choices: Choices = field(default_factory=Choices)
    exclude: tuple[str, ...] = ()  # subjects
    for_models: bool = False  # means will do for votes, and a heading may be one of the models' files
    clips: Path | None = None  # a table of the stimuli's sources, HRCs, codecs and bit rates

    def __post_init__(self) -> None:
        for name, words in _WORDS.items():
            if (word := getattr(self, name)) not in (None, *words):
                raise MidgreyError(f"{name}: {word!r} is not known. {suggestion(word, words)}")

    def account(self) -> Account:
        """An empty account of a reading under these hints."""
        return Account(self.choices, self.rows, self.for_models)
