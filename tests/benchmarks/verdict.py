"""What the verdict adds to an analysis of 180 clips and 30 viewers: its figures, tables and plots.

Run: python tests/benchmarks/verdict.py
The peer is the same analysis with no table of clips and no tests of pairs.
"""

import sys
import tempfile
import time
from pathlib import Path
from unittest.mock import patch

sys.path[0] = str(Path(__file__).parents[1])


def main():
    from midgrey.analysis import differences
    from midgrey.tasks.results.analyze import analyze
    from midgrey.tasks.results.hints import Hints
    from support.encoder_votes import ladder, votes_on

    clips = ladder(("x264", "x265", "av1"), 6, [round(300 * 1.4**step) for step in range(10)])
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        clips.to_csv(folder / "clips.csv", index=False)
        votes = votes_on(clips, {"x265": 0.3, "av1": 0.45}, viewers=30)
        votes.drop(columns="file").to_csv(folder / "votes.csv", index=False)

        def seconds(table):
            start = time.process_time()
            analyze([folder / "votes.csv"], folder / "out", hints=Hints(clips=table))
            return time.process_time() - start

        with patch.object(differences, "MOST_HRCS", 0):
            without = min(seconds(None) for _ in range(2))  # the first also loads the fonts
        whole = seconds(folder / "clips.csv")
    print(f"Processor time: {without:.2f} s without the verdict, {whole:.2f} s with it")


if __name__ == "__main__":
    main()
