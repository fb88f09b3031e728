"""The votes so far, condition by condition, before any screening."""

from dataclasses import dataclass

from midgrey.progress import Progress, silent
from midgrey.record.file import reading
from midgrey.study.conditions import matrix_pairs
from midgrey.study.folder import Study
from midgrey.study.methods import method_of
from midgrey.tasks.plan.planning import as_voted


@dataclass(frozen=True)
class Count:
    """How many viewers have voted on one source and HRC, and their mean votes."""

    source: str
    hrc: str
    viewers: int
    means: dict[str, float]
    """Of the votes on the "source" and on the "processed" clip, where there are any."""


@dataclass(frozen=True)
class Tally:
    """The votes so far: their number, those missing, and a count for each condition."""

    votes: int
    missing: int
    counts: list[Count]


def tally_votes(study: Study, progress: Progress = silent) -> Tally:
    """Count the votes on the test trials so far."""
    import pandas as pd

    from midgrey.record.table import votes_table

    progress("Counting the votes", 0.3)
    settings = as_voted(study)[0].settings
    with reading(study.folder) as record:
        votes = votes_table(record, settings)
    votes = votes[votes["kind"] == "test"]
    cast = votes.dropna(subset="score")
    missing = len(votes) - len(cast)
    if method_of(settings).scale.is_choice:  # one version's loss is the other's win
        others = cast.assign(hrc=cast["against"], score=1 - cast["score"])
        cast = pd.concat([cast, others])
    viewers = cast.groupby(["source", "hrc"])["viewer"].nunique().to_dict()
    means = cast.groupby(["source", "hrc", "shown"])["score"].mean().to_dict()
    counts = [
        Count(
            *pair,
            viewers.get(pair, 0),
            {shown: means[*pair, shown] for shown in ("source", "processed") if (*pair, shown) in means},
        )
        for pair in matrix_pairs(settings)
    ]
    return Tally(len(votes) - missing, missing, counts)
