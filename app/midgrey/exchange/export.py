"""The folder of files that a study hands on."""

import json
from functools import partial
from math import isnan
from pathlib import Path
from typing import Any

import pandas as pd

from midgrey import __version__
from midgrey.exchange.dat import dat_tables, dat_text
from midgrey.exchange.snapshot import Rows, Snapshot
from midgrey.files import write_text
from midgrey.progress import Progress, part
from midgrey.record.read import FrameCounts
from midgrey.record.requests import REQUEST_COLUMNS
from midgrey.study.settings import REFERENCE
from midgrey.study.viewers import screening_failures
from midgrey.tables.writing import write_csv, write_frame, write_workbook

SIMULATED = "These votes are simulated. No person cast them, and they say nothing about the clips."
_SHEET_ROWS = 50_000
"""A longer table takes Excel and openpyxl minutes, and the workbook has it in sorted form anyway."""
_Opinions = dict[tuple[Any, ...], dict[str, float]]
"""Under each source, HRC and offset, the score of each subject number."""


def write_export(folder: Path, snapshot: Snapshot, progress: Progress) -> None:
    """Write all the files of a study's export into a folder."""
    progress("Writing the .dat files", 0)
    dat = dat_tables(snapshot)
    for name, rows in dat.items():
        write_text(folder / f"{name}.dat", dat_text(rows), encoding="ascii")
    votes = {"votes": snapshot.votes, "superseded": snapshot.superseded}
    for index, (name, table) in enumerate(votes.items()):
        write_frame(
            folder / f"{name}.csv", table, partial(part(progress, 2 + index, 5), "Writing the tables")
        )
    tables: dict[str, Rows] = {
        "frames": _frames(snapshot),
        "events": _events(snapshot),
        "enrolment": _enrolment(snapshot),
        "labels": _labels(snapshot),
    }
    if snapshot.method.on_request:
        tables["requests"] = [list(REQUEST_COLUMNS), *snapshot.requests]
    if snapshot.answers:
        tables["answers"] = _answers(snapshot)
    for name, (headings, *body) in tables.items():
        write_csv(folder / f"{name}.csv", list(map(str, headings)), body)
    if not snapshot.method.scale.is_choice:  # sureal keys a choice by a tuple, which JSON cannot hold
        write_text(folder / "sureal.json", json.dumps(_sureal(snapshot), allow_nan=False))
    if snapshot.simulated:
        write_text(folder / "SIMULATED.txt", SIMULATED + "\n")
    progress("Writing the workbook", 0.8)
    short = {name: _rows(table) for name, table in votes.items() if len(table) < _SHEET_ROWS}
    short |= {name: rows for name, rows in tables.items() if len(rows) <= _SHEET_ROWS}
    write_workbook(folder / "results.xlsx", {"about": _about(snapshot), **dat, **short})


def _rows(votes: pd.DataFrame) -> Rows:
    return [list(votes.columns), *map(list, zip(*(votes[column].tolist() for column in votes), strict=True))]


def _labels(snapshot: Snapshot) -> Rows:
    key: Rows = [[label, *pair] for pair, label in snapshot.labels.trials.items()]
    return [["label", "source", "hrc"], *key]


def _frames(snapshot: Snapshot) -> Rows:
    rows: Rows = [
        [
            "group",
            "session",
            "trial",
            "kind",
            "source",
            "hrc",
            "due",
            "shown",
            "late",
            "dropped",
            "worst_ms",
            "complete",
        ]
    ]
    for showing in snapshot.showings:
        trial, counts = showing.trial, snapshot.frames.get(showing.id, FrameCounts())
        if showing.id in snapshot.frames:  # a session played elsewhere has no frame log
            due = counts.shown + counts.dropped
            rows.append(
                [showing.group, trial.session, trial.number, trial.kind, trial.source, trial.hrc, due, counts.shown,
                 counts.late, counts.dropped, round(counts.worst_ms, 1), showing.completed is not None]
            )  # fmt: skip
    return rows


def _events(snapshot: Snapshot) -> Rows:
    runs = {run.id: [run.group, run.session] for run in snapshot.runs}
    entries = [(each.at, each.run, each.kind, each.detail) for each in snapshot.events]
    entries += [
        (
            each.at,
            each.run,
            "amendment",
            ": ".join(filter(None, (f"run {each.run}", each.description, each.reason))),
        )
        for each in snapshot.amendments
    ]
    return [
        ["time", "group", "session", "kind", "detail"],
        *(
            [at.isoformat(timespec="seconds"), *runs.get(run or 0, [None, None]), kind, detail]
            for at, run, kind, detail in sorted(entries, key=lambda entry: entry[0])
        ),
    ]


