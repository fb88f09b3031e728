"""Reading and writing large tables of simulated votes, beside pandas and openpyxl.

Run: python tests/benchmarks/tables.py
"""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from midgrey.tables.reading import read_table
from midgrey.tables.writing import write_csv, write_workbook


def compare(job, ours, theirs):
    seconds = []
    for work in (ours, theirs):
        start = time.process_time()
        work()
        seconds.append(time.process_time() - start)
    print(f"{job:<44}{seconds[0]:>8.2f} s{seconds[1]:>8.2f} s")


def read_long(path):
    table = read_table(path, {"subject": (), "source": (), "hrc": (), "offset": (), "score": ()}, ["score"])
    return [*map(table.texts, ("subject", "source", "hrc")), *map(table.numbers, ("offset", "score"))]


def read_wide(path):
    table = read_table(path, {"stimulus": ()})
    return [table.body.numbers(column) for column in table.others]


def main(folder):
    scores = np.random.default_rng(1).uniform(0, 100, 360_000).round(1).tolist()
    headings = ["subject", "source", "hrc", "offset", "score"]
    long = [(n // 7200, f"src{n // 1200 % 6}", n // 120 % 10, n % 120, scores[n]) for n in range(350_000)]
    wide = [(f"clip{n}", *scores[50 * n : 50 * n + 50]) for n in range(7200)]
    frame, csv, xlsx = pd.DataFrame(long, columns=headings), folder / "t.csv", folder / "t.xlsx"
    print(f"{'CPU time':<44}{'Midgrey':>10}{'pandas':>10}")
    compare(
        "Write CSV, 350,000 x 5",
        lambda: write_csv(csv, headings, long),
        lambda: frame.to_csv(folder / "peer.csv", index=False),
    )
    compare("Read CSV, 350,000 x 5", lambda: read_long(csv), lambda: pd.read_csv(csv))
    write_csv(csv, ["stimulus", *map(str, range(101, 151))], wide)
    compare("Read CSV, 7,200 x 50", lambda: read_wide(csv), lambda: pd.read_csv(csv))
    compare(
        "Write .xlsx, 50,000 x 5",
        lambda: write_workbook(xlsx, {"votes": [headings, *long[:50_000]]}),
        lambda: frame[:50_000].to_excel(folder / "peer.xlsx", index=False),
    )
    compare("Read .xlsx, 50,000 x 5", lambda: read_long(xlsx), lambda: pd.read_excel(xlsx))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
