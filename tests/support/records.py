"""Small studies with votes in them, and ways to compare what they hold."""

import sqlite3
from contextlib import closing

from support.studies import make_study, simulate

NO_RULES = dict.fromkeys(("source_gap", "hrc_run", "order_run", "succession"), 0)


def small_study(folder, preset="vqeg-phase1", groups=2, **settings):
    """Groups of two, with clips long enough for a continuous method's samples."""
    shape = {"sources": 2, "frames": 24, "rate": "2"} if preset in ("rrnr-tv", "sscqe") else {"frames": 1}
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
