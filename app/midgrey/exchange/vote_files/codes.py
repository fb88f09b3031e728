"""Numbers that may not be what they seem: codes for "not rated", and the grades of a comparison."""

from dataclasses import replace

import numpy as np
import pandas as pd

from midgrey.analysis.arrays import Array
from midgrey.exchange.vote_files import cells
from midgrey.exchange.vote_files.account import guess
from midgrey.exchange.vote_files.cells import VoteFile
from midgrey.study.scale import Scale
from midgrey.words import counted

_FAR_CODES = (-9999, -999, -99, -9, 99, 999, 9999)
_COMPARISON = Scale(-3, 3)


def without_guessed_codes(file: VoteFile, scale: Scale | None) -> VoteFile:
    """Take out a code that plainly stands for "not rated", and ask about a 0 that may.

    A code that stands only once may be a slip, and is left to the check of the scale.
    """
    scores, scale = file.votes.score.to_numpy(), scale or file.scale
    if "against" in file.votes or ("shown" in file.votes and (file.votes.shown == "difference").any()):
        return file
    guesses = list(file.guesses)
    for code in (*_FAR_CODES, -1):
        is_on_scale = scale is not None and scale.bottom <= code <= scale.top
        count = int((scores == code).sum())
        if (
            count > 1
            and not is_on_scale
            and _is_apart(code, count, scores[(scores != code) & ~np.isnan(scores)])
        ):
            scores = np.where(scores == code, np.nan, scores)
            what = f"{code} was taken to mean not rated, in {counted(count, 'cell')}"
            guesses.append(guess(str(file.path), what, "--missing none"))
    if scale is None and _zero_is_doubtful(scores):
        what = (
            f"0 was counted as a vote, in {counted(int((scores == 0).sum()), 'cell')}, but may mean not rated"
        )
        guesses.append(guess(str(file.path), what, "--missing 0"))
    return replace(file, votes=file.votes.assign(score=scores), guesses=guesses)


def _is_apart(code: int, count: int, votes: Array) -> bool:
    """Whether a value lies apart from the votes, as a code does, and is not the tail of their spread."""
    votes = votes[~np.isin(votes, [each for each in _FAR_CODES if abs(each) > 100])]
    if not len(votes):
        return False
    if code == -1:
        is_spike = votes.max() > 10 and count >= 3 * np.sum((votes >= 0) & (votes <= 1)) / 2
        is_sparse = votes.max() > 10 and 10 * count >= len(votes)
        return bool(votes.min() >= 1 or (votes.min() >= 0 and (is_spike or is_sparse)))
    return bool(abs(code) > 5 * np.abs(votes).max() or (code < 0 and votes.min() >= 0))


def _zero_is_doubtful(scores: Array) -> bool:
    zeros, votes = np.sum(scores == 0), scores[scores > 0]
    if not zeros or not len(votes) or (scores < 0).any() or votes.max() <= 1:
        return False
    if votes.max() <= 9:  # the scales of five, seven and nine grades begin at 1
        return bool(votes.min() >= 1)
    return bool(10 * zeros >= len(votes) and zeros > 2 * np.sum(votes <= votes.max() / 10))


def comparison_scale(votes: pd.DataFrame) -> Scale | None:
    """-3 to 3, where unnamed votes are the whole grades of a comparison, and not differences."""
    scores = votes.score.dropna().to_numpy()
    if not len(scores) or (votes.shown != "score").any() or np.abs(scores).max() > _COMPARISON.top:
        return None
    if (votes.against != "").any():
        return _COMPARISON if scores.min() < 0 else None
    is_two_sided = scores.min() <= -2 and np.mean(scores < 0) >= 0.15
    return _COMPARISON if is_two_sided and not (scores % 1).any() else None


def without_given_codes(file: VoteFile, codes: tuple[str, ...]) -> VoteFile:
    scores = cells.without_codes(file.votes.score.to_numpy(float), codes)
    return replace(file, votes=file.votes.assign(score=scores))
