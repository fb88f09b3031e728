"""The options that say who is in the room, for every command that takes a sitting's votes."""

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated

import typer

from midgrey.errors import MidgreyError

if TYPE_CHECKING:
    from midgrey.tasks.run.presence import Presence

AbsentOption = Annotated[
    list[int] | None, typer.Option("--absent", metavar="SUBJECT", help="That viewer's seat is empty today.")
]
OnlyOption = Annotated[
    list[int] | None,
    typer.Option("--only", metavar="SUBJECT", help="A make-up sitting, which touches nobody else's votes."),
]
SeatOption = Annotated[
    list[str] | None,
    typer.Option("--seat", metavar="SUBJECT=SEAT", help="Today's seat, also for a guest from another group."),
]


def presence_of(absent: list[int] | None, only: list[int] | None, seat: list[str] | None) -> "Presence":
    """What these three options say."""
    from midgrey.tasks.run.presence import Presence

    seats = []
    for subject, number in number_pairs(seat or (), "--seat", "SUBJECT=SEAT"):
        if number is None:
            raise MidgreyError(f"--seat: subject {subject} needs a seat's number. For none, use --absent.")
        seats.append((subject, number))
    return Presence(tuple(absent or ()), tuple(only or ()), tuple(seats))


def number_pairs(texts: Iterable[str], option: str, form: str) -> list[tuple[int, int | None]]:
    """Read arguments such as 3=1 and 3=none."""
    pairs = []
    for text in texts:
        match = re.fullmatch(r"([0-9]{1,9})=(?:([0-9]{1,9})|none)", text.replace(" ", "").lower())
        if match is None:
            raise MidgreyError(f"{option}: {text!r} is not two numbers. Write {form}, such as 3=1.")
        pairs.append((int(match[1]), int(match[2]) if match[2] else None))
    return pairs
