"""One frame at a time: show it, hear the sliders, and tell everyone what has reached the screen."""

from collections import deque
from fractions import Fraction
from typing import NamedTuple

from midgrey.display.base import Card, Picture
from midgrey.presenter.guard import Guard
from midgrey.presenter.rig import Rig
from midgrey.presenter.vote_collector import Attempt, VoteCollector
from midgrey.study.followers import Cue
from midgrey.study.logs import Shown
from midgrey.study.timeline import Segment, Voting


class Place(NamedTuple):
    """What a frame is part of. A frame of a trial with no `frame` prolongs its last grey."""

    attempt: Attempt | None = None
    segment: Segment | None = None
    frame: int | None = None


class Playout:
    """Shows frames one by one, and passes on the display's reports and the sliders' readings."""

    def __init__(self, rig: Rig, collector: VoteCollector, latency: float, in_flight: int) -> None:
        """`in_flight` frames of an earlier page are still in the display's queue."""
        self._rig, self._collector, self._latency = rig, collector, latency
        self._in_flight = deque([Place()] * in_flight)
        self.on_screen = Place()
        self.late = self.dropped = 0
        self._latest: dict[int, Attempt] = {}
        self._with_drops: set[Attempt] = set()
        self._with_wrong_length: set[Attempt] = set()
        # Errors in clips and greys can cancel in their trial, and those too small to tell can add up in it.
        self._segment_guard = Guard[Place](rig.display.describe())
        self._trial_guard = Guard[Place](rig.display.describe())
        self.last_moved: dict[tuple[int, str], float] = {}

    @property
    def in_flight(self) -> int:
        return len(self._in_flight)

    @property
    def has_trial_in_flight(self) -> bool:
        """Whether a trial has frames still to reach the screen, or a length still to be judged."""
        judging = self._segment_guard.is_deciding or self._trial_guard.is_deciding
        return judging or any(place.attempt for place in self._in_flight)

    @property
    def flagged(self) -> dict[int, str]:
        """The trials whose latest showing went wrong, in picture or in sound, each with its fault."""
        return {number: each.fault for number, each in sorted(self._latest.items()) if each.fault}

    def show(self, content: Card | Picture, rate: Fraction, place: Place) -> None:
        self._in_flight.append(place)
        sound = self._rig.sound
        sound.giving(place.segment, rate, place.attempt)
        self._rig.display.show(content, rate)
        self._judge_length(content, rate, place)
        reports = self._rig.display.reports()
        self._hear()  # before the cues, so that a vote goes to the trial that was on the screen
        for shown in reports:
            sound.shown(shown)
            self._arrived(self._in_flight.popleft(), shown)
        for attempt, fault in sound.take_faults():
            attempt.fault = attempt.fault or f"had a fault in its sound, which {fault}"
            self._collector.sound_fault(attempt, fault)
        self._collector.settle(self._rig.log, self._heard_until)

    def take_over(self, in_flight: int) -> None:
        """Go on after pages that another has shown, of which so many frames are still in the display's queue."""
        self._in_flight = deque([Place()] * in_flight)

    def listen(self) -> None:
        """Go on collecting votes when there is no display any more."""
        self._hear()
        self._collector.settle(self._rig.log, self._heard_until)

    def _judge_length(self, content: Card | Picture, rate: Fraction, place: Place) -> None:
        planned = place.frame is not None
        verdicts = [
            *self._segment_guard.taken(
                content, rate, Place(place.attempt, place.segment) if planned else None
            ),
            *self._trial_guard.taken(content, rate, Place(place.attempt) if planned else None),
        ]
        for (attempt, segment, _), wrong in verdicts:
            if attempt and attempt not in self._with_wrong_length:
                self._with_wrong_length.add(attempt)
                words = f"{_name_of(segment, len(attempt.trial_timeline.trial.stimuli) > 1)}, {wrong}"
                attempt.fault = attempt.fault or f"had the wrong length: {words}"
                self._collector.wrong_length(attempt, f"trial {attempt.trial_timeline.trial.number}: {words}")

    def _hear(self) -> None:
        now = self._rig.display.now()
        readings = [reading for slider in self._rig.sliders for reading in slider.poll(now)]
        self._heard_until = min((slider.complete_until(now) for slider in self._rig.sliders), default=now)
        self._rig.log.extend(readings)
        self.last_moved.update({(each.seat, each.letter): each.time for each in readings if each.moved})
        attempt, segment, _ = self.on_screen
        self._collector.log_readings(readings, attempt, segment is not None and segment.voting is Voting.ALL)
        receipts = self._collector.take_receipts()
        for slider in self._rig.sliders:
            for receipt in receipts:
                slider.acknowledge(receipt)
            for kind, detail in slider.take_events():
                self._collector.event(kind, detail)

    def _arrived(self, place: Place, shown: Shown) -> None:
        attempt, segment, frame = place
        seen = shown.actual + self._latency
        if attempt is not self.on_screen.attempt or segment is not self.on_screen.segment:
            for follower in self._rig.followers:
                follower.cue(
                    Cue(seen, attempt.trial_timeline, segment, frame == 0, attempt.name)
                    if attempt
                    else Cue(seen)
                )
        self.on_screen = place
        if attempt is None or frame is None:
            return
        self._collector.log_frame(attempt, shown)
        number = attempt.trial_timeline.trial.number
        if frame == 0:
            self._latest[number] = attempt
        self.late += shown.state == "late"
        if shown.state != "dropped":
            for follower in self._rig.followers:
                follower.tick(attempt.trial_timeline.first_frame + frame, seen)
            return
        self.dropped += 1
        if attempt not in self._with_drops:
            self._with_drops.add(attempt)
            attempt.fault = attempt.fault or "dropped frames"
            self._collector.event("dropped frames", f"trial {number}")


def _name_of(segment: Segment | None, has_several_clips: bool) -> str:
    if segment is None:
        return "in all"
    if segment.clips:
        return f"in clip {segment.label}" if has_several_clips else "in its clip"
    return "in the time to vote" if segment.voting is Voting.ALL else f"in the grey before {segment.label}"
