"""The choices that an analysis leaves to the lab."""

from dataclasses import dataclass
from typing import get_args

from midgrey.errors import MidgreyError, suggestion
from midgrey.study import analysis_defaults as defaults

SCREENINGS = get_args(defaults.Screening)
FITS = ("linear", "logistic", "cubic")


@dataclass(frozen=True)
class Options:
    """The choices that steer an analysis.

    Counts of samples are at two a second.
    """

    screening: str = defaults.SCREENING  # on traces, bt500 is its rule for continuous votes
    failures_allowed: int | None = 1  # failed votes in a session; None skips the check
    viewers_needed: int | None = None  # in each lab; None takes Phase I's 15, or RRNR-TV's 24 for traces
    reference: str | None = None  # the hidden reference's HRC, where it has an unusual name
    reference_removal: str = defaults.REFERENCE_REMOVAL  # which of the two forms leads the results
    single_stimulus: bool | None = None  # whether each clip was rated alone; None goes by the votes' shape
    max_delay: int = defaults.MAX_DELAY  # samples between two viewers; 0 leaves the traces as they are
    opening: int = defaults.OPENING  # samples dropped from each clip
    window: int = defaults.WINDOW  # samples in a window of the rule for traces
    shift_limit: float = defaults.SHIFT_LIMIT  # that rule's share of windows off to one side
    inversion_limit: float = defaults.INVERSION_LIMIT  # and its share off to both sides
    clip_offsets: tuple[int, ...] = (20, 40, 60)  # where NTIA reads its clip scores
    equal_z: float = defaults.EQUAL_Z  # below this, the viewers call two clips equal
    crush: bool = False  # DV above the scale's top is pressed towards it
    correlation_cap: float = 0  # of the correlation rule's threshold; 0 goes by the shape of the votes
    clip_correlation: float = defaults.CLIP_CORRELATION  # P.913's limit for r1
    hrc_correlation: float = defaults.HRC_CORRELATION  # and for r2
    anchor: str | None = None  # the codec that the others are set against; None takes the oldest standard

    def __post_init__(self) -> None:
        for what, word, known in (
            ("screening", self.screening, SCREENINGS),
            ("reference removal", self.reference_removal, get_args(defaults.ReferenceRemoval)),
        ):
            if word not in known:
                raise MidgreyError(f"There is no {what} called {word!r}. {suggestion(word, known)}")