def _enrolment(snapshot: Snapshot) -> Rows:
    return [
        ["subject", "viewer", "group", "seat", "flagged"],
        *(
            [
                snapshot.number(v),
                v.subject,
                v.group,
                v.seat,
                "; ".join(screening_failures(v, snapshot.settings)),
            ]
            for v in snapshot.viewers
        ),
    ]


def _answers(snapshot: Snapshot) -> Rows:
    numbers = {viewer.subject: snapshot.number(viewer) for viewer in snapshot.viewers}
    rows: Rows = [["subject", "viewer", "form", "question", "answer", "time"]]
    for each in snapshot.answers:
        time = each.at.isoformat(timespec="seconds")
        rows.append([numbers.get(each.subject), each.subject, each.form, each.question, each.text, time])
    return rows


def _about(snapshot: Snapshot) -> Rows:
    settings = snapshot.settings
    return [
        ["Study", settings.name],
        ["Votes", SIMULATED if snapshot.simulated else "Cast by viewers"],
        ["Test plan", settings.preset],
        ["Method", snapshot.method.abbreviation],
        ["Lab", settings.lab],
        ["Seed", str(snapshot.plan.seed)],
        ["Written by", f"Midgrey {__version__}"],
    ]


def _opinions_of_trials(snapshot: Snapshot) -> _Opinions:
    numbers = {viewer.subject: snapshot.number(viewer) for viewer in snapshot.viewers}
    scores = snapshot.scores("source", "hrc", "shown", kind="test")
    opinions: _Opinions = {}
    for (viewer, source, hrc, shown), score in scores.items():
        if snapshot.method.measure == "difference":
            score = round(scores[viewer, source, hrc, "source"] - score, 1)
        if not isnan(score) and shown != "source":
            opinions.setdefault((source, hrc, None), {})[numbers[int(str(viewer))]] = score
    return opinions


def _opinions_of_samples(snapshot: Snapshot) -> _Opinions:
    numbers = list(map(snapshot.number, snapshot.viewers))
    scores = snapshot.samples_tested.of(snapshot.viewers)
    return {
        sample: cast
        for sample in snapshot.samples_tested.voted_on
        if (cast := {n: score for n, score in zip(numbers, scores(sample), strict=True) if not isnan(score)})
    }


def _sureal(snapshot: Snapshot) -> dict[str, Any]:
    """The votes as sureal reads them: a stimulus for each trial or sample, and a pair of marks as their difference."""
    paired = snapshot.method.measure == "difference"
    opinions = _opinions_of_samples(snapshot) if snapshot.method.continuous else _opinions_of_trials(snapshot)
    contents = {source: index for index, source in enumerate(dict.fromkeys(s for s, _ in snapshot.tested))}
    ranks = {pair: rank for rank, pair in enumerate(snapshot.tested)}
    stimuli = sorted(opinions, key=lambda key: (ranks[key[0], key[1]], key[2]))
    references = {source: f"{snapshot.labels.sources[source]}_source" for source in contents}

    def path(source: str, hrc: str, offset: int | None) -> str:
        if hrc == REFERENCE and not offset and snapshot.method.measure == "score":
            return references[source]  # by which sureal knows a hidden reference
        return snapshot.labels.trials[source, hrc] + (f"@{offset}" if offset else "")

    return {
        "dataset_name": snapshot.settings.name,
        "simulated": snapshot.simulated,
        "measure": "difference" if paired else "score",
        "ref_score": float(snapshot.method.scale.top) if snapshot.method.measure == "score" else 0.0,
        "ref_videos": [
            {"content_id": index, "content_name": source, "path": references[source]}
            for source, index in contents.items()
        ],
        "dis_videos": [
            {
                "content_id": contents[source],
                "asset_id": index,
                "path": path(source, hrc, offset),
                "source": source,
                "hrc": hrc,
                **({"against": REFERENCE} if snapshot.method.measure == "comparison" else {}),
                **({"offset": offset} if offset else {}),
                "os": opinions[source, hrc, offset],
            }
            for index, (source, hrc, offset) in enumerate(stimuli)
        ],
    }
