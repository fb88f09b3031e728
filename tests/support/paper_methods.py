"""A method for each kind of scale and question that a booklet must carry."""

from midgrey.study.conditions import Condition
from midgrey.study.methods import METHODS, Method
from midgrey.study.methods.dscqs import Dscqs
from midgrey.study.scale import Scale
from midgrey.study.settings import REFERENCE
from midgrey.study.voting import Question
from support.booklets import paper_study, play


class Graded(Method):
    abbreviation = title = summary = "Graded"
    scale = Scale(1, 5, step=1)

    def segments(self, trial, clips):
        shown = self.stimuli(trial, clips)
        return [*(self.showing("clip", clip) for clip in shown), self.time_to_vote(shown[0].format.rate)]


class Nine(Graded):
    scale = Scale(1, 9, step=1, labelled=(9, 7, 5, 3, 1))


class Eleven(Graded):
    scale = Scale(0, 10, step=1, labels="impairment11")


class Line(Graded):
    scale = Scale(1, 5, labels="impairment")


class Compared(Graded):
    """The second clip is rated against the first."""

    measure = "comparison"
    scale = Scale(-3, 3, step=1, labels="comparison")

    def condition(self, source, hrc, turn):
        return Condition.pair(source, hrc, turn)

    def conditions(self, rng):
        return Dscqs.conditions(self, rng)

    def questions(self, trial):
        return (Question("A", trial.hrc, "processed", REFERENCE, mirrored=trial.order == "PS"),)


class Chosen(Compared):
    scale = Scale(0, 1, step=1, labels="choice")


class ComparedOnLine(Compared):
    scale = Scale(-3, 3, labels="comparison")


class BothGraded(Dscqs):
    scale = Scale(1, 5, step=1)


class ScreenOnly(Graded):
    allows_paper = False


def study_by(method, folder, monkeypatch, top=""):
    """A paper study by this method, in which subject 7 has sat session 2."""
    monkeypatch.setitem(METHODS, "toy", method)
    (folder / "words.txt").write_text("Watch, then answer.")
    study = paper_study(folder, top=f'method = "toy"\ninstructions = "words.txt"\n{top}')
    play(study, 2, 2)
    return study
