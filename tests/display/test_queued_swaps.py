"""A real window under a stand-in for a driver that queues swaps, judged by the stand-in's log of refreshes.

A busy computer makes frames late, and never early. So these tests look at typical frames, not at the worst.
"""

import json
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from support import witness

# Shows grey, a clip with the witness's bar code, and grey. Prints the reports, on the stand-in's clock.
PLAYER = """
import json, sys, time
from fractions import Fraction
import numpy as np
from midgrey.display.base import GREY, Picture, Surround
from midgrey.display.screen import ScreenDisplay
from midgrey.study.room import DisplaySettings
from midgrey.video.formats import PIXELS, VideoFormat
from midgrey.video.packing import Planes, pack
from support.witness import stamp

format = VideoFormat(272, 32, Fraction(sys.argv[1]), PIXELS["yuv444p"], scan=sys.argv[2])
pictures = []
for number in range(int(sys.argv[3])):
    luma, chroma = np.full((2, 32, 272), 128, np.uint8)
    stamp(luma, 1, number)
    pictures.append(Picture(pack(Planes(luma, chroma, chroma), format), format))
display, reports = ScreenDisplay(DisplaySettings(), Surround()), []
display.prepare([format])
for content in [GREY] * 10 + pictures + [GREY] * 20:
    display.show(content, format.rate)
    reports += display.reports()
offset = min(time.monotonic() - now for now in (display.now() for _ in range(9)))
frames = [(each.actual + offset, each.state) for each in reports[10 : 10 + len(pictures)]]
print(json.dumps({"granted": display.describe(), "frames": frames}))
"""
SECONDS = 3
pytestmark = pytest.mark.realtime


@pytest.fixture(scope="module")
def desktop(tmp_path_factory):
    """The environment of a small screen whose swaps go through the stand-in."""
    tests, library = Path(__file__).parents[1], tmp_path_factory.mktemp("vsync") / "vsync.so"
    source = tests / "support/vsync_standin.c"
    subprocess.run(["gcc", "-O2", "-shared", "-fPIC", "-o", library, source, "-ldl", "-lm"], check=True)
    with witness.Screen((320, 240)) as small:
        paths = [str(tests), *filter(None, [small.env.get("PYTHONPATH")])]
        yield small.env | {"LD_PRELOAD": str(library), "PYTHONPATH": ":".join(paths)}


@pytest.mark.parametrize(
    ("hz", "queue", "rate", "scan"),
    [
        (60, 0, "24", "progressive"),
        (60, 1, "30", "progressive"),
        (60, 2, "20", "progressive"),
        (50, 2, "25", "tff"),
    ],
)
def test_a_clip_plays_at_its_true_speed_and_is_logged_at_its_flips(desktop, tmp_path, hz, queue, rate, scan):
    log, frames = tmp_path / "flips.txt", SECONDS * int(rate)
    env = desktop | {"VSYNC_HZ": str(hz), "VSYNC_QUEUE": str(queue), "VSYNC_LOG": str(log)}
    command = [sys.executable, "-c", PLAYER, rate, scan, str(frames)]
    told = json.loads(subprocess.run(command, env=env, stdout=subprocess.PIPE, check=True).stdout)
    granted, seen = told["granted"], {}
    for _, time, word in map(str.split, log.read_text().splitlines()):
        if int(word) >> 24 == 1:
            seen.setdefault(int(word) >> 10 & 0x3FFF, float(time))

    assert set(seen) == {n for n, (_, state) in enumerate(told["frames"]) if state != "dropped"}
    second = int(rate)
    assert np.median([seen[n + second] - seen[n] for n in seen if n + second in seen]) == pytest.approx(
        1, abs=0.01
    )
    error_ms = 1000 * np.median([abs(told["frames"][n][0] - time) for n, time in seen.items()])
    assert error_ms < max(5, granted["log_uncertainty_ms"])
    assert granted["vertical_sync"]
    assert granted["refresh_hz"] == pytest.approx(hz, rel=0.005)
    assert granted["reported_refresh_hz"] == 60
    assert granted["queued_swaps"] in (queue, None)
    pairs = [(seen[n + 2] - seen[n]) * hz for n in seen if n + 2 in seen]
    assert round(np.median(pairs)) == 2 * hz / Fraction(rate)
