"""A panel of modelled viewers, for demonstrations and rehearsals."""

from collections import deque
from collections.abc import Mapping
from math import exp, sin
from random import Random
from typing import Any

from midgrey.devices.base import Slider
from midgrey.study.followers import Cue
from midgrey.study.logs import Reading
from midgrey.study.methods import Method
from midgrey.study.plan import Trial
from midgrey.study.scale import TRAVEL
from midgrey.study.settings import REFERENCE
from midgrey.study.timeline import TrialTimeline
from midgrey.study.voting import Question

_STEP_SECONDS = 0.2
_HAND_SECONDS = 0.8


class SimulatedPanel(Slider):
    """Simulated viewers, who stand in for a room's sliders.

    Each viewer votes the quality that the study's ranks imply, with a bias, a noise and a delay of their own.
    """

    def __init__(self, seats: Mapping[int, int], method: Method) -> None:
        self.scales = frozenset((seat, letter) for seat in seats for letter in method.letters)
        self._seats, self._method, self._material = seats, method, method.settings.material
        self._positions = dict.fromkeys(seats, 50.0)
        self._coming: deque[Reading] = deque()

    def cue(self, cue: Cue) -> None:
        if not cue.trial_timeline or cue.segment is not cue.trial_timeline.segments[-1]:
            return
        move = self._follow if self._method.continuous else self._vote
        readings = (reading for seat in self._seats for reading in move(seat, cue.trial_timeline, cue.time))
        self._coming = deque(sorted(readings, key=lambda reading: reading.time))

    def poll(self, now: float) -> list[Reading]:
        readings = []
        while self._coming and self._coming[0].time <= now:
            readings.append(reading := self._coming.popleft())
            self._positions[reading.seat] = reading.position or 0.0
        return readings

    def describe(self) -> dict[str, Any]:
        return {"kind": "simulated"}

    def _vote(self, seat: int, trial_timeline: TrialTimeline, time: float) -> list[Reading]:
        trial = trial_timeline.trial
        return [
            Reading(time, seat, each.letter, _on_scale(self._answer(seat, trial, each)), moved=True)
            for each in self._method.questions(trial)
        ]

    def _answer(self, seat: int, trial: Trial, question: Question) -> float:
        opinion = self._opinion(seat, trial, REFERENCE if question.shown == "source" else question.hrc)
        if question.against is None:
            return opinion
        lead = (opinion - self._opinion(seat, trial, question.against)) / 2
        return TRAVEL / 2 + (-lead if question.mirrored else lead)

    def _follow(self, seat: int, trial_timeline: TrialTimeline, start: float) -> list[Reading]:
        trial, position = trial_timeline.trial, self._positions[seat]
        opinion, delay = (
            self._opinion(seat, trial, trial.hrc),
            Random(f"delay {self._seats[seat]}").uniform(0.3, 1.3),
        )
        # Quality swings with the scene, the more so the worse it is coded.
        swing, phase = (90 - self._quality(trial.source, trial.hrc)) / 5, Random(trial.source).uniform(0, 6)
        readings = []
        for step in range(round(trial_timeline.seconds / _STEP_SECONDS) + 1):
            if (seen := step * _STEP_SECONDS - delay) > 0:
                target = opinion + swing * sin(seen / 2 + phase)
                position += (target - position) * (1 - exp(-_STEP_SECONDS / _HAND_SECONDS))
            readings.append(Reading(start + step * _STEP_SECONDS, seat, "A", _on_scale(position), moved=True))
        return readings

    def _opinion(self, seat: int, trial: Trial, hrc: str) -> float:
        viewer = Random(f"viewer {self._seats[seat]}")
        bias, spread = viewer.gauss(0, 4), viewer.uniform(2.5, 6)
        noise = Random(f"{self._seats[seat]} {trial.session} {trial.number} {hrc}").gauss(0, spread)
        return self._quality(trial.source, hrc) + bias + noise

    def _quality(self, source: str, hrc: str) -> float:
        sources, hrcs = self._material.sources, self._material.hrcs
        if hrc == REFERENCE:
            return 85.0
        hardness = 1 - sources.index(source) / len(sources) if source in sources else 0.5
        return 85 - 65 * (1 - hrcs.index(hrc) / len(hrcs)) * (0.65 + 0.35 * hardness)


def _on_scale(position: float) -> float:
    return min(100.0, max(0.0, position))
