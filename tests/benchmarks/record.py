"""What the checksums, the check for damage and a backup cost, on an hour of SSCQE with 24 viewers."""

import shutil
import tempfile
import time
from contextlib import closing
from pathlib import Path
from statistics import median

from midgrey.record import write
from midgrey.record.backups import back_up
from midgrey.record.connections import open_database
from midgrey.record.damage import check_file
from midgrey.record.file import connect, require_sound, transaction
from midgrey.study.logs import Reading, Shown
from midgrey.tasks.results.export import export_study
from support.studies import make_study, simulate


def timed(label, work, *arguments):
    start = time.perf_counter()
    work(*arguments)
    print(f"{label}: {time.perf_counter() - start:.2f} s", flush=True)


def write_seconds(label, record, begin, first_frame):
    """Store 50 seconds of a busy session, each with 60 frames and 240 readings in a transaction of its own."""
    times = []
    for second in range(50):
        start = time.perf_counter()
        with begin():
            write.add_frames(record, 1, first_frame + 60 * second, [Shown(start, start)] * 60)
            write.add_readings(record, 1, [Reading(start, 1, "A", 51.3)] * 240)
        times.append(time.perf_counter() - start)
    print(f"A second's rows, {label}: median {1000 * median(times):.1f} ms", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder, shape = Path(name), {"sources": 10, "hrcs": 5, "frames": 60, "rate": "1", "size": (256, 16)}
        study, path = simulate(make_study(folder, "rrnr-tv", seats=24, **shape)), folder / "record.sqlite"
        print(f"The record: {path.stat().st_size / 1e6:.0f} MB")
        timed("Check of a record that is backed up", require_sound, folder)
        timed("Check of every row", check_file, path)
        shutil.rmtree(folder / "backups")
        timed("Verified backup", back_up, folder)
        timed("Export", export_study, study)
        with closing(connect(path)) as record:
            write_seconds("with checksums", record, lambda: transaction(record), 10_000)
        with closing(open_database(path)) as plain:
            plain.execute("PRAGMA synchronous = EXTRA")
            write_seconds("plain SQLite", plain, lambda: plain.execute("BEGIN IMMEDIATE").connection, 20_000)
