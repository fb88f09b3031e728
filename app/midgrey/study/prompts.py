"""One question to one viewer, outside the trials, and the reply to it."""

import secrets
from dataclasses import dataclass, field
from typing import Literal, Protocol

MOST_CHARACTERS = 1000
"""Of a typed reply."""


@dataclass(frozen=True)
class Prompt:
    """A text with a few buttons, any of which replies. It may also offer options, or a field to type in."""

    text: str
    buttons: tuple[str, ...]
    """Where there are options or a field, the first button works only once one is chosen or filled in."""
    heading: str = ""
    hint: str = ""
    """A smaller line below the text."""
    options: tuple[str, ...] = ()
    entry: Literal["", "number", "text"] = ""
    arrows: bool = False
    """The first four buttons are up, right, down and left: a cross on a phone, and the arrow keys at a screen.
    Space is the fifth. Such a prompt draws nothing on the picture's own screen, which stays free."""
    name: str = field(default_factory=lambda: secrets.token_hex(8))
    """A reply names its prompt, so a late one never lands on the next. Make a new prompt for each asking."""

    def accepts(self, reply: "Reply") -> bool:
        """Whether the reply is one that this prompt's page can give."""
        if reply.button != 0:
            return 0 < reply.button < len(self.buttons)
        is_chosen = not self.options or reply.option in range(len(self.options))
        return bool(self.buttons) and is_chosen and bool(not self.entry or reply.text.strip())


@dataclass(frozen=True)
class Reply:
    """The index of the button that was pressed, with that of the chosen option and what was typed."""

    button: int
    option: int | None = None
    text: str = ""


class Prompter(Protocol):
    """A seat's phone or screen, as a place to ask something."""

    def ask(self, prompt: Prompt | None) -> None:
        """Show a prompt until the next call. None gives the seat its scales back."""

    def reply(self) -> Reply | None:
        """The first reply to the prompt on show, without waiting."""
