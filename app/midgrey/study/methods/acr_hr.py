"""ACR with a hidden reference, after P.910."""

from midgrey.errors import MidgreyError
from midgrey.study.languages import Words
from midgrey.study.methods.acr import Acr
from midgrey.study.settings import Settings


class AcrHr(Acr):
    """ACR in which each source comes once among its clips, unannounced."""

    abbreviation = "ACR-HR"
    title = "Absolute category rating with hidden reference"
    summary = "grade each clip, with the sources hidden among them"

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        if not settings.design.hidden_reference:
            raise MidgreyError(
                "design.hidden_reference: ACR-HR needs it. Turn it on, or choose the preset acr.",
                "design.hidden_reference",
            )

    def instructions(self, words: Words) -> str | None:
        """Those of ACR, which do not give the reference away."""
        return words.instructions["acr"]
