"""Keeping the frame log and the slider log of a run, and turning them into stored votes."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from midgrey.errors import MidgreyError
from midgrey.presenter.record_writer import RecordWriter
from midgrey.presenter.sitting import Part, Sitting
from midgrey.record import read, write
from midgrey.record.file import Record
from midgrey.study.logs import Reading, Shown, SliderLog
from midgrey.study.timeline import TrialTimeline
from midgrey.study.voting import Vote

_FLUSH_SECONDS = 2.0
_LAST_SAMPLE_SECONDS = 0.02
"""A trace's last sample may fall just after a clip at 29.97."""
_UNCERTAINTY_STEP_MS = 1.0
"""The log's uncertainty follows the measured refresh, so a smaller change is no news."""


@dataclass(eq=False)
class Attempt:
    """One showing of a trial."""

    trial_timeline: TrialTimeline
    id: int = 0
    """Known only to the record writer's thread."""
    frames: list[Shown] = field(default_factory=list)
    length: int = 0
    """The frames that it came to, once it has ended: fewer than planned where every seat confirmed early."""
    stored_frames: int = 0
    confirmed: set[int] = field(default_factory=set)
    held_until: float = 0.0
    fault: str = ""
    """The first reason to show it again, in words that follow "Trial 3"."""


class VoteCollector:
    """Logs a run's frames and slider readings, and stores the votes that they give."""

    def __init__(
        self,
        sitting: Sitting,
        part: Part,
        writer: RecordWriter,
        details: dict[str, Any],
    ) -> None:
        self._sitting, self._writer = sitting, writer
        self._method = sitting.study.method
        self._latency = sitting.room.display.latency_ms / 1000
        self.seats = {
            seat: subject
            for seat, subject in sitting.seats.items()
            if sitting.simulated or seat not in sitting.room.paper
        }
        self.failed = {subject: set(trials) for subject, trials in part.failed_votes.items()}
        self._closing: deque[Attempt] = deque()
        self._unstored: dict[Attempt, None] = {}
        self._readings: list[Reading] = []
        self._flushed = 0.0
        self._run = 0
        self._uncertainty_ms: float = details["display"].get("log_uncertainty_ms", 0.0)

        def add_run(record: Record) -> None:
            _require_seated(record, sitting)
            self._run = write.add_run(
                record, sitting.group, part.session, sitting.seats, details, sitting.simulated
            )

        writer.write(add_run)

    @property
    def is_waiting(self) -> bool:
        """Whether a trial that has ended still awaits its last frames' reports or its last readings."""
        return bool(self._closing)

    def event(self, kind: str, detail: str = "") -> None:
        self._writer.write(lambda record: write.add_event(record, self._run, kind, detail))

    def wrong_length(self, attempt: Attempt, detail: str) -> None:
        self._writer.write(lambda record: write.add_wrong_length(record, self._run, attempt.id, detail))

    def begin(self, trial_timeline: TrialTimeline) -> Attempt:
        attempt = Attempt(trial_timeline)
        self._writer.write(
            lambda record: setattr(attempt, "id", write.add_showing(record, self._run, trial_timeline))
        )
        return attempt

    def is_confirmed(self, attempt: Attempt) -> bool:
        """Whether every seat has confirmed its vote. A slider or a booklet never does."""
        return attempt.confirmed == set(self._sitting.seats)

    def end(self, attempt: Attempt, length: int) -> None:
        """Note that the last of a showing's `length` frames has gone to the display."""
        attempt.length = length
        self._closing.append(attempt)

    def log_frame(self, attempt: Attempt, shown: Shown) -> None:
        attempt.frames.append(shown)
        self._unstored[attempt] = None
        if (uncertainty_ms := 1000 * shown.uncertainty) > self._uncertainty_ms + _UNCERTAINTY_STEP_MS:
            self._uncertainty_ms, trial = uncertainty_ms, attempt.trial_timeline.trial.number
            self._writer.write(
                lambda record: write.add_log_uncertainty(record, self._run, trial, uncertainty_ms)
            )

    def log_readings(self, readings: Sequence[Reading], attempt: Attempt | None, all_shown: bool) -> None:
        """Log the readings that came in while `attempt` was on the screen.

        A confirmed vote is stored at once.
        """
        self._readings += readings
        marks: dict[int, dict[str, float | None]] = {}
        for reading in readings:
            if reading.confirmed:
                marks.setdefault(reading.seat, {})[reading.letter] = reading.position
        if attempt and marks:
            attempt.confirmed |= set(marks)
            votes = {
                seat: self._method.votes_at(attempt.trial_timeline.trial, mark)
                for seat, mark in marks.items()
            }
            self._store(attempt, votes, complete=all_shown and self.is_confirmed(attempt))

    def settle(self, log: SliderLog, heard_until: float) -> None:
        """Store the votes of each ended trial that no reading still to come can change."""
        while self._closing and len((attempt := self._closing[0]).frames) == attempt.length:
            trial_timeline = attempt.trial_timeline
            close = max(
                attempt.frames[-1].actual + self._latency + float(1 / trial_timeline.rate), attempt.held_until
            )
            if heard_until < close + _LAST_SAMPLE_SECONDS:
                break
            self._closing.popleft()
            onsets = [each.actual + self._latency for each in attempt.frames]
            seats = self.seats.keys() - attempt.confirmed
            self._store(
                attempt,
                {seat: self._method.read_votes(trial_timeline, onsets, close, log, seat) for seat in seats},
                True,
            )
            log.forget_before(onsets[0])
        if heard_until - self._flushed > _FLUSH_SECONDS:
            self._flushed = heard_until
            self.flush()

    def flush(self) -> None:
        readings, self._readings = self._readings, []
        if readings:
            self._writer.write(lambda record: write.add_readings(record, self._run, readings))
        for attempt in self._unstored:
            first, attempt.stored_frames = attempt.stored_frames, len(attempt.frames)
            self._writer.write(partial(_add_frames, attempt, first, attempt.frames[first:]))
        self._unstored.clear()

    def _store(self, attempt: Attempt, votes: dict[int, list[Vote]], complete: bool) -> None:
        def add(record: Record) -> None:
            for seat in sorted(votes):
                write.add_votes(
                    record,
                    attempt.id,
                    self.seats[seat],
                    votes[seat],
                    "simulated" if self._sitting.simulated else "slider",
                )
            if complete:
                write.complete_showing(record, attempt.id)

        self._writer.write(add)
        self.flush()
        trial = attempt.trial_timeline.trial
        for seat, cast in votes.items():
            if trial.kind == "test" and not self._method.continuous:
                failed = self.failed.setdefault(self.seats[seat], set())
                (failed.add if any(vote.score is None for vote in cast) else failed.discard)(trial.number)


def _require_seated(record: Record, sitting: Sitting) -> None:
    """Raise if the viewers are no longer enrolled in their seats.

    Until a run is stored, enrolment does not know who is sitting, and may move them or take them off.
    """
    places = {each.subject: (each.group, each.seat) for each in read.viewers(record)}
    for seat, subject in sitting.seats.items():
        if places.get(subject) != (sitting.group, seat):
            raise MidgreyError(
                f"Subject {subject} was taken out of group {sitting.group}, seat {seat}, while the session "
                "was being prepared. Check the seats, and start it again."
            )


def _add_frames(attempt: Attempt, first: int, frames: list[Shown], record: Record) -> None:
    write.add_frames(record, attempt.id, first, frames)
