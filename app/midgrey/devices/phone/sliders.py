"""The phones of one [[sliders]] table, as the presenter sees them."""

import math
import threading
from collections.abc import Collection
from typing import TYPE_CHECKING, Any

from midgrey import clock
from midgrey.devices.base import PhoneStatus, Slider
from midgrey.devices.phone import pages
from midgrey.devices.phone.prompter import PhonePrompter
from midgrey.devices.phone.seat import PhoneSeat
from midgrey.devices.phone.track import PATIENCE
from midgrey.room.settings import SliderSettings
from midgrey.study.followers import Cue
from midgrey.study.languages import languages
from midgrey.study.logs import Reading, Receipt, SeatLetter
from midgrey.study.methods import Method
from midgrey.study.prompts import Prompter
from midgrey.study.scale import Scale
from midgrey.study.timeline import Voting

if TYPE_CHECKING:
    from midgrey.devices.phone.server import PhoneServer

LIKELY_CAUSES = (
    "The phones are on another network than this computer, or on mobile data.",
    "This computer's firewall keeps them out: allow Midgrey, or its port.",
    "A guest or campus Wi-Fi keeps its clients apart: use a router or a hotspot of the lab's own.",
)
"""Why no phone may connect."""
_TIME_TO_CONNECT = 3.0


