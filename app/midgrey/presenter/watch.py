"""What the operator is told while a session runs."""

import threading
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Self

from midgrey.devices.base import Slider
from midgrey.presenter import live
from midgrey.presenter.playout import Playout
from midgrey.presenter.rig import Commands, Rig
from midgrey.presenter.sitting import Sitting
from midgrey.presenter.vote_collector import VoteCollector

STILL_SECONDS = 60
_PUBLISH_SECONDS = 0.05


class StatePublisher:
    """Publishes the latest state and fetches commands, on a thread that may wait for the disk."""

    def __init__(self, folder: Path, state: live.State, on_alarm: Callable[[str], None]) -> None:
        self.state = state
        self.commands = Commands()
        self._folder, self._on_alarm = folder, on_alarm
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._work, name="state-publisher", daemon=True)

    def update(self, stage: live.Stage, message: str = "", progress: float | None = None) -> None:
        done = self.state.progress if progress is None else progress
        self.state = replace(self.state, stage=stage, message=message, progress=done)

    def __enter__(self) -> Self:
        live.take_commands(self._folder)  # meant for an earlier presenter
        live.publish(self._folder, self.state)
        self._thread.start()
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        self._done.set()
        self._thread.join()
        if error:
            self.update("failed" if isinstance(error, Exception) else "stopped", str(error) or repr(error))
        live.publish(self._folder, self.state)

    def _work(self) -> None:
        published = self.state
        while not self._done.wait(_PUBLISH_SECONDS):
            self.commands.extend(live.take_commands(self._folder))
            if (state := self.state) is not published:
                live.publish(self._folder, state)
                for alarm in state.alarms:
                    if alarm not in published.alarms:
                        self._on_alarm(alarm)
                published = state


def seat_states(
    sitting: Sitting, rig: Rig, playout: Playout, collector: VoteCollector, since: float
) -> list[live.SeatState]:
    """The state of each seat, for the operator.

    `since` is when the present page or run of trials began.
    """
    method, now = sitting.study.method, rig.display.now()
    attempt, states = playout.on_screen.attempt, []
    opened = float("inf")
    if (
        attempt
        and not method.continuous
        and len(attempt.frames) > (frame := attempt.trial_timeline.voting_opens)
    ):
        opened = attempt.frames[frame].actual
    for seat, subject in sitting.seats.items():
        moved = [playout.last_moved.get((seat, scale), float("-inf")) for scale in method.letters]
        positions = {letter: rig.log.position(seat, letter, float("inf")) for letter in method.letters}
        if attempt is None:
            voted = min(moved) > since
        else:
            is_set = None not in positions.values()
            voted = is_set and (method.continuous or max(moved) > opened)
        still = max(0.0, now - max(*moved, since))
        states.append(seat_state(seat, subject, collector.seats, rig.sliders, positions, voted, still))
    return states


def seat_state(
    seat: int,
    subject: int,
    wired_seats: Container[int],
    sliders: Sequence[Slider],
    positions: Mapping[str, float | None],
    has_voted: bool,
    still_seconds: float,
) -> live.SeatState:
    """What the operator sees of a seat, in a session or under a tape. `positions` has each of the method's letters."""
    if seat not in wired_seats:
        return live.SeatState(seat, subject, "paper")
    is_lost = any((seat, letter) in slider.lost() for slider in sliders for letter in positions)
    state: live.SeatStatus = "no signal" if is_lost else "voted" if has_voted else "not yet"
    found = live.SeatState(seat, subject, state, positions.get("A"), positions.get("B"), still_seconds)
    for phone in filter(None, (slider.phone(seat) for slider in sliders)):
        return replace(found, phone=phone.state, delay_ms=phone.delay_ms, has_second_phone=phone.has_second)
    return found


def alarms(
    sitting: Sitting, rig: Rig, playout: Playout, collector: VoteCollector, seats: list[live.SeatState]
) -> list[str]:
    """The alarms that the operator should see now.

    Each text stays the same for as long as its cause lasts.
    """
    settings = sitting.study.settings
    found = [alarm for follower in rig.followers for alarm in follower.alarms()]
    found += [f"Trial {number} {fault}. Replay it." for number, fault in playout.flagged.items()]
    allowed = settings.viewers.failed_votes
    for seat in seats:
        if allowed is not None and len(collector.failed.get(seat.subject, ())) > allowed:
            found.append(failed_votes_alarm(seat.seat, seat.subject, allowed))
        if (
            sitting.study.method.continuous
            and playout.on_screen.attempt
            and seat.still_seconds > STILL_SECONDS
        ):
            found.append(stillness_alarm(seat.seat))
    return found


def failed_votes_alarm(seat: int, subject: int, allowed: int) -> str:
    """The alarm for a viewer who has failed more votes than are allowed."""
    return (
        f"Seat {seat} (subject {subject}) has failed more votes in this session than the {allowed} allowed."
    )


def stillness_alarm(seat: int) -> str:
    """The alarm for a slider that has not moved for too long."""
    return f"Seat {seat} has not moved its slider for over {STILL_SECONDS} seconds."
