"""Finding the viewers who contradict the panel, or who always pick one side."""

import numpy as np
import pandas as pd
from scipy import special

from midgrey.analysis import arrays
from midgrey.analysis.arrays import Array
from midgrey.analysis.choices import likelihood
from midgrey.analysis.choices.counting import by_source, contest_of
from midgrey.analysis.options import Options
from midgrey.words import counted

ONE_SIDE = 0.9  # the share of a viewer's choices
_UNLIKELY = 0.025
_FAR_BELOW, _ABOVE_CHANCE = -3, 2  # standard errors
_FEWEST_VIEWERS = 3  # of two who disagree, neither is the panel
_REJECTING = ("correlation", "p913")


def judge(choices: pd.DataFrame, labels: pd.Index, options: Options) -> tuple[pd.DataFrame, list[str]]:
    """A row a viewer, with the verdict and its figures; and a warning for each viewer who stands out.

    BT.500 has no rule for choices, so such a viewer is rejected only by the screenings that go by agreement.
    """
    viewer, won, chance = choices.viewer.to_numpy(), choices.won.to_numpy(), _chance_by_the_others(choices)

    def total(values: Array) -> Array:
        return np.bincount(viewer, values)

    votes, lean = np.bincount(viewer), 2 * chance - 1  # a pair weighs as much as the others are sure of it
    support = total(lean * (2 * won - 1))
    shortfall = arrays.ratio(support - total(lean**2), np.sqrt(total(lean**2 * (1 - lean**2))))
    follows = arrays.ratio(support, np.sqrt(total(lean**2))) > _ABOVE_CHANCE
    agreement = (1 + arrays.ratio(support, total(np.abs(lean)))) / 2
    contradicts = (shortfall < _FAR_BELOW) & ~follows & (len(labels) >= _FEWEST_VIEWERS)
    is_second = (choices.order == "SP").to_numpy()
    first, expected = (total(np.where(is_second, 1 - x, x)) / votes for x in (won, chance))
    doubts = np.select(
        [_sticks(first, expected, votes), _sticks(1 - first, 1 - expected, votes), contradicts],
        [
            "always picks the first or left clip",
            "always picks the second or right clip",
            "contradicts the panel",
        ],
        "",
    )
    rejected = (doubts != "") & (options.screening in _REJECTING) & (doubts == "").any()
    reasons, notes = [], []
    for row, label in enumerate(labels):
        figures = f"the first clip in {first[row]:.0%} of {counted(int(votes[row]), 'choice')}"
        if not np.isnan(agreement[row]):
            figures += f", and {agreement[row]:.0%} agreement with the others"
        verdict = "Rejected" if rejected[row] else "Kept"
        reasons.append(f"{verdict}: {doubts[row]} ({figures})." if doubts[row] else f"Kept: chose {figures}.")
        if doubts[row] and not rejected[row]:
            notes.append(
                f"Viewer {label} {doubts[row]} ({figures}), and still counts. The correlation screening leaves "
                "such viewers out."
            )
    columns = {"rejected": rejected, "reason": reasons, "votes": votes, "agreement": agreement}
    return pd.DataFrame({**columns, "first_side": first, "doubt": doubts}, labels), notes


def _chance_by_the_others(choices: pd.DataFrame) -> Array:
    """For each choice, the chance that `hrc` wins, on the JOD scale of all the other viewers."""
    chance = np.empty(len(choices))
    for _, own in by_source(choices):
        contest = contest_of(own)
        wins, losses = (votes.sum(axis=0) - votes.toarray() for votes in (contest.wins, contest.losses))
        scores = likelihood.scale(contest.pairs, wins, losses, "jod")
        viewer = np.unique(own.viewer, return_inverse=True)[1]
        lead = scores[viewer, contest.sides[:, 0]] - scores[viewer, contest.sides[:, 1]]
        chance[own.index] = special.ndtr(lead.round(6) / likelihood.JOD_SPREAD)
    return chance


def _sticks(share: Array, expected: Array, votes: Array) -> Array:
    """Who picks a side nearly always, where the clips on that side do not explain it.

    Some files list the winner first, so a side that most viewers pick is no fault either.
    """
    usual = np.maximum(expected, np.median(share))
    by_luck = special.bdtrc(np.floor(share * votes + arrays.TINY) - 1, votes, usual)
    return np.asarray((share >= ONE_SIDE) & (by_luck < _UNLIKELY))
