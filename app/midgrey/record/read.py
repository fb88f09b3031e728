"""What the record holds, as frozen values. Runs and showings of an abandoned plan are left out."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from fractions import Fraction
from typing import Any

from midgrey.record.file import Record
from midgrey.study.plan import Plan, Trial
from midgrey.study.settings import Settings
from midgrey.study.viewers import Viewer

_TRIAL = 'randomization, trials.session, trials.number, kind, source, hrc, "order", stimuli'
_CURRENT = "plan = (SELECT max(id) FROM plans)"
PRECEDENCE = "CASE kind WHEN 'stabilization' THEN -showings.id ELSE showings.id END"
"""Of a viewer's showings of a trial, the one for which this SQL is greatest counts. That is the last one, but a
resume shows the stabilization again only to settle the viewer, so there the first holds."""


@dataclass(frozen=True)
class Run:
    """One start of the presenter. docs/files.md lists the keys of `details`."""

    id: int
    at: datetime
    group: int
    session: int
    simulated: bool
    seats: dict[int, int]
    """The subject in each seat."""
    details: dict[str, Any]


@dataclass(frozen=True)
class Showing:
    """One attempt at a trial. A replay or a resume makes another."""

    id: int
    run: int
    group: int
    trial: Trial
    first_frame: int
    frames: int
    rate: Fraction
    completed: datetime | None
    precedence: int
    """See `PRECEDENCE`."""


@dataclass(frozen=True)
class FrameCounts:
    """How many frames of a showing were shown, late and dropped.

    `shown` includes the late frames.
    """

    shown: int = 0
    late: int = 0
    dropped: int = 0
    worst_ms: float = 0.0


@dataclass(frozen=True)
class Event:
    """Something that happened and was logged, in a run or outside one."""

    at: datetime
    run: int | None
    kind: str
    detail: str


def plan(record: Record) -> Plan | None:
    """The current plan, or None if the study has not been planned."""
    row = record.execute("SELECT seed, settings FROM plans ORDER BY id DESC LIMIT 1").fetchone()
    if row is None:
        return None
    trials = record.execute(f"SELECT {_TRIAL} FROM trials WHERE {_CURRENT} ORDER BY id")
    return Plan(tuple(map(_trial, trials)), row[0], Settings.model_validate_json(row[1]))


def _trial(row: Sequence[Any]) -> Trial:
    randomization, session, number, kind, source, hrc, order, stimuli = row
    return Trial(randomization, session, number, kind, source, hrc, order, tuple(json.loads(stimuli)))


def viewers(record: Record) -> list[Viewer]:
    """The viewers as last entered, by subject number, without those who were removed."""
    latest = dict(record.execute("SELECT subject, details FROM viewers ORDER BY id"))
    found = []
    for subject in sorted(subject for subject, details in latest.items() if details):
        fields = json.loads(latest[subject])
        dates: dict[str, Any] = {k: date.fromisoformat(v) for k, v in fields.items() if isinstance(v, str)}
        found.append(Viewer(**fields | dates))
    return found


def runs(record: Record) -> list[Run]:
    """The current plan's runs. A display's `log_uncertainty_ms` is the greatest that the run came to."""
    rows = record.execute(
        f'SELECT id, at, "group", session, simulated, seats, details FROM runs WHERE {_CURRENT} ORDER BY id'
    )
    found = {
        number: Run(
            number,
            datetime.fromisoformat(at),
            group,
            session,
            bool(simulated),
            {int(seat): subject for seat, subject in json.loads(seats).items()},
            json.loads(details),
        )
        for number, at, group, session, simulated, seats, details in rows
    }
    for run, detail in record.execute(
        "SELECT run, detail FROM events WHERE kind = 'log uncertainty' ORDER BY id"
    ):
        if run in found:
            found[run].details["display"]["log_uncertainty_ms"] = float(detail.split()[0])
    return list(found.values())


def showings(record: Record) -> list[Showing]:
    """Every showing of the current plan's trials, oldest first."""
    rows = record.execute(
        f'SELECT showings.id, run, "group", first_frame, frames, rate, completions.at,'
        f" {PRECEDENCE}, {_TRIAL} FROM showings"
        " JOIN runs ON runs.id = run JOIN trials ON trials.id = trial"
        f" LEFT JOIN completions ON showing = showings.id WHERE runs.{_CURRENT} ORDER BY showings.id"
    )
    return [
        Showing(
            number,
            run,
            group,
            _trial(trial),
            first,
            frames,
            Fraction(rate),
            at and datetime.fromisoformat(at),
            precedence,
        )
        for number, run, group, first, frames, rate, at, precedence, *trial in rows
    ]


