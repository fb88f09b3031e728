"""DCR after P.910, which BT.500 calls DSIS."""

from dataclasses import replace

from midgrey.study.conditions import Condition
from midgrey.study.methods.two_clips import TwoClips
from midgrey.study.scale import Scale

_SCALES = {
    5: Scale(1, 5, step=1, labels="impairment"),
    11: Scale(0, 10, step=1, labels="impairment11"),
    0: Scale(labels="impairment"),
}


class Dcr(TwoClips):
    """The source comes first, or on the left, and the processed clip's impairment is graded.

    One showing of the two is DSIS I, and two showings are DSIS II.
    """

    abbreviation = "DCR"
    title = "Degradation category rating"
    summary = "see the source and then the clip, and grade the impairment"

    @property
    def scale(self) -> Scale:
        return replace(self.chosen_scale(_SCALES), sides=self.side_by_side)

    def condition(self, source: str, hrc: str, turn: int) -> Condition:
        return Condition.after_source(source, hrc)
