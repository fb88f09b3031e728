"""SAMVIQ, after BT.1788."""

from collections.abc import Sequence
from functools import cached_property
from itertools import groupby
from string import ascii_uppercase

from midgrey.study.conditions import Condition, hrc_ranks, matrix_pairs, spanning, training_pairs
from midgrey.study.methods.base import Method
from midgrey.study.plan import Kind, Trial
from midgrey.study.seeded_random import SeededRandom
from midgrey.study.settings import REFERENCE, Pair
from midgrey.study.timeline import Clips, Segment, Voting
from midgrey.study.voting import LABELLED_REFERENCE, Question

_MOST_VERSIONS = 10
"""In one trial, the hidden reference included."""
_PLAYS_OF_EACH = 1.5
"""How often a viewer is taken to play each clip, to estimate a session's length."""


class Samviq(Method):
    """The viewer plays a source's lettered versions and its reference at will, and scores each version."""

    abbreviation = "SAMVIQ"
    title = "Subjective assessment methodology for video quality"
    summary = "play the versions of a scene at will, and score each"
    usual_clip_seconds = 10.0
    on_request = True

    def condition(self, source: str, hrc: str, turn: int) -> Condition:
        return _trial_of(source, [hrc], SeededRandom(turn))

    def conditions(self, rng: SeededRandom) -> list[Condition]:
        return [_trial_of(source, hrcs, rng) for source, hrcs in self._shares]

    def training_conditions(self, count: int) -> list[Condition]:
        """One trial, whose `count` versions span the range of quality."""
        rng = SeededRandom(self.settings.design.seed)
        first_source = list(self._by_source(training_pairs(self.settings)).items())[: bool(count)]
        most = min(count, _MOST_VERSIONS - 1)
        return [_trial_of(source, spanning(hrcs, most), rng) for source, hrcs in first_source]

    def segments(self, trial: Trial, clips: Clips) -> list[Segment]:
        reference = clips[trial.source, REFERENCE]
        labelled = [
            (LABELLED_REFERENCE, reference),
            *zip(ascii_uppercase, self.stimuli(trial, clips), strict=False),
        ]
        showings = [self.showing(label, clip, voting=Voting.OWN_SCREEN) for label, clip in labelled]
        return [*showings, self.time_to_vote(reference.format.rate)]

    def questions(self, trial: Trial) -> tuple[Question, ...]:
        versions = zip(ascii_uppercase, trial.stimuli, strict=False)
        return tuple(Question(letter, hrc, "processed") for letter, hrc in versions)

    def describe_timing(self) -> str:
        return "The viewer played each version to its end at least once, and could play and score it again."

    @cached_property
    def letters(self) -> str:
        return ascii_uppercase[: 1 + max((len(hrcs) for _, hrcs in self._shares), default=1)]

    def trial_seconds(self, clip_seconds: float, kind: Kind = "test") -> float:
        return (len(self.letters) + 1) * _PLAYS_OF_EACH * clip_seconds + self.settings.timing.vote

    @cached_property
    def _shares(self) -> list[tuple[str, list[str]]]:
        """Each trial's source and HRCs. A source with too many is dealt out to trials that each span its range."""
        shares = []
        for source, hrcs in self._by_source(matrix_pairs(self.settings)).items():
            trials = -(-len(hrcs) // (_MOST_VERSIONS - 1))
            shares += [(source, hrcs[first::trials]) for first in range(trials)]
        return shares

    def _by_source(self, pairs: Sequence[Pair]) -> dict[str, list[str]]:
        """Each source's HRCs, worst first."""
        ranks, sources = hrc_ranks(self.settings), [source for source, _ in pairs]
        processed = (pair for pair in pairs if pair[1] != REFERENCE)
        ordered = sorted(processed, key=lambda pair: (sources.index(pair[0]), ranks[pair[1]]))
        return {source: [hrc for _, hrc in own] for source, own in groupby(ordered, lambda pair: pair[0])}


def _trial_of(source: str, hrcs: Sequence[str], rng: SeededRandom) -> Condition:
    """These versions and the hidden reference, under shuffled letters."""
    return Condition(source, REFERENCE, "", tuple(rng.shuffled(dict.fromkeys([*hrcs, REFERENCE]))))
