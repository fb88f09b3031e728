"""SDSCE, after BT.500."""

from midgrey.errors import MidgreyError
from midgrey.study.conditions import Condition
from midgrey.study.methods.sscqe import Sscqe
from midgrey.study.scale import Scale
from midgrey.study.settings import Settings


class Sdsce(Sscqe):
    """SSCQE with the source on the left of each clip. The slider follows the clip's fidelity to it."""

    abbreviation = "SDSCE"
    title = "Simultaneous double stimulus for continuous evaluation"
    summary = "move a slider while a programme plays beside its source"
    design_choices = ("side_by_side",)

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        if not self.side_by_side:
            raise MidgreyError(
                "design.side_by_side: SDSCE needs it. Turn it on, or choose the preset sscqe.",
                "design.side_by_side",
            )

    @property
    def scale(self) -> Scale:
        return self.chosen_scale({0: Scale(labels="fidelity")})

    def condition(self, source: str, hrc: str, turn: int) -> Condition:
        return Condition.after_source(source, hrc)

    def describe_timing(self) -> str:
        return f"The source and the clip are shown {self.describe_layout()}. {super().describe_timing()}"
