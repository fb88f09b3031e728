"""Each viewer's sessions as their booklet has them: by trial number and letter."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from midgrey.record import read
from midgrey.record.file import Record
from midgrey.study.plan import TRAINING, Plan, Trial
from midgrey.study.viewers import Viewer, ordering


class Stored(NamedTuple):
    """A vote in the record: its score, or None where it is missing, and how it came."""

    score: float | None
    origin: str


@dataclass(frozen=True)
class Sheet:
    """One viewer's session: its trials, which of them they have seen, and their votes so far."""

    viewer: Viewer
    session: int
    part: int
    """The session's place in this viewer's order; 0 for the training."""
    trials: tuple[Trial, ...]
    showings: dict[int, int]
    """For each trial that the viewer has seen, the showing whose votes count."""
    stored: dict[tuple[int, str], Stored]
    """The votes that count, by trial and letter."""


def sheets(record: Record, plan: Plan) -> list[Sheet]:
    """Every viewer's sheets, by viewer and then in the order of sitting."""
    votes: dict[tuple[int, int], dict[str, Stored]] = defaultdict(dict)
    rows = record.execute("SELECT subject, showing, question, score, origin FROM votes ORDER BY id")
    for subject, showing, letter, score, origin in rows:
        votes[subject, showing][letter] = Stored(score, origin)
    seated = {run.id: run.seats.values() for run in read.runs(record)}
    seen: dict[tuple[int, Trial], list[int]] = defaultdict(list)
    for each in sorted(read.showings(record), key=lambda showing: -showing.precedence):
        for subject in seated[each.run]:
            if each.completed or (subject, each.id) in votes:
                seen[subject, each.trial].append(each.id)
    found = []
    for viewer in read.viewers(record):
        order = ordering(viewer.group, plan.settings.design)
        for part, session in enumerate((TRAINING, *order.sessions)):
            sheet = Sheet(viewer, session, part, plan.session(order.randomization, session), {}, {})
            for trial in sheet.trials:
                ranked = seen.get((viewer.subject, trial), [])  # the showing that counts is first
                voted = next((votes[key] for each in ranked if (key := (viewer.subject, each)) in votes), {})
                if ranked:
                    sheet.showings[trial.number] = ranked[0]
                sheet.stored.update({(trial.number, letter): vote for letter, vote in voted.items()})
            if sheet.trials:
                found.append(sheet)
    return found
