"""A panel of modelled viewers, for demonstrations and rehearsals."""

from collections import deque
from collections.abc import Mapping, Sequence
from math import exp, log, sin
from random import Random
from typing import Any

from midgrey.devices.base import Slider
from midgrey.study.encodes import Encode, standard_of
from midgrey.study.followers import Cue
from midgrey.study.logs import Reading
from midgrey.study.methods import Method
from midgrey.study.plan import Trial
from midgrey.study.scale import TRAVEL
from midgrey.study.settings import REFERENCE, Pair
from midgrey.study.timeline import TrialTimeline
from midgrey.study.voting import Question

SAVINGS = {"mpeg2": -1.0, "h264": 0.0, "vp8": 0.0, "vp9": 0.3, "hevc": 0.35, "av1": 0.5, "vvc": 0.6}
"""The share of H.264's bits that each standard saves in the simulated viewers' eyes. The figures are made up."""
_WORST, _BEST = 20.0, 80.0  # the quality at the two ends of a source's ladder
_STEP_SECONDS = 0.2
_HAND_SECONDS = 0.8


class SimulatedPanel(Slider):
    """Simulated viewers, who stand in for a room's sliders.

    Each viewer votes the quality that a clip's codec and bit rate imply, or else the study's ranks, with a bias, a
    noise and a delay of their own.
    """

    def __init__(self, seats: Mapping[int, int], method: Method, encodes: Sequence[Encode] = ()) -> None:
        self.scales = frozenset((seat, letter) for seat in seats for letter in method.letters)
        self._seats, self._method, self._material = seats, method, method.settings.material
        self._by_rate = _qualities_by_rate(encodes)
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
        if (source, hrc) in self._by_rate:
            return self._by_rate[source, hrc]
        hardness = 1 - sources.index(source) / len(sources) if source in sources else 0.5
        return 85 - 65 * (1 - hrcs.index(hrc) / len(hrcs)) * (0.65 + 0.35 * hardness)


def _qualities_by_rate(encodes: Sequence[Encode]) -> dict[Pair, float]:
    """Quality rises evenly with the logarithm of the bit rate that H.264 would need for the same picture."""
    ladders: dict[str, dict[str, float]] = {}
    for source, hrc, codec, bitrate in encodes:
        if bitrate:
            saving = SAVINGS.get(standard_of(codec) or "", 0)
            ladders.setdefault(source, {})[hrc] = log(bitrate / (1 - saving))
    qualities = {}
    for source, ladder in ladders.items():
        low, high = min(ladder.values()), max(ladder.values())
        for hrc, step in ladder.items() if high - low > 1e-9 else ():
            qualities[source, hrc] = _WORST + (_BEST - _WORST) * (step - low) / (high - low)
    return qualities


def _on_scale(position: float) -> float:
    return min(100.0, max(0.0, position))
