"""Forced choices as pwcmp and most scripts save them: both conditions, and which of them was chosen."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from midgrey.analysis.arrays import Array
from midgrey.tables import values
from midgrey.tables.grids import Grid

_SIDES = (("1", "2"), ("a", "b"), ("left", "right"), ("first", "second"))
_ANSWER = re.compile(
    r"select(ed|ion)|choice|chosen|winner|prefer(red|ence)|answer|response"
    r"|(is)?(?P<side>[ab12]|left|right|first|second)(is)?(selected|chosen|preferred|better|wins|won)"
)
_ABOUT_ANSWER = re.compile(r"time|score|rating|vote|user|viewer|subj|obs")
_TIES = ("tie", "same", "equal", "draw")


@dataclass(frozen=True)
class Sides:
    """The columns that describe each of the two conditions, and the column that says which was chosen."""

    first: list[int]
    second: list[int]
    answer: int


def sides_of(headings: Sequence[str]) -> Sides | None:
    """The columns of headings such as condition_A, condition_B and selected, or None."""
    words = {values.loose(heading): column for column, heading in enumerate(headings)}
    answer = next((column for word, column in words.items() if _ANSWER.fullmatch(word)), None)
    if answer is None:
        return None
    for one, other in _SIDES:
        twins = [
            (column, words[twin])
            for word, column in words.items()
            for twin in (word.removesuffix(one) + other, other + word.removeprefix(one))
            if (word.endswith(one) or word.startswith(one)) and twin in words
            if column != answer and not _ABOUT_ANSWER.search(word)
        ]
        if twins := list(dict.fromkeys(twins)):
            return Sides([first for first, _ in twins], [second for _, second in twins], answer)
    return None


def conditions(body: Grid, columns: Sequence[int]) -> list[str]:
    """One side's condition in each row. A type and a level become one name, such as JPEG_4."""
    return ["_".join(filter(None, parts)) for parts in zip(*map(body.texts, columns), strict=True)]


def first_won(body: Grid, sides: Sides, heading: str) -> tuple[Array, str]:
    """1 where the first condition won, 0 where it lost and a half for a tie; and what was guessed, if anything."""
    answers = [re.sub(r"\.0+$", "", text.casefold()) for text in body.texts(sides.answer)]
    match = _ANSWER.fullmatch(values.loose(heading))
    guess = ""
    meanings = dict.fromkeys(_TIES, 0.5)
    if match and match["side"]:
        is_first = any(match["side"] == one for one, _ in _SIDES)
        said = body.parsed(sides.answer, values.yes_no)
        return np.array([np.nan if yes is None else float(yes == is_first) for yes in said]), ""
    for one, other in _SIDES:
        meanings |= {one: 1, other: 0}
    if "0" in answers:
        meanings |= {"0": 0.5} if "2" in answers else {"0": 1, "1": 0}
        guess = (
            "0 was taken as a tie"
            if "2" in answers
            else "0 was taken as the first condition, 1 as the second"
        )
    scores = np.full(len(body), np.nan)
    pairs = zip(answers, conditions(body, sides.first), conditions(body, sides.second), strict=True)
    named = [{first.casefold(): 1.0, second.casefold(): 0.0}.get(answer) for answer, first, second in pairs]
    if all(score is not None or values.is_missing(text) for score, text in zip(named, answers, strict=True)):
        return np.array(named, float), ""
    for row, answer in enumerate(answers):
        score = meanings.get(answer, named[row])
        if score is None and not values.is_missing(answer):
            raise body.fault(
                row, sides.answer, f"{values.quoted(answer)} is neither of the two conditions. Write 1 or 2."
            )
        scores[row] = np.nan if score is None else score
    return scores, guess
