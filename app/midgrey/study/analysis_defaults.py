"""The usual choices of an analysis, for study.toml, the commands and `midgrey.api` alike."""

from typing import Final, Literal

Screening = Literal["bt500", "correlation", "p913", "none"]
ReferenceRemoval = Literal["difference", "hrr"]

SCREENING: Final = "bt500"
REFERENCE_REMOVAL: Final = "difference"
FIT: Final = "linear"
MAX_DELAY, OPENING, WINDOW = 5, 20, 20  # samples, at two a second
SHIFT_LIMIT, INVERSION_LIMIT = 0.2, 0.1
EQUAL_Z = 1.6
CLIP_CORRELATION, HRC_CORRELATION = 0.75, 0.8
