"""Keeping the frame log and the slider log of a run, and turning them into stored votes."""

import math
from collections import deque
from collections.abc import Sequence
from functools import partial
from typing import Any

from midgrey.errors import MidgreyError
from midgrey.presenter.attempt import Attempt as Attempt
from midgrey.presenter.record_writer import RecordWriter
from midgrey.presenter.sitting import Part, Sitting
from midgrey.record import read, write
from midgrey.record.file import Record
from midgrey.record.sound_faults import add_sound_fault
from midgrey.record.stimuli import add_fingerprints
from midgrey.study.clips import pairs_needed
from midgrey.study.logs import Reading, Receipt, Shown, SliderLog
from midgrey.study.timeline import TrialTimeline
from midgrey.study.voting import Vote

_FLUSH_SECONDS = 2.0
_LAST_SAMPLE_SECONDS = 0.02
"""A trace's last sample may fall just after a clip at 29.97."""
_BACKLOG_SECONDS = 0.5
"""What a device kept through a dropout comes in parts. After so long without another, it is taken to be whole."""
_UNCERTAINTY_STEP_MS = 1.0
"""The log's uncertainty follows the measured refresh, so a smaller change is no news."""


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
        self._attempts: dict[str, Attempt] = {}
        self._receipts: deque[Receipt] = deque()
        self._closed_until = self._heard_until = -math.inf
        self._backlogs: dict[tuple[Attempt, int], float] = {}
        """Each closed showing and seat for which readings have come since, with when the last did."""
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
            shown = pairs_needed(each.trial for each in part.to_play)
            add_fingerprints(
                record, self._run, {p: each for p, each in sitting.fingerprints.items() if p in shown}
            )

        writer.write(add_run)

    @property
    def is_waiting(self) -> bool:
        """Whether a trial that has ended still awaits its last frames' reports or its last readings."""
        return bool(self._closing or self._backlogs)

    def event(self, kind: str, detail: str = "") -> None:
        self._writer.write(lambda record: write.add_event(record, self._run, kind, detail))

    def wrong_length(self, attempt: Attempt, detail: str) -> None:
        self._writer.write(lambda record: write.add_wrong_length(record, self._run, attempt.id, detail))

    def sound_fault(self, attempt: Attempt, words: str) -> None:
        trial = attempt.trial_timeline.trial.number
        self._writer.write(lambda record: add_sound_fault(record, self._run, attempt.id, trial, words))

    def begin(self, trial_timeline: TrialTimeline) -> Attempt:
        attempt = Attempt(trial_timeline)
        self._attempts[attempt.name] = attempt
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

        One that names a showing goes to that showing, however late. A confirmed vote is stored at once.
        """
        self._readings += readings
        answers: dict[tuple[str, int], list[Reading]] = {}
        for reading in readings:
            if reading.seat not in self.seats:  # a device may serve a seat that is empty today
                continue
            if reading.showing or (reading.confirmed and attempt):
                name = reading.showing or (attempt.name if attempt else "")
                answers.setdefault((name, reading.seat), []).append(reading)
            elif self._method.continuous and reading.time <= self._closed_until:
                self._note_backlog(reading)
        for (name, seat), answer in answers.items():
            if answered := self._attempts.get(name):
                self._take(answered, seat, answer, all_shown and answered is attempt)
            elif any(reading.confirmed for reading in answer):
                self.event("vote refused", f"seat {seat}: it answers a session that is over")
                self._receipts.append(Receipt(seat, name, is_stored=False))

    def take_receipts(self) -> list[Receipt]:
        """The confirmed votes that have reached the disk, or been refused, since the last call."""
        return [self._receipts.popleft() for _ in range(len(self._receipts))]

    def settle(self, log: SliderLog, heard_until: float) -> None:
        """Store the votes of each ended trial whose readings are in."""
        self._heard_until = heard_until
        while self._closing and len((attempt := self._closing[0]).frames) == attempt.length:
            last_frame = attempt.frames[-1].actual + self._latency
            close = max(last_frame + float(1 / attempt.trial_timeline.rate), attempt.held_until)
            if heard_until < close + _LAST_SAMPLE_SECONDS:
                break
            self._closing.popleft()
            attempt.closed_at, self._closed_until = close, close + _LAST_SAMPLE_SECONDS
            self._store(attempt, self._read(attempt, self.seats.keys() - attempt.confirmed, log), True)
            if not self._backlogs:
                log.forget_before(attempt.frames[0].actual + self._latency)
        self._fill_a_gap(log)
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

    def _take(self, attempt: Attempt, seat: int, answer: list[Reading], all_shown: bool) -> None:
        """Take a seat's marks on a showing. They are stored if they are confirmed, or if the showing has closed."""
        if seat not in attempt.confirmed:
            attempt.marks.setdefault(seat, {}).update({each.letter: each.position for each in answer})
        is_confirmed = any(each.confirmed for each in answer)
        if is_confirmed:
            attempt.confirmed.add(seat)
        if is_confirmed or attempt.closed_at is not None:
            votes = {seat: self._method.votes_at(attempt.trial_timeline.trial, attempt.marks[seat])}
            self._store(attempt, votes, complete=all_shown and self.is_confirmed(attempt))
        if is_confirmed:
            self._writer.write(
                lambda record: None, partial(self._receipts.append, Receipt(seat, attempt.name, True))
            )

    def _read(self, attempt: Attempt, seats: set[int], log: SliderLog) -> dict[int, list[Vote]]:
        """These seats' votes on a closed showing: the marks that name it, or else what the log holds."""
        assert attempt.closed_at is not None
        trial_timeline, onsets = (
            attempt.trial_timeline,
            [each.actual + self._latency for each in attempt.frames],
        )
        return {
            seat: self._method.votes_at(trial_timeline.trial, attempt.marks[seat])
            if seat in attempt.marks
            else self._method.read_votes(trial_timeline, onsets, attempt.closed_at, log, seat)
            for seat in seats
        }

    def _note_backlog(self, reading: Reading) -> None:
        """Note each closed showing whose samples a late reading may bear on."""
        for attempt in reversed(self._attempts.values()):
            if attempt.closed_at is not None and reading.seat in self.seats:
                if attempt.closed_at + _LAST_SAMPLE_SECONDS < reading.time:
                    return
                self._backlogs[attempt, reading.seat] = self._heard_until

    def _fill_a_gap(self, log: SliderLog) -> None:
        """Fill in the missing samples of one seat and showing, so that no frame waits for more than one."""
        for (attempt, seat), came in self._backlogs.items():
            if self._heard_until - came > _BACKLOG_SECONDS:
                del self._backlogs[attempt, seat]
                pairs = zip(attempt.votes[seat], self._read(attempt, {seat}, log)[seat], strict=True)
                self._store(attempt, {seat: [new if old.score is None else old for old, new in pairs]}, False)
                return

    def _store(self, attempt: Attempt, votes: dict[int, list[Vote]], complete: bool) -> None:
        votes = {seat: cast for seat, cast in votes.items() if cast != attempt.votes.get(seat)}
        attempt.votes |= votes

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
    for subject, (group, seat) in sitting.enrolled.items():
        if places.get(subject) != (group, seat):
            raise MidgreyError(
                f"Subject {subject} was taken out of group {group}, seat {seat}, while the session "
                "was being prepared. Check the seats, and start it again."
            )


def _add_frames(attempt: Attempt, first: int, frames: list[Shown], record: Record) -> None:
    write.add_frames(record, attempt.id, first, frames)
