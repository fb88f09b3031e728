"""Leaving out the viewers whom the user names."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from midgrey.analysis.arrays import Array
from midgrey.errors import MidgreyError, suggestion
from midgrey.words import listed


def excluded_rows(votes: pd.DataFrame, subjects: Sequence[str]) -> Array:
    """Which rows of a tidy table are these viewers'. A number that two labs share is given as LAB/SUBJECT."""
    found = np.zeros(len(votes), bool)
    for name in subjects:
        rows = (votes.subject == name).to_numpy()
        lab, _, subject = name.rpartition("/")
        if not rows.any():
            rows = ((votes.subject == subject) & (votes.lab == lab)).to_numpy()
        if not rows.any():
            known = [str(each) for each in votes.subject.unique()]
            hint = suggestion(name, known) if len(known) <= 30 else f"They are {listed(known)}."
            raise MidgreyError(f"--exclude: the votes have no subject {name!r}. {hint}")
        if len(labs := votes.lab[rows].unique()) > 1:
            raise MidgreyError(
                f"--exclude: more than one lab has a subject {name}. Write {labs[0]}/{name} or {labs[1]}/{name}."
            )
        found |= rows
    if subjects and found.all():
        raise MidgreyError("--exclude: that leaves no viewer. Leave out fewer.")
    return found


def exclusion_note(subjects: Sequence[str]) -> str:
    """The sentence that the report says it in."""
    who = f"Subject {subjects[0]} was" if len(subjects) == 1 else f"Subjects {listed(subjects, 50)} were"
    return f"{who} excluded on request, and left out of every figure."
