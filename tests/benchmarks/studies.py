"""Whole commands on a study of the usual size, and on one ten times as large."""

import os
import subprocess
import tempfile
import time
from pathlib import Path

from support.commands import MIDGREY
from support.studies import make_study, simulate


def timed(label, *arguments):
    start = time.perf_counter()
    process = subprocess.Popen(
        [*MIDGREY, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, arguments
    print(f"{label}: {time.perf_counter() - start:.2f} s, {usage.ru_maxrss / 1024:.0f} MB", flush=True)


if __name__ == "__main__":
    timed("--help", "--help")
    dscqs = {"design": {"sessions": 3, "stabilization": 5}, "frames": 1, "size": (256, 16), "seats": 18}
    sscqe = {
        "preset": "rrnr-tv",
        "sources": 10,
        "hrcs": 5,
        "frames": 60,
        "rate": "1",
        "size": (256, 16),
        "seats": 24,
    }
    for label, shape in (
        ("DSCQS, 90 trials, 18 viewers", dscqs | {"sources": 10, "hrcs": 9}),
        ("DSCQS, 900 trials, 18 viewers", dscqs | {"sources": 30, "hrcs": 30}),
        ("SSCQE, 60 minutes, 24 viewers", sscqe),
        ("SSCQE, 60 minutes, 240 viewers", sscqe | {"groups": 10}),
    ):
        with tempfile.TemporaryDirectory() as name:
            study = make_study(Path(name), **shape)
            timed(f"{label}, plan", "plan", name, "--seed", 2)
            simulate(study)
            timed(f"{label}, status", "status", name)
            timed(f"{label}, export", "export", name)