class PhoneSliders(Slider):
    """Shows the method's scales on each seat's phone, and gives what is marked there as readings."""

    lag = PATIENCE

    def __init__(
        self,
        settings: SliderSettings,
        language: str,
        method: Method | None = None,
        seated: Collection[int] | None = None,
    ) -> None:
        """`seated` are all the seats of the sitting. With no method, each phone gets a slider to try."""
        self._settings, self._language, self._method = settings, language, method
        self._words, self._scale = languages()[language], method.scale if method else Scale()
        self._is_continuous = method is None or method.continuous
        self._seated = set(seated or ())
        unused = pages.notice(self._words.phone["unused"])
        self.seats = {seat: PhoneSeat(seat, unused, self._is_continuous) for seat in settings.seats}
        self._voters = [seat for seat in self.seats.values() if seated is None or seat.number in seated]
        letters = method.letters if method else "A"
        self.scales = frozenset((seat.number, letter) for seat in self._voters for letter in letters)
        self._lock = threading.Lock()
        self._server: PhoneServer | None = None
        self._showing = self._last_showing = ""
        self._started, self._ended_at, self._complete_until = clock.now(), -math.inf, -math.inf
        self._show_pages()

    def start(self) -> None:
        from midgrey.devices.phone.server import PhoneServer

        self._server = PhoneServer(self._settings.device, self.seats, self._lock, self._language)
        self._started = clock.now()

    def stop(self) -> None:
        server, self._server = self._server, None
        if server:
            server.stop()

    def cue(self, cue: Cue) -> None:
        with self._lock:
            if self._showing and cue.showing != self._showing:
                self._ended_at = cue.time
            for seat in self._voters:
                seat.is_under_way |= bool(cue.showing)
                if not self._is_continuous:
                    self._follow(seat, cue)
            self._showing, self._last_showing = cue.showing, cue.showing or self._last_showing
            self._show_pages()

    def poll(self, now: float) -> list[Reading]:
        readings: list[Reading] = []
        with self._lock:
            self._complete_until = now
            for seat in self._voters:
                if not self._has_confirmed(seat):
                    self._complete_until = min(self._complete_until, seat.track.complete_until(now))
                readings += seat.readings
            for seat in self.seats.values():
                seat.readings.clear()
        return readings

    def complete_until(self, now: float) -> float:
        return self._complete_until

    def acknowledge(self, receipt: Receipt) -> None:
        if seat := self.seats.get(receipt.seat):
            with self._lock:
                seat.ballots.acknowledge(receipt)
                self._show_pages()

    def holds_trial(self) -> bool:
        """A viewer who sits alone sets the pace."""
        is_waiting = any(seat.owner and not self._has_confirmed(seat) for seat in self._voters)
        return len(self._seated) == 1 and not self._is_continuous and is_waiting

    def is_behind(self) -> bool:
        return any(
            seat.owner and seat.track.heard_until < self._ended_at and not self._has_confirmed(seat)
            for seat in self._voters
        )

    def prompters(self) -> dict[int, Prompter]:
        return {seat.number: PhonePrompter(seat, self._lock) for seat in self._voters}

    def unseat(self, seat: int) -> None:
        with self._lock:
            self._voters = [each for each in self._voters if each.number != seat]
            self.scales = frozenset(each for each in self.scales if each[0] != seat)
            self._seated.discard(seat)

    def take_events(self) -> list[tuple[str, str]]:
        events: list[tuple[str, str]] = []
        with self._lock:
            for seat in self.seats.values():
                events += seat.events
                seat.events.clear()
        return events

    def phone(self, seat: int) -> PhoneStatus | None:
        if not (found := self.seats.get(seat)):
            return None
        is_connected = found.is_connected(clock.now())
        return PhoneStatus(
            "connected" if is_connected else "lost" if found.owner else "absent",
            round(1000 * found.delay) if is_connected and found.delay is not None else None,
            has_second=found.second is not None,
        )

    def lost(self) -> frozenset[SeatLetter]:
        now = clock.now()
        return frozenset(each for each in self.scales if not self.seats[each[0]].is_connected(now))

    def alarms(self) -> list[str]:
        now = clock.now()
        alarms = [
            f"A second phone asks for seat {seat.number}. Admit it or turn it away on the Run page, "
            f"or with `midgrey sliders admit --seats {seat.number}`."
            for seat in self._voters
            if seat.second
        ]
        if now - self._started < _TIME_TO_CONNECT:
            return alarms
        if not any(seat.owner for seat in self.seats.values()):
            causes = " ".join(LIKELY_CAUSES)
            return [*alarms, f"No phone has connected to {self._settings.device}. Likely causes: {causes}"]
        for seat in self._voters:
            if not seat.owner:
                alarms.append(f"Seat {seat.number} has no phone yet. Have its code scanned.")
            elif not seat.is_connected(now):
                alarms.append(
                    f"Seat {seat.number}'s phone is lost. Unlock it and bring the page back, or check its Wi-Fi."
                )
            elif self._is_continuous and self._showing and seat.track.position is None:
                alarms.append(f"Seat {seat.number} has no mark on its scale: the viewer must touch it.")
        return alarms

    def describe(self) -> dict[str, Any]:
        return {
            "kind": "phone",
            "device": self._settings.device,
            "seats": [seat.number for seat in self._voters],
        }

    def _has_confirmed(self, seat: PhoneSeat) -> bool:
        ballot = seat.ballots.by_showing.get(self._last_showing)
        return ballot is not None and ballot.state != "blank"

    def _follow(self, seat: PhoneSeat, cue: Cue) -> None:
        ballots = seat.ballots.by_showing
        if self._showing and cue.showing != self._showing:
            ballots[self._showing].closed_at = cue.time
        if self._method and cue.trial_timeline and cue.segment:
            trial = cue.trial_timeline.trial
            if cue.showing not in ballots:
                letters = "".join(question.letter for question in self._method.questions(trial))
                seat.ballots.begin(cue.showing, trial.number, letters, cue.time)
            ballots[cue.showing].has_opened |= cue.segment.voting >= Voting.OWN_SCREEN

    def _show_pages(self) -> None:
        for seat in self._voters:
            seat.page = self._page(seat)
        if self._server:
            self._server.tell_phones()

    def _page(self, seat: PhoneSeat) -> pages.Page:
        words, ballots = self._words, seat.ballots.by_showing
        if self._is_continuous:
            return pages.scales(self._scale, words, {"A": None}, showing=None)
        ballot = ballots.get(self._showing or self._last_showing)
        heading = words.trial.format(number=ballot.trial) if ballot else ""
        if ballot and ballot.state == "taken":
            return pages.notice(words.phone["taken"], heading)
        if ballot and self._showing and ballot.has_opened:
            return pages.scales(self._scale, words, ballot.marks, self._showing, heading)
        return pages.notice(words.phone["watch"], heading if self._showing else "")
