"""Each pair's verdict, as a mark for its cell in the matrix."""

from midgrey.console.kit.study_model import Mark
from midgrey.console.kit.theme import Tone
from midgrey.study.folder import Study
from midgrey.study.settings import REFERENCE, Pair
from midgrey.tasks.material.measuring import Survey, kept_alignments

OUTCOMES: dict[str, tuple[str, Tone]] = {
    "pass": ("Aligned", "good"),
    "fail": ("Misaligned", "bad"),
    "unknown": ("Uncertain", "warning"),
}


def marks_of(survey: Survey) -> dict[Pair, Mark]:
    marks = {
        pair: Mark("Cannot align", "bad", fault)
        for pair, fault in survey.faults.items()
        if pair[1] != REFERENCE
    }
    for pair, verdict in survey.verdicts.items():
        marks[pair] = Mark(*OUTCOMES[verdict.outcome], "\n".join(verdict.reasons) or "Within every limit")
    return marks


def kept_marks(study: Study) -> dict[Pair, Mark]:
    """The marks of the pairs that were aligned earlier.

    It reads the cache, so it belongs in a job.
    """
    return marks_of(kept_alignments(study))
