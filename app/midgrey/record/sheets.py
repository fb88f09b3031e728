"""Each viewer's sessions as their booklet has them: by trial number and letter."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from midgrey.record import read
from midgrey.record.attendance import attendance
from midgrey.record.file import Record
from midgrey.study.plan import TRAINING, Plan, Trial
from midgrey.study.viewers import Viewer, ordering


class Stored(NamedTuple):
    """A vote in the record: its score, or None where it is missing, and how it came."""

    score: float | None
    origin: str
    showing: int


@dataclass(frozen=True)
class Sheet:
    """One viewer's session: its trials, which of them they have seen, and their votes so far."""

    viewer: Viewer
    session: int
    part: int
    """The session's place in this viewer's order; 0 for the training."""
    trials: tuple[Trial, ...]
    showings: dict[int, int]
    """For each trial that the viewer has seen, the showing that a new mark belongs to."""
    stored: dict[tuple[int, str], Stored]
    """The votes that count, by trial and letter."""
    number: str
    """The viewer's subject number in the exported files."""


def sheets(record: Record, plan: Plan) -> list[Sheet]:
    """Every viewer's sheets, by viewer and then in the order of sitting."""
    votes: dict[tuple[int, int], dict[str, Stored]] = defaultdict(dict)
    rows = record.execute("SELECT subject, showing, question, score, origin FROM votes ORDER BY id")
    for subject, showing, letter, score, origin in rows:
        votes[subject, showing][letter] = Stored(score, origin, showing)
    sat, found = attendance(record), []
    for viewer in read.viewers(record):
        own, order = sat[viewer.subject], ordering(viewer.group, plan.settings.design)
        seen = {
            (each.trial.session, each.trial.number): each.id
            for each in sorted((showing for showing, _ in own.showings), key=lambda each: each.precedence)
        }
        counted = {(each.showing.trial.session, each.showing.trial.number): each for each in own.responses}
        for part, session in enumerate((TRAINING, *order.sessions)):
            trials = plan.session(own.randomization or order.randomization, session)
            sheet = Sheet(viewer, session, part, trials, {}, {}, own.number(viewer, plan.settings))
            for trial in trials:
                if showing := seen.get((session, trial.number)):
                    sheet.showings[trial.number] = showing
                if response := counted.get((session, trial.number)):
                    for letter, vote in votes[response.stored_subject, response.showing.id].items():
                        sheet.stored[trial.number, letter] = vote
            if sheet.trials:
                found.append(sheet)
    return found
