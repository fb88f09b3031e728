"""What the record holds, as frozen values. Runs and showings of an abandoned plan are left out."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from fractions import Fraction
from typing import Any

from midgrey.record.amendments import amendments
from midgrey.record.file import Record
from midgrey.record.run import Run as Run
from midgrey.study.plan import Plan, Trial
from midgrey.study.settings import Settings
from midgrey.study.viewers import Viewer

_TRIAL = 'randomization, trials.session, trials.number, kind, source, hrc, "order", stimuli'
_CURRENT = "plan = (SELECT max(id) FROM plans)"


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
    seats: dict[int, int]
    """The subject in each seat for whom it counts. It is empty where the run is void."""

    @property
    def precedence(self) -> int:
        """Of two showings of a trial with as many votes, the one for which this is greater counts.

        That is the later one. But a resume shows the stabilization again only to settle the viewer, so there
        the first holds.
        """
        return -self.id if self.trial.kind == "stabilization" else self.id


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
    """The current plan's runs as amended, void ones included.

    A display's `log_uncertainty_ms` is the greatest that the run came to.
    """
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
            _seats(seats),
            json.loads(details),
            _seats(seats),
        )
        for number, at, group, session, simulated, seats, details in rows
    }
    for run, detail in record.execute(
        "SELECT run, detail FROM events WHERE kind = 'log uncertainty' ORDER BY id"
    ):
        if run in found:
            found[run].details["display"]["log_uncertainty_ms"] = float(detail.split()[0])
    for amendment in amendments(record):
        if amendment.run in found:
            found[amendment.run] = found[amendment.run].amended(amendment)
    return list(found.values())


def _seats(stored: str) -> dict[int, int]:
    return {int(seat): subject for seat, subject in json.loads(stored).items()}


def showings(record: Record) -> list[Showing]:
    """Every showing of the current plan's trials, oldest first, those of void runs included."""
    by_id = {run.id: run for run in runs(record)}
    rows = record.execute(
        f"SELECT showings.id, run, first_frame, frames, rate, completions.at, {_TRIAL} FROM showings"
        " JOIN trials ON trials.id = trial LEFT JOIN completions ON showing = showings.id"
        f" WHERE {_CURRENT} ORDER BY showings.id"
    )
    found = []
    for number, run_id, first, frames, rate, at, *fields in rows:
        run, trial, completed = by_id[run_id], _trial(fields), at and datetime.fromisoformat(at)
        seats = run.viewers_of(trial.number)
        found.append(
            Showing(number, run_id, run.group, trial, first, frames, Fraction(rate), completed, seats)
        )
    return found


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
