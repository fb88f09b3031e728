"""The studies that each format of the record has stored, kept as SQL text."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from midgrey.study.folder import load_study

FORMATS = Path(__file__).parents[1] / "record" / "formats"


def restore(stored, folder):
    folder.mkdir(exist_ok=True)
    shutil.copy(stored / "study.toml", folder)
    with closing(sqlite3.connect(folder / "record.sqlite")) as record:
        record.executescript((stored / "record.sql").read_text(encoding="utf-8"))
    return load_study(folder)
