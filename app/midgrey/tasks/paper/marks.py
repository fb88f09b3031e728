"""From a mark as it stands on the page to the vote that is stored, and back."""

from collections.abc import Iterable

from midgrey.exchange.mark_files import Mark
from midgrey.study.methods import Method
from midgrey.study.plan import Trial
from midgrey.study.scale import Scale
from midgrey.study.voting import Question, Vote

NO_MARK = "-"


def votes_of(method: Method, trial: Trial, marks: Iterable[Mark]) -> dict[str, Vote]:
    """The vote on each of a trial's questions, by letter. One with no mark is a missing vote."""
    scale = method.scale
    # A line is 100 mm long, so its millimetres are a position already.
    positions = {
        mark.letter: scale.position_of(scale.category_numbered(mark.value))
        if scale.categories
        else mark.value
        for mark in marks
        if mark.value is not None
    }
    return {vote.question.letter: vote for vote in method.votes_at(trial, positions)}


def as_marked(scale: Scale, question: Question, score: float) -> float:
    """The grade or the millimetres on the page that a stored score stands for."""
    answer = scale.bottom + scale.top - score if question.mirrored else score
    return scale.number_of(answer) if scale.categories else scale.position_of(answer)


def what_to_type(scale: Scale) -> str:
    """What an operator types for a mark on this scale."""
    if scale.categories:
        return f"the number in the ticked box ({'1 or 2' if scale.is_choice else scale})"
    return "millimetres from the bottom of the scale"


def why_no_paper(method: Method) -> str:
    """Why a method whose `allows_paper` is false cannot use booklets, and what to do."""
    if method.continuous:
        return (
            f"{method.abbreviation} follows a slider all the time, so it cannot be voted on paper. "
            "Give each seat a slider, or let it vote on screen."
        )
    return f"{method.abbreviation} cannot be voted on paper. Let each viewer vote on screen."
