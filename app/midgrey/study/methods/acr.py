"""ACR, after P.910."""

from midgrey.study.methods.base import Method
from midgrey.study.plan import Trial
from midgrey.study.scale import Scale
from midgrey.study.timeline import Clips, Segment, Voting

_ODD_GRADES = (9, 7, 5, 3, 1)
_SCALES = {
    5: Scale(1, 5, step=1),
    9: Scale(1, 9, step=1, labelled=_ODD_GRADES),
    11: Scale(0, 10, step=1, labelled=_ODD_GRADES),
    0: Scale(),
}


class Acr(Method):
    """Each clip is shown once, alone, and is given one grade of quality."""

    abbreviation = "ACR"
    title = "Absolute category rating"
    summary = "see each clip once, then give it a grade"
    usual_clip_seconds = 10.0

    @property
    def scale(self) -> Scale:
        return self.chosen_scale(_SCALES)

    def segments(self, trial: Trial, clips: Clips) -> list[Segment]:
        (clip,) = self.stimuli(trial, clips)
        rate = clip.format.rate
        return [
            self.gap("clip", rate, str(trial.number)),
            self.showing("clip", clip, voting=Voting.SLIDERS),
            self.time_to_vote(rate, until_confirmed=True),
        ]
