"""What the presenter knows of one seat's phone. Nothing here touches the network."""

import math
from collections import deque
from dataclasses import dataclass, field
from typing import Any, Literal

from midgrey.devices.phone.ballots import Ballots
from midgrey.devices.phone.messages import Hello, Move, Report
from midgrey.devices.phone.pages import Page
from midgrey.devices.phone.phone_clock import PhoneClock
from midgrey.devices.phone.track import PATIENCE, Track
from midgrey.study.logs import Reading
from midgrey.study.prompts import Prompt, Reply

_MOST_CLOCKS = 16
_MOST_HELD = 2000
_SMOOTHING = 0.1
_TOUCH_SECONDS = 0.1
"""A page learns of a touch up to so long after it, so a report does not yet speak for that time."""

Dismissal = Literal["replaced", "turned_away", "renewed"]
"""Why a connection is over for good. Each is a key of `Words.phone`."""


@dataclass(eq=False)
class Visitor:
    """One connection that came through a seat's link."""

    hello: Hello
    dismissal: Dismissal | None = None


@dataclass(eq=False)
class PhoneSeat:
    """One seat: which phone has it, what that phone should show, and what it has sent."""

    number: int
    page: Page
    is_continuous: bool
    readings: list[Reading] = field(default_factory=list)
    events: list[tuple[str, str]] = field(default_factory=list)
    visitor: Visitor | None = None
    """The connection of the phone that has the seat."""
    second: Visitor | None = None
    """Another phone, which waits for the operator."""
    owner: str = ""
    """The phone that has the seat, connected or not."""
    is_under_way: bool = False
    delay: float | None = None
    """Seconds that a message takes one way, smoothed."""
    prompt: Prompt | None = None
    """While there is one, it is shown in place of `page`."""
    reply: Reply | None = None

    def __post_init__(self) -> None:
        self.track = Track(self.number, self.readings)
        self.ballots = Ballots(self.number, self.readings, self.events)
        self._clocks: dict[str, PhoneClock] = {}
        self._held: deque[tuple[Move, bool]] = deque()
        """Moves that wait for their clock to settle, each with whether it follows the one before."""
        self._newest: Move | None = None
        self._reported = -math.inf

    def is_connected(self, now: float) -> bool:
        return self.visitor is not None and now - self._reported <= PATIENCE

    def arrive(self, visitor: Visitor, now: float) -> None:
        """Seat a phone, or let it wait. Until the first trial, a seat whose phone has left is free again."""
        is_free = not self.owner or not (self.visitor or self.is_under_way)
        if visitor.hello.phone == self.owner or (is_free and not visitor.hello.is_second):
            self._seat(visitor)
            self._reported = now
            return
        if self.second:
            self.second.dismissal = "turned_away"
        self.second = visitor

    def leave(self, visitor: Visitor) -> None:
        if visitor is self.visitor:
            self.visitor = None
        elif visitor is self.second:
            self.second = None

    def decide(self, admit: bool) -> None:
        """Obey the operator's answer to the second phone."""
        second, self.second = self.second, None
        if second:
            self.events.append(
                ("second phone", f"seat {self.number}: {'admitted' if admit else 'turned away'}")
            )
            if admit:
                self._seat(second)
            else:
                second.dismissal = "turned_away"

    def renew(self) -> None:
        """Send away the phones that came by the old link."""
        for visitor in filter(None, (self.visitor, self.second)):
            visitor.dismissal = "renewed"
        self.visitor, self.second, self.owner = None, None, ""
        self.events.append(("link renewed", f"seat {self.number}"))

    def hear(self, report: Report, now: float) -> None:
        """Take a report from the phone that has the seat."""
        clock = self._observe(report, now)
        for move in report.moves:
            self._receive(move, now)
        while self._held:
            move, follows = self._held[0]
            if move.clock == report.clock and not clock.is_settled and len(self._held) < _MOST_HELD:
                break
            self._held.popleft()
            if not follows:
                self.track.break_off()
            if move.clock in self._clocks:
                self.track.move(self._time(move.clock, move.at, now), move.position, move.moved)
            else:
                self.track.break_off()
        for vote in report.votes:
            self.ballots.confirm(vote.showing, vote.marks, self._time(vote.clock, vote.at, now))
        if (given := report.reply) and self.prompt and given.prompt == self.prompt.name and not self.reply:
            reply = Reply(given.button, given.option, given.text)
            self.reply = reply if self.prompt.accepts(reply) else None
        newest = self._newest
        if newest and (newest.clock, newest.number) == (report.clock, report.last_number) and not self._held:
            self.track.hear_until(self._time(report.clock, report.sent, now) - _TOUCH_SECONDS)

    def news(self) -> dict[str, Any]:
        """What the phone may stop sending: its moves up to the newest, and the votes that have an answer."""
        answers, self.ballots.answers = self.ballots.answers, {}
        return {"have": self._newest and (self._newest.clock, self._newest.number), "answers": answers}

    def _seat(self, visitor: Visitor) -> None:
        if self.visitor:
            self.visitor.dismissal = "replaced"
        self.visitor, self.owner = visitor, visitor.hello.phone

    def _observe(self, report: Report, now: float) -> PhoneClock:
        clock = self._clocks[report.clock] = self._clocks.pop(report.clock, PhoneClock())
        if len(self._clocks) > _MOST_CLOCKS:
            del self._clocks[next(iter(self._clocks))]
        clock.observe(report.sent, now, report.echo)
        self._reported = now
        if report.echo:
            trip = max(0.0, (now - report.echo[0]) - (report.sent - report.echo[1])) / 2
            self.delay = trip if self.delay is None else self.delay + _SMOOTHING * (trip - self.delay)
        return clock

    def _receive(self, move: Move, now: float) -> None:
        if clock := self._clocks.get(move.clock):
            if move.number <= clock.last_number:
                return
            clock.last_number = move.number
        before, self._newest = self._newest, move
        if move.showing:
            self.ballots.mark(move.showing, move.letter, move.position, self._time(move.clock, move.at, now))
        elif self.is_continuous:
            follows = before is not None and (before.clock, before.number + 1) == (move.clock, move.number)
            self._held.append((move, follows))

    def _time(self, clock: str, at: float, now: float) -> float:
        """The presenter's time of a stamp. Of one on an unknown clock, only "no later than now" can be said."""
        return min(now, self._clocks[clock].presenter_time(at)) if clock in self._clocks else now
