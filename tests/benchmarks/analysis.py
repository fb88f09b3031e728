"""Time and peak memory of `midgrey analyze` and `midgrey evaluate`, each as a new process.

Run: python tests/benchmarks/analysis.py
The peer is the least that a script could do: import pandas and matplotlib, read the file, take the means.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path[0] = str(Path(__file__).parents[1])

PEER = (
    "import sys, pandas, matplotlib.figure; "
    "pandas.read_csv(sys.argv[1]).groupby(['source', 'hrc']).score.agg(['mean', 'std'])"
)


def write_inputs(folder):
    import numpy as np

    from support import panels
    from support.choices import choices

    panels.single_scores(10, 9, labs=(16, 18, 18, 18)).to_csv(folder / "phase1.csv", index=False)
    truth = panels.true_traces(sources=10, hrcs=5, samples=120)
    for viewers in (48, 480):
        votes = panels.traces(truth, np.arange(viewers) % 4, noise=6)
        votes.assign(lab=votes.subject.astype(int) % 2 + 1).to_csv(folder / f"{viewers}.csv", index=False)
    qualities = {str(hrc): hrc / 4 for hrc in range(25)}
    pairs = [(str(hrc), str((hrc + step) % 25)) for step in (1, 2, 3) for hrc in range(25)][:66]
    choices(qualities, viewers=29, sources=14, pairs=pairs).to_csv(folder / "choices.csv", index=False)
    for number in range(4):
        (folder / f"model{number}.txt").write_text(panels.model_lines(truth, number, 2 + number, number))


def measure(*arguments):
    """Seconds by the clock, seconds of processor time, and peak megabytes."""
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, megabytes


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        measure(__file__, folder)  # in a process of its own: a child's peak memory starts at its parent's
        models = sorted(folder.glob("model*"))
        cases = {
            "analyze, 90 trials × 70 viewers (goal 5 s)": ["analyze", folder / "phase1.csv"],
            "analyze, 60 clips × 120 samples × 48 viewers (10 s)": ["analyze", folder / "48.csv"],
            "evaluate, the same with 4 models (20 s, 1 GB)": ["evaluate", folder / "48.csv", *models],
            "analyze, 26,796 choices × 14 sources (10 s)": ["analyze", folder / "choices.csv"],
            "analyze, 480 viewers (ten times the time for 48)": ["analyze", folder / "480.csv"],
        }
        print(f"{'':54}{'seconds':>8}{'CPU':>7}{'MB':>7}{'peer, s':>9}")
        for label, arguments in cases.items():
            seconds, cpu, megabytes = measure("-m", "midgrey", *arguments, "--out", folder / "out")
            peer = measure("-c", PEER, arguments[1])[0]
            print(f"{label:54}{seconds:8.2f}{cpu:7.2f}{megabytes:7.0f}{peer:9.2f}")


if __name__ == "__main__":
    write_inputs(Path(sys.argv[1])) if len(sys.argv) > 1 else main()
