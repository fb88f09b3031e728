"""One sitting of a listener: its devices, the trials that it hears, and what the operator is told."""

from bisect import bisect_right
from contextlib import ExitStack
from dataclasses import replace
from math import inf
from pathlib import Path

from midgrey import clock
from midgrey.errors import MidgreyError
from midgrey.presenter.live import SeatState, State
from midgrey.record import write
from midgrey.record.file import writing
from midgrey.sliders.base import Follower, Slider
from midgrey.sliders.devices import open_sliders
from midgrey.sliders.sound_out import SoundOut
from midgrey.sliders.tone import ToneSlider
from midgrey.sound.placing import Placer
from midgrey.sound.survey import code_faults
from midgrey.sound.takes import Takes
from midgrey.study.logs import Reading
from midgrey.study.monitors import current_verifications
from midgrey.study.room import Room
from midgrey.study.voting import VOTING
from midgrey.tasks.tape_votes import Ballot, Outcome, TapeRun, trial_list, trials_left, voting_seats
from midgrey.tasks.tapes import Sitting, tape_name

_STOPPED = 1.0  # seconds without time code, after which the operator is told
_STILL = 60.0  # seconds, after which a slider that should be moving is reported


class Ear:
    def __init__(self, sitting: Sitting, room: Room, done: frozenset[int]) -> None:
        self._sitting, self._room, self._done = sitting, room, done
        self._card, self._sliders = _devices(room, sitting.study.folder)
        method = sitting.study.settings.method
        seats = voting_seats(
            method, sitting.seats, {scale for each in self._sliders for scale in each.scales}
        )
        if bare := sorted(
            set(sitting.seats) - set(seats) - set(() if VOTING[method].continuous else room.paper)
        ):
            raise MidgreyError(
                f"Seat {bare[0]} has no slider, and there are no scales on screen while Midgrey only listens. "
                "Give it one with `midgrey sliders`."
            )
        self.outcome = Outcome(sitting.group, sitting.session[1])
        self._ballot = Ballot(VOTING[method], seats, self.outcome)
        self._takes, self._placer = Takes(), Placer(sitting.timeline, sitting.tape)
        self._unstored: list[Reading] = []
        self._moved: dict[int, float] = {}
        self._alarms: set[str] = set()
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
            self._run = TapeRun(record, self._sitting, self._ballot, details)
        self._began = clock.now()

    def hear(self, last: bool = False) -> None:
        until = inf if last else self._card.seconds - self.lag
        readings = [reading for each in self._sliders for reading in each.poll(clock.now())]
        self._ballot.log.extend(readings)
        self._unstored += readings
        self._moved |= {reading.seat: reading.time for reading in readings if reading.moved}
        self._takes.feed(self._card.words())
        played = list(self._placer.played(self._takes, until))
        self.alarms = [alarm for each in self._followers for alarm in each.alarms()]
        news = [alarm for alarm in self.alarms if alarm not in self._alarms]
        self._alarms = set(self.alarms)
        if played or news or last:
            with writing(self._sitting.study.folder) as record:
                write.add_readings(record, self._run.id, self._unstored)
                for alarm in news:
                    write.add_event(record, self._run.id, "alarm", alarm)
                for each in played:
                    self._run.store(record, each, self._card.ties)
            self._unstored.clear()
            self._tally()

    def finish(self) -> None:
        self._followers = []
        self.hear(last=True)
        ours = [take for take in self._takes if self._placer.accepts(take)]
        self.outcome.warnings += [
            *code_faults(ours),
            *dict.fromkeys(filter(None, map(self._sitting.complaint, self._takes))),
        ]

    def state(self, before: State) -> State:
        timeline, tape, now = self._sitting.timeline, self._sitting.tape, clock.now()
        take = (
            self._takes[-1] if self._takes and self._card.seconds - self._takes[-1].ended < _STOPPED else None
        )
        seats = [self._seat(seat, subject, now) for seat, subject in self._sitting.seats.items()]
        state = replace(before, stage="waiting", trials=len(timeline), seats=seats, alarms=list(self.alarms))
        if take is None:
            cue = next((each for each in timeline if each.trial.number in self.outcome.left), timeline[0])
            where = (
                f"from before {tape.label(cue.first_frame)}"
                if self._done or self.outcome.trials
                else "from its start"
            )
            return replace(
                state, message=f"Waiting for time code. Play {tape_name(self._sitting.session)} {where}."
            )
        if complaint := self._sitting.complaint(take):
            return replace(state, message="No vote is being taken.", alarms=[*state.alarms, complaint])
        frame, frames = self._placer.position(take), timeline[-1].first_frame + timeline[-1].frames
        if frame < 0:
            self._began = now
            return replace(state, message="The leader is playing.")
        passage = timeline[bisect_right(timeline, frame, key=lambda each: each.first_frame) - 1]
        due = frame - (self.lag + _STOPPED) * passage.rate
        missed = [
            p for p in timeline if p.trial.number in self.outcome.left and p.first_frame + p.frames < due
        ]
        if missed:
            state.alarms.append(
                f"Not heard whole: {trial_list([each.trial.number for each in missed])}. To take the votes, "
                f"wind back to before {tape.label(missed[0].first_frame)}."
            )
        if self._ballot.voting.continuous:
            state.alarms.extend(
                f"Seat {s.seat} has not moved for over a minute." for s in seats if s.still_seconds > _STILL
            )
        trial = passage.trial
        return replace(
            state,
            stage="playing",
            message=f"Trial {trial.number} of {len(timeline)}",
            progress=min(1, frame / frames),
            trial=trial.number,
            seconds_left=max(0, float((frames - frame) / passage.rate)),
            on_screen=f"{trial.kind}, source {trial.source}, HRC {trial.hrc}",
        )

    def _seat(self, seat: int, subject: int, now: float) -> SeatState:
        if seat not in self._ballot.seats:
            return SeatState(seat, subject, "paper")
        is_lost = any(
            (seat, scale) in each.lost() for each in self._sliders for scale in self._ballot.voting.scales
        )
        a, b = (self._ballot.log.position(seat, scale, now) for scale in "AB")
        still = now - max(self._began, self._moved.get(seat, -inf))
        return SeatState(
            seat,
            subject,
            "no signal" if is_lost else "voted" if seat in self._moved else "not yet",
            a,
            b,
            still,
        )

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
