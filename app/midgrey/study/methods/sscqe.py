"""SSCQE, after the VQEG RRNR-TV test plan and NTIA's paper on HDTV."""

from dataclasses import replace

from midgrey.study.methods.base import Method
from midgrey.study.plan import Trial
from midgrey.study.settings import REFERENCE
from midgrey.study.timeline import Clips, Segment, Voting
from midgrey.study.voting import Question


class Sscqe(Method):
    """The single-stimulus continuous quality evaluation method.

    Clips follow one another as a programme, and a slider is read twice a second.
    """

    abbreviation = "SSCQE"
    title = "Single-stimulus continuous quality evaluation"
    summary = "move a slider all through a programme"
    continuous = True
    usual_clip_seconds = 60.0

    def segments(self, trial: Trial, clips: Clips) -> list[Segment]:
        clips_shown = self.stimuli(trial, clips)
        whole = self.showing("clip", *clips_shown, voting=Voting.SLIDERS)
        if trial.kind != "stabilization":
            return [whole]
        most = max(1, round(self.settings.timing.stabilization * clips_shown[0].format.rate))
        return [replace(whole, frames=min(whole.frames, most))]

    def questions(self, trial: Trial) -> tuple[Question, ...]:
        return (Question("A", trial.hrc, "source" if trial.hrc == REFERENCE else "processed"),)

    def describe_timing(self) -> str:
        return "Clips follow with no gap, and each slider is sampled twice a second."
