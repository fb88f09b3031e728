"""DSCQS, after the VQEG Phase I subjective test plan (2.1 and 2.2)."""

from midgrey.study.conditions import Condition, balanced_turns
from midgrey.study.methods.base import Method
from midgrey.study.plan import Trial
from midgrey.study.seeded_random import SeededRandom
from midgrey.study.timeline import Clips, Segment, Voting
from midgrey.study.voting import Question


class Dscqs(Method):
    """The double-stimulus continuous quality scale method.

    The source and the processed clip are shown twice, as A and B in a hidden order, and both are marked.
    """

    abbreviation = "DSCQS"
    title = "Double-stimulus continuous quality scale"
    summary = "see each clip beside its source, then mark both"
    measure = "difference"

    def condition(self, source: str, hrc: str, turn: int) -> Condition:
        return Condition.pair(source, hrc, turn)

    def conditions(self, rng: SeededRandom) -> list[Condition]:
        return [self.condition(*pair, turn) for pair, turn in balanced_turns(self.settings).items()]

    def segments(self, trial: Trial, clips: Clips) -> list[Segment]:
        a, b = self.stimuli(trial, clips)
        rate = a.format.rate
        return [
            self.gap("A", rate, f"{trial.number}\nA"),
            self.showing("A", a),
            self.gap("B", rate, "B"),
            self.showing("B", b),
            self.gap("A*", rate, "A*"),
            self.showing("A*", a, voting=Voting.SLIDERS),
            self.gap("B*", rate, "B*", Voting.SLIDERS),
            self.showing("B*", b, voting=Voting.OWN_SCREEN),
            self.time_to_vote(rate),
        ]

    def questions(self, trial: Trial) -> tuple[Question, ...]:
        if trial.order == "SP":
            return Question("A", trial.hrc, "source"), Question("B", trial.hrc, "processed")
        return Question("A", trial.hrc, "processed"), Question("B", trial.hrc, "source")
