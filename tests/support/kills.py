"""Killing a presenter at a seeded moment, and checking what it leaves."""

import random
import subprocess
import sys
import time
from collections import Counter

from midgrey.tasks.results.export import export_study
from midgrey.tasks.run.status import study_status
from support.studies import make_study, read_csv, simulate

# The presenter, on a controlled clock so that it spends its life writing, which is when a kill hurts.
# It names each trial as it begins: by then every vote before it must be on the disk.
PRESENTER = """
import sys
from pathlib import Path
from midgrey.devices.simulated import SimulatedPanel
from midgrey.study.folder import load_study
from midgrey.tasks.run.preparing import Request
from midgrey.tasks.run.running import run_sitting

def cue(self, cue, cued=SimulatedPanel.cue):
    if cue.segment and cue.segment.clips and cue.segment.label == "A":
        print(cue.trial_timeline.trial.number, flush=True)
    cued(self, cue)

SimulatedPanel.cue = cue
run_sitting(load_study(Path(sys.argv[1])), Request(1, output="none", simulate=True))
"""


def kill_until_done(folder, seed):
    """One study, killed again and again until its session is over. Returns the number of kills."""
    shape = {"sources": 4, "hrcs": 4, "frames": 1, "seats": 6, "design": {"stabilization": 2}}
    expected = read_csv(
        export_study(simulate(make_study(folder / "undisturbed", **shape))).folder / "votes.csv"
    )
    study, rng, kills = make_study(folder / "killed", **shape), random.Random(seed), 0
    while study_status(study).groups[0].next_session:
        with subprocess.Popen(
            [sys.executable, "-c", PRESENTER, study.folder], stdout=subprocess.PIPE
        ) as presenter:
            begun = [presenter.stdout.readline() for _ in range(rng.randint(1, 10))]
            time.sleep(rng.uniform(0, 0.02))
            presenter.kill()
            last = max(map(int, filter(None, [*begun, *presenter.stdout])))
        assert presenter.returncode in (0, -9)
        kills += presenter.returncode == -9
        votes = read_csv(export_study(study).folder / "votes.csv")
        counts = Counter(int(row["trial"]) for row in votes)
        assert set(counts.values()) <= {12}, "a trial is stored in part, or twice"
        assert set(range(1, last)) <= set(counts), "a vote is lost"
    assert read_csv(export_study(study).folder / "votes.csv") == expected
    return kills
