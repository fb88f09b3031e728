"""Names that differ only in case, or in a way that the eye hardly sees."""

import unicodedata

import pandas as pd

from midgrey.analysis.votes import TRIAL, VIEWER, names
from midgrey.words import listed


def unify_case(votes: pd.DataFrame) -> list[str]:
    """Give such names their commonest spelling, and return a phrase for each that was changed.

    Two spellings stay apart where joining them would give a viewer two votes on one trial: they are two things.
    """
    changed = []
    keys = [*VIEWER, *TRIAL, "against", "offset", "shown", "kind"]
    for column in ("source", "hrc", "subject"):
        known = votes[column].cat.categories
        if len(set(map(_plain, known))) == len(known):
            continue
        usual: dict[str, str] = {}
        by_count = votes[column].value_counts().index
        spelling = {name: usual.setdefault(_plain(name), name) for name in by_count}
        distinct = votes[keys].drop_duplicates().astype({column: str})
        joined = distinct.assign(**{column: distinct[column].map(spelling)})
        apart = set(joined[column][joined.duplicated()])
        spelling = {name: to for name, to in spelling.items() if name != to and to not in apart}
        for each in (column, "against") if column == "hrc" else (column,):
            votes[each] = names(votes[each].astype(str).replace(spelling), len(votes))
        changed += [listed([to, name]) for name, to in spelling.items()]
    return changed


def _plain(name: str) -> str:
    """Without case, full-width letters, a closing full stop, or the other way of storing an accent."""
    return unicodedata.normalize("NFKC", name).casefold().removesuffix(".")
