"""A full Phase I session and a 15-minute SSCQE one, at 625/50 in real time, with six seats on a serial box."""

import os
import pty
import subprocess
import sys
import tempfile
import time
import tty
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil

from midgrey.record.file import reading
from midgrey.study import editing
from midgrey.tasks.results.export import export_study
from support import witness
from support.commands import MIDGREY
from support.studies import make_study, read_csv

SESSIONS = {
    "dscqs": (
        200,
        {
            "sources": 10,
            "hrcs": 9,
            "design": {"sessions": 3, "stabilization": 5},
            "timing": {"gap": 2, "vote": 6},
        },
    ),
    "sscqe": (1500, {"preset": "rrnr-tv", "sources": 10, "hrcs": 5, "design": {"sessions": 4}}),
}


def write_clips(folder, study, frames):
    """Every clip is a link to one file, which spares the disk 17 GB or more."""
    rows = np.random.default_rng(0).integers(60, 200, (576, 1440), np.uint8)
    with (folder / "one.yuv").open("wb") as file:
        for number in range(frames):
            frame = np.roll(rows, 4 * number, axis=1)
            frame[280:296, 464:976:2] = 128
            witness.stamp(frame[:, 1::2], 1, number)
            file.write(frame.tobytes())
    for path in list((folder / "clips").iterdir()):
        path.with_suffix(".yuv").hardlink_to(folder / "one.yuv")
    paths = {
        "reference": "clips/src{source}_ref.yuv",
        "processed": "clips/src{source}_hrc{hrc}.yuv",
        "format": "625/50",
    }
    return editing.save(study, {f"material.{key}": value for key, value in paths.items()})


def run(folder, frames, shape):
    study = write_clips(folder, make_study(folder, frames=1, seats=6, **shape), frames)
    os.sync()
    box, port = pty.openpty()
    tty.setraw(port)
    os.set_blocking(box, False)
    channels = [f"{seat}{scale}" for seat in range(1, 7) for scale in "AB"]
    (folder / "room.toml").write_text(
        f'[[sliders]]\nkind = "serial"\ndevice = "{os.ttyname(port)}"\nchannels = {channels}'
    )
    memory, sent = {}, 0.0

    def viewers(showings, on_show):
        nonlocal sent
        if (now := time.monotonic()) - sent > 0.02:
            sent = now
            with suppress(BlockingIOError):
                os.write(box, b",".join(b"%d" % (512 + 400 * np.sin(now / 3 + n)) for n in range(12)) + b"\n")
            if showings and (minute := int((now - showings[0].onsets[0]) / 60)) not in memory:
                memory[minute] = psutil.Process(presenter.pid).memory_info().rss / 1e6

    with witness.Screen() as screen:
        presenter = subprocess.Popen(
            [*MIDGREY, "run", folder, "--group", "1", "--yes", "--room", folder / "room.toml"], env=screen.env
        )
        showings = screen.watch(presenter, 3600, viewers)
    with reading(folder) as record:
        (last,) = record.execute(
            "SELECT actual - due FROM frames WHERE number = ? ORDER BY showing DESC",
            (showings[-1].frames[-1],),
        ).fetchone()
    votes = read_csv(export_study(study).folder / "votes.csv")
    seen, later = (
        sum(len(each.frames) for each in showings),
        [size for minute, size in memory.items() if minute],
    )
    print(
        f"{(showings[-1].end - showings[0].onsets[0]) / 60:.1f} minutes; "
        f"the witness missed {len(showings) * frames - seen} "
        f"of {len(showings) * frames} frames; worst jitter {max(each.jitter_ms for each in showings):.1f} ms; "
        f"last trial's frame "
        f"{1000 * last:.1f} ms after it was due; "
        f"memory {later[0]:.0f} MB after a minute, {later[-1]:.0f} at the end, "
        f"{max(later):.0f} at most; {sum(bool(row['score']) for row in votes)} of {len(votes)} votes cast"
    )


if __name__ == "__main__":
    for method in sys.argv[1:] or SESSIONS:
        with tempfile.TemporaryDirectory() as name:
            run(Path(name), *SESSIONS[method])
