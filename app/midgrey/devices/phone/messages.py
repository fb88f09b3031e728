"""All that a phone may send. resources/phone/link.js is the other end, and `pages` has what goes back.

Times are seconds on one of the phone's clocks. A clock lasts until the page is reloaded or the phone sleeps.
"""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter

from midgrey.study.prompts import MOST_CHARACTERS
from midgrey.study.scale import TRAVEL

Name = Annotated[str, Field(pattern=r"^[0-9a-f]{8,32}$")]
Letter = Annotated[str, Field(pattern=r"^[A-Z]$")]
Position = Annotated[float, Field(ge=0, le=TRAVEL)]
Seconds = Annotated[float, Field(ge=-1e10, le=1e10)]
Count = Annotated[int, Field(ge=0, le=2**53)]


class _Strict(BaseModel):
    model_config = ConfigDict(strict=True, extra="forbid", frozen=True, allow_inf_nan=False)


class Hello(_Strict):
    """The first message of a connection."""

    type: Literal["hello"]
    phone: Name
    """The same on every visit from one browser."""
    is_second: bool = False
    """It was waiting for the operator when it last had a connection."""


class Move(_Strict):
    """Where one mark stands from `at` on. It is sent again after a dropout, until the presenter has it."""

    clock: Name
    number: Count
    """Counts up from 1 on each clock, so that a repeat and a gap both show."""
    at: Seconds
    showing: Name | None
    """None on a scale that is open all the time."""
    letter: Letter
    position: Position | None
    moved: bool


class Confirmation(_Strict):
    """A confirmed vote. It is sent again until it is answered."""

    showing: Name
    clock: Name
    at: Seconds
    marks: Annotated[dict[Letter, Position], Field(min_length=1)]


class PromptReply(_Strict):
    """A reply to a prompt. It is sent again until the prompt is taken down."""

    prompt: Name
    button: Count
    option: Count | None
    text: Annotated[str, Field(max_length=MOST_CHARACTERS)]


class Report(_Strict):
    """What a phone sends eight times a second, and at once when a vote is confirmed."""

    type: Literal["report"]
    clock: Name
    sent: Seconds
    echo: tuple[Seconds, Seconds] | None
    """The presenter's time in its last message, and the phone's when that came."""
    last_number: Count
    """Of the newest move on this clock, sent or not."""
    moves: Annotated[tuple[Move, ...], Field(max_length=60)] = ()
    votes: Annotated[tuple[Confirmation, ...], Field(max_length=4)] = ()
    reply: PromptReply | None = None


Message = Hello | Report
MESSAGE = TypeAdapter[Message](Annotated[Message, Field(discriminator="type")])
