"""The choices that an analysis leaves to the lab."""

from dataclasses import dataclass

from midgrey.errors import MidgreyError, suggestion

SCREENINGS = ("bt500", "correlation", "none")
FITS = ("linear", "logistic")


@dataclass(frozen=True)
class Options:
    """The choices that steer an analysis.

    Counts of samples are at two a second.
    """

    screening: str = "bt500"  # on traces, BT.500 means its rule for continuous votes
    failures_allowed: int | None = 1  # failed votes in a session; None skips the check
    viewers_needed: int | None = None  # in each lab; None takes Phase I's 15, or RRNR-TV's 24 for traces
    reference: str | None = None  # the hidden reference's HRC, where it has an unusual name
    reference_removal: str = "difference"  # or hrr: which of the two forms leads the results
    single_stimulus: bool = False  # each clip was rated alone, where the votes' shape does not show it
    max_delay: int = 5  # samples between two viewers; 0 leaves the traces as they are
    opening: int = 20  # samples dropped from each clip
    window: int = 20  # samples in a window of the rule for traces
    shift_limit: float = 0.2  # that rule's share of windows off to one side
    inversion_limit: float = 0.1  # and its share off to both sides
    clip_offsets: tuple[int, ...] = (20, 40, 60)  # where NTIA reads its clip scores
    equal_z: float = 1.6  # below this, the viewers call two clips equal

    def __post_init__(self) -> None:
        for what, word, known in (
            ("screening", self.screening, SCREENINGS),
            ("reference removal", self.reference_removal, ("difference", "hrr")),
        ):
            if word not in known:
                raise MidgreyError(f"There is no {what} called {word!r}. {suggestion(word, known)}")
