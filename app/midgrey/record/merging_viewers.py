"""Joining the lists of viewers of two copies of a study."""

import json
from collections import defaultdict
from datetime import datetime
from typing import Any, NamedTuple

from midgrey.errors import MidgreyError
from midgrey.record.file import Record
from midgrey.words import listed


class _Enrolment(NamedTuple):
    at: str
    details: str | None
    person: dict[str, Any]
    """The details less the day of enrolment, which differs where both rooms read the same list."""


def merge_viewers(here: Record, there: Record, sat_only_here: set[int], sat_only_there: set[int]) -> int:
    """Take in the other copy's new viewers and its corrections, and return how many. Nobody is removed.

    The sets hold the subjects of the runs that only one copy has. Raises if a number stands for two people.
    """
    our_lists, taken = _histories(here), 0
    for subject, theirs in _histories(there).items():
        ours = our_lists.get(subject, [])
        if theirs[-1].details and _is_news(
            subject, ours, theirs, subject in sat_only_here, subject in sat_only_there
        ):
            here.execute(
                "INSERT INTO viewers VALUES (NULL, ?, ?, ?)", (theirs[-1].at, subject, theirs[-1].details)
            )
            taken += 1
    return taken


def _is_news(
    subject: int, ours: list[_Enrolment], theirs: list[_Enrolment], sat_here: bool, sat_there: bool
) -> bool:
    their_last = theirs[-1].person
    we_had_it = any(each.person == their_last for each in ours)
    if not ours or ours[-1].details is None:
        return sat_there or not we_had_it
    our_last = ours[-1].person
    if our_last == their_last:
        return False
    they_had_it = any(each.person == our_last for each in theirs)
    is_later = datetime.fromisoformat(theirs[-1].at) > datetime.fromisoformat(ours[-1].at)
    is_news = they_had_it and (is_later or not we_had_it)
    different = [key for key in our_last if our_last[key] != their_last.get(key)]
    is_another = any(key in different and our_last[key] and their_last[key] for key in ("age", "gender"))
    has_moved = "group" in different or "seat" in different
    # A change made in one copy is a correction, unless the viewer has meanwhile sat in the other as they were.
    if not (we_had_it or they_had_it) or ((is_another or has_moved) and (sat_here if is_news else sat_there)):
        raise MidgreyError(
            f"subject {subject} is another person there: the two differ in "
            f"{listed(key.replace('_', ' ') for key in different)}. If it is one person, correct the details so "
            "that they agree. If not, enrol one of them under a new number, reassign their runs, and take the old "
            "number off that copy's list."
        )
    return is_news


def _histories(record: Record) -> dict[int, list[_Enrolment]]:
    found = defaultdict(list)
    for subject, at, details in record.execute("SELECT subject, at, details FROM viewers ORDER BY id"):
        person = {key: value for key, value in json.loads(details or "{}").items() if key != "enrolled"}
        found[subject].append(_Enrolment(at, details, person))
    return found
