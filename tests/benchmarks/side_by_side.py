"""Two 960x1080 halves at 30 frames a second on one 1920x1080 screen, by the witness and by the frame log."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from support import witness
from support.commands import MIDGREY, midgrey
from support.studies import make_study, read_csv

FRAMES = 300


def witnessed(screen, folder, renderer):
    design = {"side_by_side": True, "half": "centre", "randomizations": 1}
    make_study(folder, "dcr", sources=1, hrcs=1, frames=FRAMES, size=(1920, 1080), rate="30", design=design)
    (folder / "room.toml").write_text(f'paper = [1]\n[display]\nrenderer = "{renderer}"')
    os.sync()
    seen = set()

    def look(*_):
        left, right = screen.read_sides(960)
        if left and right:
            seen.add((left[1], right[1]))

    command = [*MIDGREY, "run", folder, "--group", "1", "--yes", "--room", folder / "room.toml"]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    screen.watch(subprocess.Popen(command, env=screen.env, **quiet), 60, look)
    midgrey("export", folder)
    together = sum(left == right for left, right in seen)
    logged = read_csv(folder / "export" / "frames.csv")[0]
    print(
        f"{renderer}: {FRAMES - together} of {FRAMES} frames missed, {len(seen) - together} seen out of step; "
        f"the log has {logged['late']} late and {logged['dropped']} dropped"
    )


if __name__ == "__main__":
    with witness.Screen() as screen:
        for renderer in sys.argv[1:] or ("cpu", "opengl"):
            with tempfile.TemporaryDirectory() as name:
                witnessed(screen, Path(name), renderer)
