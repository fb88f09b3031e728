"""What the methods share that show two clips for one vote."""

from dataclasses import replace
from typing import ClassVar

from midgrey.study.languages import Words
from midgrey.study.methods.base import Method
from midgrey.study.plan import Trial
from midgrey.study.timeline import Clips, Segment, Voting


class TwoClips(Method):
    """Two clips are shown in turn or side by side, once or twice, and then there is one vote."""

    usual_clip_seconds = 10.0
    design_choices: ClassVar[tuple[str, ...]] = ("side_by_side", "showings")

    def segments(self, trial: Trial, clips: Clips) -> list[Segment]:
        a, b = self.stimuli(trial, clips)
        rate = a.format.rate
        shown = {"A and B": (a, b)} if self.side_by_side else {"A": (a,), "B": (b,)}
        between = round(self._seconds_between * rate)
        segments = []
        for again in ("", "*")[: self.settings.design.showings]:
            for name, together in shown.items():
                caption = "" if self.side_by_side else name + again
                segments += [
                    Segment(name + again, between, caption=caption),
                    self.showing(name + again, *together),
                ]
        first, *middle, last = segments
        return [
            self.gap(first.label, rate, f"{trial.number}\n{first.caption}".strip()),
            *middle,
            replace(last, voting=Voting.SLIDERS),
            self.time_to_vote(rate, until_confirmed=True),
        ]

    def instructions(self, words: Words) -> str | None:
        text = super().instructions(words)
        if text is None or self.settings.design.showings == 1:
            return text
        opening, showing, voting = text.split("\n\n")
        return "\n\n".join((opening, showing, words.shown_twice, voting))

    def describe_timing(self) -> str:
        timing, is_twice = self.settings.timing, self.settings.design.showings == 2
        between = f", {self._seconds_between:g} s between clips" if is_twice or not self.side_by_side else ""
        return (
            f"The two clips are shown {'twice' if is_twice else 'once'}, {self.describe_layout()}. "
            f"{timing.gap:g} s of grey before a trial{between}, and {timing.vote:g} s to vote."
        )

    @property
    def _seconds_between(self) -> float:
        timing = self.settings.timing
        return timing.gap if timing.between is None else timing.between
