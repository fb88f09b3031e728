"""The JOD and Bradley-Terry scales of each source and of all together, with their intervals."""

import numpy as np
import pandas as pd

from midgrey.analysis.arrays import Array
from midgrey.analysis.choices import likelihood
from midgrey.analysis.choices.counting import Contest, by_source, contest_of
from midgrey.progress import Progress, silent
from midgrey.words import counted, listed, titled

COLUMNS = ["source", "hrc", "model", "score", "low", "high", "viewers", "part", "note"]
POOLED = ""  # the source of the rows for all sources together
RESAMPLES = 500
_LEAST_PRIOR = 1e-3
_PRIOR_USED = "Unanimous choices leave this score unbounded, so a prior sets it."
_ONE_VIEWER = "One viewer gives no interval."
_MOST_NAMED = 3  # sources, in a warning


def scale_choices(choices: pd.DataFrame, progress: Progress = silent) -> tuple[pd.DataFrame, list[str]]:
    """The table of pairs.csv, and warnings of unanimous pairs and of parts that no pair connects."""
    groups = [*by_source(choices), (POOLED, choices)]
    tables, unanimous, divided = [], [], []
    for number, (source, own) in enumerate(groups):
        progress("Scaling the choices", number / len(groups))
        contest = contest_of(own)
        totals = (votes.sum(axis=0)[None] for votes in (contest.wins, contest.losses))
        is_open = likelihood.unbounded(contest.pairs, *totals)[0]
        open_pairs = contest.pairs[is_open]
        parts = pd.factorize(likelihood.parts_of(contest.pairs))[0] + 1
        tables.append(_table(contest, parts, is_open).assign(source=source))
        if source == POOLED and len(groups) == 2:
            continue  # the only source has said it all
        where, hrcs = titled("source", source) if source else "all sources pooled", np.array(contest.hrcs)
        if len(open_pairs):
            unanimous.append(f"{where} ({listed((' against '.join(hrcs[pair]) for pair in open_pairs), 2)})")
        if parts.max() > 1:
            members = (f"[{listed(hrcs[parts == part], 8)}]" for part in np.unique(parts))
            divided.append(f"{where}: {listed(members)}")
    return pd.concat(tables, ignore_index=True)[COLUMNS], _warnings(unanimous, divided)


def _table(contest: Contest, parts: Array, is_open: Array) -> pd.DataFrame:
    viewers, rng = contest.wins.shape[0], np.random.default_rng(0)
    draws = rng.multinomial(viewers, np.full(viewers, 1 / viewers), RESAMPLES)
    weights = np.vstack([np.ones(viewers), draws[: RESAMPLES if viewers > 1 else 0]])
    wins, losses = weights @ contest.wins, weights @ contest.losses
    for votes in (wins, losses):  # unanimous viewers are the same in every resample, so the prior must vary
        votes[1:, is_open] += rng.gamma(likelihood.PRIOR, size=votes[1:, is_open].shape).clip(_LEAST_PRIOR)
    notes = np.where(
        np.isin(parts, parts[contest.pairs[is_open]]), _PRIOR_USED, "" if viewers > 1 else _ONE_VIEWER
    )
    tables = []
    for model in likelihood.MODELS:
        scores = likelihood.scale(contest.pairs, wins, losses, model)
        low, high = np.quantile(scores[1:], [0.025, 0.975], axis=0) if viewers > 1 else (np.nan, np.nan)
        figures = {"score": scores[0], "low": np.minimum(low, scores[0]), "high": np.maximum(high, scores[0])}
        tables.append(
            pd.DataFrame({"hrc": contest.hrcs, "model": model, **figures, "part": parts, "note": notes})
        )
    return pd.concat(tables).assign(viewers=viewers)


def _warnings(unanimous: list[str], divided: list[str]) -> list[str]:
    notes = []
    if unanimous:
        notes.append(
            f"Unanimous choices leave no finite scale for {listed(unanimous, _MOST_NAMED)}. A prior of half a "
            "vote each way was added to those pairs. Their true distance may be larger than the scores and "
            "intervals show."
        )
    if divided:
        more = len(divided) - _MOST_NAMED
        others = (
            f" It is so in {counted(more, 'more scale')}: see the column part of pairs.csv."
            if more > 0
            else ""
        )
        notes.append(
            f"The design is disconnected. No pair connects these parts of {'; '.join(divided[:_MOST_NAMED])}."
            f"{others} Each part has its own mean of 0, so scores of different parts cannot be compared. "
            "Add a pair that joins them."
        )
    return notes
