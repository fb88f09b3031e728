"""The one long table of votes that every analysis starts from."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from midgrey.analysis.arrays import Array
from midgrey.analysis.comparisons import are_comparisons, infer_comparison_scale, is_forced_choice
from midgrey.analysis.scale import infer_scale, on_scale
from midgrey.errors import MidgreyError
from midgrey.study.scale import Scale
from midgrey.words import counted, natural, trial_name

VIEWER = ["lab", "range", "subject"]
TRIAL = ["source", "hrc"]
MEASURES = ("source", "processed", "difference", "score")
MEANS = "means"  # the subject under which a file of means alone is read
KINDS = ("test", "repeat", "stabilization", "training")
DEFAULTS = {
    "subject": "",
    "lab": "",
    "range": "",  # low or high, where a test is split as Phase I's was
    "randomization": "",
    "session": "",
    "kind": "test",
    "source": "",
    "hrc": "",
    "shown": "score",
    "against": "",  # the other HRC of a comparison
}
_USUAL_NAMES = 1024  # or pandas makes room for as many names as there are votes

Place = Callable[[int], str]
"""Where the vote at a position in the table came from, in words."""


def tidy(votes: pd.DataFrame) -> pd.DataFrame:
    """Put a table of votes into the standard form, with every column and the same rows.

    Names become ordered categories, and a single score has offset 0. Only comparisons keep their `order`,
    in which SP says that `hrc` came second.
    """
    if lacking := [name for name in ("subject", "source", "score") if name not in votes]:
        raise MidgreyError(f"The votes have no column {lacking[0]}. They need subject, source and score.")
    table = {name: names(votes.get(name), len(votes), default) for name, default in DEFAULTS.items()}
    for name, known in (("shown", MEASURES), ("kind", KINDS)):
        if unknown := set(table[name].categories) - set(known):
            raise MidgreyError(f"The column {name} holds {min(unknown)!r}. Choose from: {', '.join(known)}.")
    offset = numbers(votes, "offset") if "offset" in votes else np.zeros(len(votes))
    offset = np.nan_to_num(offset)
    if ((offset % 1 != 0) | (offset < 0) | (offset > 1e6)).any():
        raise MidgreyError("The column offset must count half seconds from 1, in whole numbers.")
    scores = numbers(votes, "score")
    order = names(votes.get("order") if any(table["against"].categories) else None, len(votes))
    return pd.DataFrame({**table, "offset": offset.astype(np.int32), "score": scores, "order": order})


def names(column: pd.Series | None, length: int, default: str = "") -> pd.Categorical:
    """A column as text, so that 7, 7.0 and "7" are one name."""
    if column is None:
        return pd.Categorical.from_codes(np.zeros(length, np.int8), [default] if length else [])
    codes, distinct = pd.factorize(column, size_hint=_USUAL_NAMES)
    texts = [_text(value) or default for value in distinct]
    if (codes < 0).any():
        texts.append(default)
    order = {text: index for index, text in enumerate(sorted(set(texts), key=natural))}
    return pd.Categorical.from_codes(np.array([order[text] for text in texts], np.int32)[codes], list(order))


def _text(value: object) -> str:
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value).strip()


def numbers(table: pd.DataFrame, column: str) -> Array:
    values = pd.to_numeric(table[column], errors="coerce").to_numpy(float, na_value=np.nan)
    for row in np.flatnonzero(~np.isfinite(values) & table[column].notna().to_numpy()):
        if cell := str(table[column].iloc[row]).strip():
            raise MidgreyError(f"Row {table.index[row]}, column {column}: {cell!r} is not a number.")
    return np.asarray(values)


def describe(votes: pd.DataFrame, row: int) -> str:
    """Name the vote in a row for a message: whose it is, and for which trial."""
    vote = votes.iloc[row]
    instant = f" at offset {vote.offset}" if vote.offset else ""
    rival = f" against {vote.against}" if vote.against else ""
    return f"subject {vote.subject}'s vote for {trial_name(vote.source, vote.hrc)}{rival}{instant}"


def are_differences(votes: pd.DataFrame) -> Array:
    """Which rows hold differences: those that say so, and unnamed scores where some are negative."""
    unnamed = ((votes.shown == "score") & (votes.against == "")).to_numpy()
    scores = votes.score.to_numpy()[unnamed]
    return np.asarray(
        (votes.shown == "difference").to_numpy() | (unnamed & _are_signed(scores[~np.isnan(scores)]))
    )


def _are_signed(scores: Array) -> bool:
    """A lone negative score, well below all the others, is a slip."""
    rest = scores[scores >= 0]
    if len(rest) == len(scores) - 1 > 3 and rest.min() >= 1 and scores.min() < -5 * rest.max():
        return False
    if len(rest) != len(scores) - 1 or len(rest) < 20:
        return len(rest) < len(scores)
    are_grades = rest.min() >= 1 and rest.max() <= 10
    return not are_grades and bool(rest.min() - scores.min() < 1.5 * rest.std())


def checked_scale(votes: pd.DataFrame, given: Scale | None, place: Place) -> Scale:
    """The scale of the votes, given or inferred. Raises if a vote lies off it."""
    scores, differences = votes.score.to_numpy(), are_differences(votes)
    is_compared = are_comparisons(votes)
    scale = given or (infer_comparison_scale(votes) if is_compared else infer_scale(scores, differences))
    if is_compared and is_forced_choice(scale):
        for row in np.flatnonzero(~np.isin(scores, (0, 0.5, 1)) & ~np.isnan(scores))[:1]:
            raise MidgreyError(
                f"{place(int(row))}: {describe(votes, int(row))} is {scores[row]:g}, off the scale of a forced "
                "choice. Write 1 where hrc won and 0 where it lost or, for grades, give --scale -3:3."
            )
    if given:  # a scale that is given describes unnamed scores as they stand
        differences = (votes.shown == "difference").to_numpy()
    off = np.flatnonzero(~on_scale(scale, scores, differences))
    if not len(off):
        return scale
    more = len(off) - 1
    others = f" So {'is' if more == 1 else 'are'} {counted(more, 'other')}." if more else ""
    fix = "say with --measure difference that the scores are differences" if scores[off[0]] < 0 else ""
    raise MidgreyError(
        f"{place(int(off[0]))}: {describe(votes, int(off[0]))} is {scores[off[0]]:g}, off the scale of "
        f"{scale}.{others} Correct it, use --missing {scores[off[0]]:g} if it means not rated, or "
        f"{fix if fix and given and not is_compared else 'give the scale with --scale BOTTOM:TOP'}."
    )
