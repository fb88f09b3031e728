"""CCR, after P.910."""

from dataclasses import replace

from midgrey.study.conditions import Condition, balanced_turns
from midgrey.study.methods.two_clips import TwoClips
from midgrey.study.plan import Trial
from midgrey.study.scale import Scale
from midgrey.study.seeded_random import SeededRandom
from midgrey.study.settings import REFERENCE
from midgrey.study.voting import Question

_SCALES = {7: Scale(-3, 3, step=1, labels="comparison"), 0: Scale(-3, 3, labels="comparison")}


class Ccr(TwoClips):
    """The source and the processed clip come in a hidden order, and the second is rated against the first.

    What is stored is the processed clip against its source, whichever came first.
    """

    abbreviation = "CCR"
    title = "Comparison category rating"
    summary = "see a clip and its source in either order, and say how they compare"
    measure = "comparison"
    counterbalanced = True

    @property
    def scale(self) -> Scale:
        return replace(self.chosen_scale(_SCALES), sides=self.side_by_side)

    def condition(self, source: str, hrc: str, turn: int) -> Condition:
        return Condition.pair(source, hrc, turn)

    def conditions(self, rng: SeededRandom) -> list[Condition]:
        return [self.condition(*pair, turn) for pair, turn in balanced_turns(self.settings).items()]

    def questions(self, trial: Trial) -> tuple[Question, ...]:
        return (Question("A", trial.hrc, "processed", REFERENCE, mirrored=trial.order == "PS"),)
