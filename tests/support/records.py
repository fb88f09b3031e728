"""Small studies with votes in them, and ways to compare what they hold."""

import sqlite3
from contextlib import closing

from midgrey.record import write
from midgrey.record.file import writing
from midgrey.tasks.results.export import export_study
from midgrey.tasks.run.preparing import Request
from midgrey.tasks.run.running import run_sitting
from support.studies import make_study, read_csv, simulate

NO_RULES = dict.fromkeys(("source_gap", "hrc_run", "order_run", "succession"), 0)


def small_study(folder, preset="vqeg-phase1", groups=2, **settings):
    """Groups of two, with clips long enough for a continuous method's samples."""
    shape = (
        {"sources": 2, "frames": 24, "rate": "2"}
        if preset in ("rrnr-tv", "sscqe", "sdsce")
        else {"frames": 1}
    )
    return make_study(
        folder, preset, groups=groups, seats=2, size=(256, 16), design=NO_RULES, **shape, **settings
    )


def sat_study(folder, *arguments, **settings):
    return simulate(small_study(folder, *arguments, **settings))


def all_rows(study):
    """Every row of the record, read without Midgrey."""
    with closing(sqlite3.connect(study.folder / "record.sqlite")) as record:
        names = [name for (name,) in record.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        return {name: record.execute(f"SELECT * FROM {name}").fetchall() for name in names}


def exported(folder):
    """The bytes of each exported file but the workbook, which holds the time of its making."""
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.suffix != ".xlsx"}


def sit(study, group):
    """Let simulated viewers sit a group's next session."""
    run_sitting(study, Request(group, output="none", simulate=True, pages=False))


def votes(study):
    """The exported votes, without the subject number."""
    rows = read_csv(export_study(study).folder / "votes.csv")
    return [{key: value for key, value in row.items() if key != "subject"} for row in rows]


def amend(study, run, kind, reason="", **details):
    with writing(study.folder) as record:
        write.add_amendment(record, run, kind, details, reason)
