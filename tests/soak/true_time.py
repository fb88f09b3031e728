"""Whole DSCQS and SSCQE sessions of real footage on each kind of screen, timed from outside."""

import argparse
import tempfile
from pathlib import Path

import numpy as np

from support.timed_sessions import footage_study, opinion, sit
from support.watched_screens import WAYS

SIZE = (352, 288)
SESSIONS = {
    # seconds a clip, sources, HRCs, timing
    "whole": {"dscqs": (8, 10, 3, {"gap": 2, "vote": 6}), "sscqe": (60, 5, 2, {})},
    "short": {"dscqs": (8, 2, 1, {"gap": 2, "vote": 6}), "sscqe": (20, 2, 1, {})},
}


def milliseconds(errors):
    """The median, and the 99th percentile of the size."""
    return f"{1000 * np.median(errors):+.1f} ms, 99% within {1000 * np.percentile(np.abs(errors), 99):.1f}"


def run(folder, way, method, rate, seconds, sources, hrcs, timing):
    frames = seconds * rate
    study = footage_study(folder, method, rate, frames, SIZE, sources, hrcs, timing=timing)
    sat = sit(study, way, rate, frames, limit_s=3600)
    assert [each.clip for each in sat.showings] == sat.planned_clips
    lasted = sat.showings[-1].end - sat.showings[0].onsets[0]
    planned = lasted - sum(sat.clip_errors) - sum(sat.grey_errors)
    due = frames * len(sat.showings)
    figures = [
        f"{lasted:.2f} s for {planned:.2f} ({lasted / planned - 1:+.2%})",
        f"worst clip {max(sat.clip_errors, key=abs) / seconds:+.2%}",
        f"{due - sum(len(each.frames) for each in sat.showings)} of {due} frames missed",
        f"{len(sat.flagged)} of {len(sat.trials)} trials flagged",
        f"log {milliseconds(sat.log_errors)} (the record allows {sat.display['log_uncertainty_ms']})",
    ]
    if method == "sscqe":
        figures.append(f"{len(sat.sample_errors)} samples {milliseconds(sat.sample_errors)}")
    else:
        right = sum(score == opinion(clip) for (clip, _), score in sat.scores.items())
        figures.append(f"{right} of {len(sat.scores)} votes right")
    print(f"{way}, {method}: {'; '.join(figures)}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", choices=SESSIONS, default="whole")
    parser.add_argument("--way", choices=WAYS, action="append")
    parser.add_argument("--method", choices=SESSIONS["whole"], action="append")
    parser.add_argument("--rate", type=int, default=30, help="frames a second")
    asked = parser.parse_args()
    for way in asked.way or WAYS:
        for method in asked.method or SESSIONS[asked.size]:
            with tempfile.TemporaryDirectory() as name:
                run(Path(name), way, method, asked.rate, *SESSIONS[asked.size][method])
