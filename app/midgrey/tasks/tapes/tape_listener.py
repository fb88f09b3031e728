"""One sitting of a listener: its devices, the trials that it hears, and what the operator is told."""

from bisect import bisect_right
from contextlib import ExitStack
from dataclasses import replace
from math import inf
from pathlib import Path

from midgrey import clock
from midgrey.devices.base import Slider
from midgrey.devices.kinds import open_sliders
from midgrey.devices.tone.sliders import ToneSlider
from midgrey.errors import MidgreyError
from midgrey.presenter.live import SeatState, State
from midgrey.presenter.watch import STILL_SECONDS, failed_votes_alarm, seat_state, stillness_alarm
from midgrey.record import write
from midgrey.record.counting import failed_votes
from midgrey.record.file import Record, writing
from midgrey.room.monitors import current_verifications
from midgrey.room.settings import Room
from midgrey.study.followers import Follower
from midgrey.study.logs import Reading
from midgrey.study.timeline import TrialTimeline
from midgrey.tape.placing import Placer
from midgrey.tape.sound_out import SoundOut
from midgrey.tape.survey import code_faults
from midgrey.tape.takes import Takes
from midgrey.tasks.tapes.tape_sitting import TapeSitting, tape_name
from midgrey.tasks.tapes.tape_votes import (
    TapeBallot,
    TapeOutcome,
    TapeRun,
    trial_list,
    trials_left,
    voting_seats,
)

_STOPPED = 1.0  # seconds without time code, after which the operator is told


