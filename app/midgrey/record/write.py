"""Adding rows to the record. The caller holds the transaction."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from datetime import datetime
from typing import Any
from uuid import uuid4

from midgrey.errors import MidgreyError
from midgrey.record import read
from midgrey.record.amendments import Kind
from midgrey.record.file import Record
from midgrey.study.logs import Reading, Shown
from midgrey.study.plan import Plan
from midgrey.study.timeline import TrialTimeline
from midgrey.study.viewers import Viewer
from midgrey.study.voting import Vote


def add_plan(record: Record, plan: Plan) -> None:
    """Store a plan and its trials, which makes it the current plan."""
    number = add_row(record, "plans", plan.seed, plan.settings.model_dump_json(by_alias=True))
    rows = ((number, *trial.row, json.dumps(trial.stimuli)) for trial in plan.trials)
    _add_rows(
        record, "trials", 'plan, randomization, session, number, kind, source, hrc, "order", stimuli', rows
    )


def add_viewer(record: Record, viewer: Viewer) -> None:
    """Store a viewer's details, which supersede any earlier ones of that subject."""
    add_row(record, "viewers", viewer.subject, json.dumps(asdict(viewer), default=str))


def remove_viewer(record: Record, subject: int) -> None:
    """Record that a subject has left the panel. The earlier rows stay."""
    add_row(record, "viewers", subject, None)


def add_run(
    record: Record,
    group: int,
    session: int,
    seats: Mapping[int, int],
    details: Mapping[str, Any],
    simulated: bool = False,
) -> int:
    """Record that a group sits down to a session of the current plan, and return the run's id.

    `seats` gives the subject in each seat.
    """
    refuse_mixing(record, simulated)
    (plan,) = record.execute("SELECT max(id) FROM plans").fetchone()
    return add_row(
        record, "runs", plan, group, session, simulated, json.dumps(seats), json.dumps(details), uuid4().hex
    )


def refuse_mixing(record: Record, simulated: bool) -> None:
    """Raise if real votes would join simulated ones, or simulated votes real ones."""
    if read.is_simulated(record) == (not simulated):
        has, new = ("real", "Simulated") if simulated else ("simulated", "Real")
        raise MidgreyError(
            f"This study holds {has} votes. {new} ones never join them: copy study.toml to a new folder, "
            "and run it there."
        )


def add_showing(record: Record, run: int, trial_timeline: TrialTimeline) -> int:
    """Record that a run begins to show a trial, and return the showing's id."""
    trial = trial_timeline.trial
    (trial_id,) = record.execute(
        "SELECT trials.id FROM trials JOIN runs USING (plan)"
        " WHERE runs.id = ? AND randomization = ? AND trials.session = ? AND number = ?",
        (run, trial.randomization, trial.session, trial.number),
    ).fetchone()
    return add_row(
        record,
        "showings",
        run,
        trial_id,
        trial_timeline.first_frame,
        trial_timeline.frames,
        str(trial_timeline.rate),
    )


def complete_showing(record: Record, showing: int) -> None:
    """Record that a showing reached its end."""
    record.execute("INSERT OR IGNORE INTO completions VALUES (?, ?)", (showing, _now()))


def add_frames(record: Record, showing: int, first: int, frames: Iterable[Shown]) -> None:
    """Log the fate of a showing's frames, numbered from `first`."""
    rows = ((showing, number, each.due, each.actual, each.state) for number, each in enumerate(frames, first))
    record.executemany("INSERT INTO frames VALUES (?, ?, ?, ?, ?)", rows)


def add_readings(record: Record, run: int, readings: Iterable[Reading]) -> None:
    """Log the sliders' readings of a run."""
    rows = ((run, each.time, each.seat, each.letter, each.position, each.moved) for each in readings)
    record.executemany("INSERT INTO readings VALUES (?, ?, ?, ?, ?, ?)", rows)


def add_votes(record: Record, showing: int, subject: int, votes: Iterable[Vote], origin: str) -> None:
    """Store votes on a showing, which supersede earlier votes on it.

    `subject` is the viewer who really cast them. `origin` says how they came: slider, paper or capture.
    """
    at, subject = _now(), _stored_subject(record, showing, subject)
    rows = (
        (
            at,
            showing,
            subject,
            asked.letter,
            asked.hrc,
            asked.shown,
            asked.against,
            vote.offset,
            vote.score,
            origin,
        )
        for vote in votes
        for asked in [vote.question]
    )
    _add_rows(
        record, "votes", 'at, showing, subject, question, hrc, shown, against, "offset", score, origin', rows
    )


def _stored_subject(record: Record, showing: int, subject: int) -> int:
    """Votes that join a run after it was reassigned, as from a booklet, are stored like its earlier ones."""
    amended = record.execute(
        "SELECT run FROM showings JOIN amendments USING (run) WHERE showings.id = ?", (showing,)
    ).fetchone()
    if amended is None:
        return subject
    return next(run for run in read.runs(record) if run.id == amended[0]).stored_subject(subject) or subject


def add_amendment(record: Record, run: int, kind: Kind, details: Mapping[str, Any], reason: str = "") -> None:
    """Correct what a run says about who sat there. `Amendment` describes each kind's details."""
    add_row(record, "amendments", uuid4().hex, run, kind, json.dumps(details), reason)


def add_event(record: Record, run: int | None, kind: str, detail: str = "") -> None:
    """Log an event, in a run or outside one."""
    add_row(record, "events", run, kind, detail)


def add_wrong_length(record: Record, run: int, showing: int, detail: str) -> None:
    """Flag a showing that did not last as long as its frames. `read.wrong_lengths` finds it by this wording."""
    add_event(record, run, "wrong length", f"showing {showing}, {detail}")


def add_log_uncertainty(record: Record, run: int, trial: int, milliseconds: float) -> None:
    """Note that the frame log has become less sure than at the run's start. `read.runs` finds it by this wording."""
    add_event(record, run, "log uncertainty", f"{milliseconds:.1f} ms, from trial {trial}")


def add_row(record: Record, table: str, *values: object) -> int:
    """Add a row that begins with its id and the time, and return the id."""
    cursor = record.execute(f"INSERT INTO {table} VALUES (NULL, ?{', ?' * len(values)})", (_now(), *values))
    assert cursor.lastrowid is not None
    return cursor.lastrowid


def _add_rows(record: Record, table: str, columns: str, rows: Iterable[tuple[object, ...]]) -> None:
    record.executemany(f"INSERT INTO {table} ({columns}) VALUES (?{', ?' * columns.count(',')})", rows)


def _now() -> str:
    return datetime.now().astimezone().isoformat(timespec="milliseconds")