def frame_counts(record: Record) -> dict[int, FrameCounts]:
    """The counts of frames shown, late and dropped, by showing."""
    rows = record.execute(
        "SELECT showing, sum(state != 'dropped'), sum(state = 'late'), sum(state = 'dropped'),"
        " 1000 * max(actual - due) FROM frames GROUP BY showing"
    )
    return {showing: FrameCounts(*counts) for showing, *counts in rows}


def events(record: Record) -> list[Event]:
    """Every logged event, oldest first."""
    rows = record.execute("SELECT at, run, kind, detail FROM events ORDER BY id")
    return [Event(datetime.fromisoformat(at), *rest) for at, *rest in rows]


def is_simulated(record: Record) -> bool | None:
    """Whether the study's votes are simulated.

    It is None until a trial has been voted on, or shown whole to viewers who may have marked it on paper.
    """
    row = record.execute(
        "SELECT simulated FROM showings JOIN runs ON runs.id = run WHERE showings.id IN"
        " (SELECT min(showing) FROM votes UNION SELECT min(showing) FROM completions)"
    ).fetchone()
    return None if row is None else bool(row[0])


def is_frozen(record: Record) -> bool:
    """Whether the plan is fixed, because viewers have voted on a trial or may have done so on paper."""
    return is_simulated(record) is not None


def failed_votes(record: Record, group: int, session: int) -> dict[int, set[int]]:
    """For each subject, the numbers of the session's test trials whose latest vote is missing."""
    rows = record.execute(
        "SELECT subject, number, question, score IS NULL FROM votes JOIN showings ON showings.id = showing"
        ' JOIN runs ON runs.id = run JOIN trials ON trials.id = trial WHERE "group" = ? AND runs.session = ?'
        f" AND kind = 'test' AND \"offset\" IS NULL ORDER BY {PRECEDENCE}, votes.id",
        (group, session),
    )
    failed: dict[int, set[int]] = {}
    for (subject, number, _), missing in {row[:3]: row[3] for row in rows}.items():
        if missing:
            failed.setdefault(subject, set()).add(number)
    return failed


def vote_outcomes(record: Record) -> dict[int, dict[int, tuple[int, int]]]:
    """For each subject and session, how many test trials have a whole vote and how many a failed one."""
    rows = record.execute(
        'WITH ranked AS (SELECT subject, trial, score, "offset", row_number() OVER'
        f"  (PARTITION BY subject, trial, question ORDER BY {PRECEDENCE} DESC, votes.id DESC) AS place"
        "  FROM votes JOIN showings ON showings.id = showing JOIN trials ON trials.id = trial"
        '  WHERE coalesce("offset", 1) = 1),'
        ' outcomes AS (SELECT subject, trial, max(score IS NULL AND "offset" IS NULL) AS failed'
        "  FROM ranked WHERE place = 1 GROUP BY subject, trial)"
        " SELECT subject, session, sum(NOT failed), sum(failed) FROM outcomes JOIN trials ON trials.id = trial"
        " WHERE kind = 'test' GROUP BY subject, session"
    )
    outcomes: dict[int, dict[int, tuple[int, int]]] = {}
    for subject, session, whole, failed in rows:
        outcomes.setdefault(subject, {})[session] = whole, failed
    return outcomes


def voted_showings(record: Record) -> set[int]:
    """The ids of the showings that have a vote."""
    return {showing for (showing,) in record.execute("SELECT DISTINCT showing FROM votes")}


def showings_with_drops(record: Record) -> set[int]:
    """The ids of the showings in which a frame was dropped."""
    return {
        showing
        for (showing,) in record.execute("SELECT DISTINCT showing FROM frames WHERE state = 'dropped'")
    }


def wrong_lengths(record: Record) -> dict[int, str]:
    """The showings that did not last as long as their frames, each with what was measured."""
    rows = record.execute("SELECT detail FROM events WHERE kind = 'wrong length' ORDER BY id")
    found = (re.fullmatch(r"showing (\d+), trial \d+: (.*)", detail) for (detail,) in rows)
    return {int(match[1]): match[2] for match in found if match}