class TapeListener:
    """Follows a tape by its time code, and stores the sliders' votes on each trial that it hears."""

    def __init__(self, sitting: TapeSitting, room: Room, done: frozenset[int], cautions: list[str]) -> None:
        self._sitting, self._room, self._done, self._cautions = sitting, room, done, cautions
        self._card, self._sliders = _devices(room, sitting.study.folder)
        method = sitting.study.method
        seats = voting_seats(
            method, sitting.seats, {scale for each in self._sliders for scale in each.scales}
        )
        if bare := sorted(set(sitting.seats) - set(seats) - set(room.paper if method.allows_paper else ())):
            raise MidgreyError(
                f"Seat {bare[0]} has no slider, and there are no scales on screen while Midgrey only listens. "
                "Give it one with `midgrey sliders`."
            )
        self.outcome = TapeOutcome(sitting.group, sitting.session[1])
        self._collector = TapeBallot(method, seats, self.outcome)
        self._takes, self._placer = Takes(), Placer(sitting.timeline, sitting.tape)
        self._unstored: list[Reading] = []
        self._moved: dict[int, float] = {}
        self._alarms: list[str] = []
        self._failures: list[str] = []
        self._tally()

    @property
    def lag(self) -> float:
        return max(each.lag for each in self._sliders) + self._room.display.latency_ms / 1000

    def start(self, devices: ExitStack, room_path: Path | None) -> None:
        sound = self._room.sound.model_copy(update={"timecode_channel": None})
        carrier = [SoundOut(sound, self._sitting.tape.video_rate)] if sound.carrier_channel else []
        self._followers: list[Follower] = [*carrier, *self._sliders]
        for each in self._followers:
            devices.callback(each.stop)
            each.start()
        details = {
            "display": {"latency_ms": self._room.display.latency_ms},
            "sliders": [each.describe() for each in self._sliders],
            "sound": [each.describe() for each in carrier],
            "monitors": current_verifications(room_path),
        }
        with writing(self._sitting.study.folder) as record:
            self._run = TapeRun(record, self._sitting, self._collector, details)
            for caution in self._cautions:
                write.add_event(record, self._run.id, "warning", caution)
            self._count_failures(record)
        self._began = clock.now()

    def hear(self, last: bool = False) -> None:
        until = inf if last else self._card.seconds - self.lag
        readings = [reading for each in self._sliders for reading in each.poll(clock.now())]
        self._collector.log.extend(readings)
        self._unstored += readings
        self._moved |= {reading.seat: reading.time for reading in readings if reading.moved}
        self._takes.feed(self._card.words())
        played = list(self._placer.played(self._takes, until))
        alarms = [alarm for each in self._followers for alarm in each.alarms()]
        news, self._alarms = [alarm for alarm in alarms if alarm not in self._alarms], alarms
        if played or news or last:
            with writing(self._sitting.study.folder) as record:
                write.add_readings(record, self._run.id, self._unstored)
                for alarm in news:
                    write.add_event(record, self._run.id, "alarm", alarm)
                for each in played:
                    self._run.store(record, each, self._card.ties)
                self._count_failures(record)
            self._unstored.clear()
            self._tally()

    def finish(self) -> None:
        self._followers = []
        self.hear(last=True)
        ours = [take for take in self._takes if self._placer.accepts(take)]
        self.outcome.warnings += [
            *self._failures,
            *code_faults(ours),
            *dict.fromkeys(filter(None, map(self._sitting.complaint, self._takes))),
        ]

    def state(self, before: State) -> State:
        sitting, now = self._sitting, clock.now()
        seats = [self._seat(seat, subject, now) for seat, subject in sitting.seats.items()]
        alarms = [*self._alarms, *self._failures]
        state = replace(before, stage="preparing", trials=len(sitting.timeline), seats=seats, alarms=alarms)
        if not self._takes or self._card.seconds - self._takes[-1].ended > _STOPPED:
            cue = next(
                (p for p in sitting.timeline if p.trial.number in self.outcome.left), sitting.timeline[0]
            )
            is_begun = self._done or self.outcome.trials
            where = f"from before {sitting.tape.label(cue.first_frame)}" if is_begun else "from its start"
            message = f"Waiting for time code. Play {tape_name(sitting.session)} {where}."
            return replace(state, message=message, alarms=[*alarms, *(() if is_begun else self._cautions)])
        if complaint := sitting.complaint(self._takes[-1]):
            return replace(state, message="No vote is being taken.", alarms=[*alarms, complaint])
        if (frame := self._placer.position(self._takes[-1])) < 0:
            self._began = now
            return replace(state, message="The leader is playing.")
        return self._playing(state, frame)

    def _playing(self, state: State, frame: int) -> State:
        timeline, tape, alarms = self._sitting.timeline, self._sitting.tape, list(state.alarms)
        overdue = frame - (self.lag + _STOPPED) * tape.video_rate
        left = (each for each in timeline if each.trial.number in self.outcome.left)
        if missed := [each for each in left if each.first_frame + each.frames < overdue]:
            alarms.append(
                f"Not heard whole: {trial_list([each.trial.number for each in missed])}. To take the votes, "
                f"wind back to before {tape.label(missed[0].first_frame)}."
            )
        if self._collector.method.continuous:
            still = (each.seat for each in state.seats if each.still_seconds > STILL_SECONDS)
            alarms += map(stillness_alarm, still)
        trial = self._trial_timeline_at(frame).trial
        frames = sum(each.frames for each in timeline)
        return replace(
            state,
            stage="playing",
            message=f"Listening to trial {trial.number} of {len(timeline)}.",
            progress=min(1, frame / frames),
            trial=trial.number,
            seconds_left=max(0, float((frames - frame) / tape.video_rate)),
            on_screen=trial.description,
            alarms=alarms,
        )

    def _seat(self, seat: int, subject: int, now: float) -> SeatState:
        collector, moved = self._collector, self._moved.get(seat, -inf)
        positions = {letter: collector.log.position(seat, letter, now) for letter in collector.method.letters}
        has_voted, still = moved > self._voting_opened(now), now - max(self._began, moved)
        return seat_state(seat, subject, collector.seats, self._sliders, positions, has_voted, still)

    def _trial_timeline_at(self, frame: int) -> TrialTimeline:
        timeline = self._sitting.timeline
        return timeline[bisect_right(timeline, frame, key=lambda each: each.first_frame) - 1]

    def _voting_opened(self, now: float) -> float:
        """When the voting on the tape's trial opened, or will. Before the first trial, any movement shows life."""
        if self._collector.method.continuous or not (self._takes and self._placer.accepts(self._takes[-1])):
            return -inf
        if (frame := self._placer.position(self._takes[-1])) < 0:
            return -inf
        trial_timeline, heard = (
            self._trial_timeline_at(frame),
            now - (self._card.seconds - self._takes[-1].ended),
        )
        ahead = trial_timeline.first_frame + trial_timeline.voting_opens - frame
        return inf if ahead > 0 else heard + float(ahead / trial_timeline.rate)

    def _count_failures(self, record: Record) -> None:
        sitting, allowed = self._sitting, self._sitting.study.settings.viewers.failed_votes
        failed = failed_votes(record, sitting.session[1])
        self._failures = [
            failed_votes_alarm(seat, subject, allowed)
            for seat, subject in sitting.seats.items()
            if allowed is not None and len(failed.get(subject, ())) > allowed
        ]

    def _tally(self) -> None:
        trials = (each.trial for each in self._sitting.timeline)
        self.outcome.left = trials_left(trials, self._done | set(self.outcome.trials))


def _devices(room: Room, folder: Path) -> tuple[ToneSlider, list[Slider]]:
    """The sound card that hears the time code, and all sliders, of any kind, with it."""
    cards = [each for each in room.sliders if each.kind == "tone"]
    if not cards:
        raise MidgreyError(
            'room.toml: listening needs a sound card for the time code. Add a [[sliders]] table with kind = "tone", '
            "its `device`, its `channels` and its `timecode_channel`."
        )
    settings = next((each for each in cards if each.timecode_channel), cards[0])
    others = room.model_copy(update={"sliders": tuple(each for each in room.sliders if each is not settings)})
    card = ToneSlider(settings, room, folder)
    return card, [card, *open_sliders(others, folder)]
