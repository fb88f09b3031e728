"""A real window under a stand-in for a driver that queues swaps, judged by the stand-in's log of refreshes.

A busy computer makes frames late, and never early. So these tests look at typical frames, not at the worst.
"""

import json
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest

from support import witness
from support.commands import MIDGREY
from support.studies import make_study
from support.watched_screens import queueing_driver

pytestmark = pytest.mark.realtime

# Shows a clip with the witness's bar code, with a second of grey in its middle. Each field has a number of its
# own. Prints the clip's reports, on the stand-in's clock.
PLAYER = """
import json, sys, time
from fractions import Fraction
import numpy as np
from midgrey.display.base import GREY, Picture, Surround
from midgrey.display.screen import ScreenDisplay
from midgrey.room.settings import DisplaySettings
from midgrey.video.formats import PIXELS, VideoFormat
from midgrey.video.packing import Planes, pack
from support.witness import stamp

rate = int(sys.argv[1])
format = VideoFormat(272, 32, Fraction(rate), PIXELS["yuv444p"], scan=sys.argv[2])
pictures = []
for number in range(3 * rate):
    luma, second, chroma = np.full((3, 32, 272), 128, np.uint8)
    stamp(luma, 1, 2 * number)
    stamp(second, 1, 2 * number + format.interlaced)
    luma[1::2] = second[1::2]
    pictures.append(Picture(pack(Planes(luma, chroma, chroma), format), format))
contents = [GREY] * 10 + pictures[: 2 * rate] + [GREY] * rate + pictures[2 * rate :] + [GREY] * 20
display, reports = ScreenDisplay(DisplaySettings(), Surround()), []
display.prepare([format])
for content in contents:
    display.show(content, format.rate)
    reports += display.reports()
offset = min(time.monotonic() - now for now in (display.now() for _ in range(9)))
reports = [each for each, content in zip(reports, contents) if content is not GREY]
frames, resumed = [(each.actual + offset, each.state) for each in reports], reports[2 * rate]
print(json.dumps({"granted": display.describe(), "frames": frames, "delay": resumed.actual - resumed.due}))
"""


@pytest.fixture(scope="module")
def small_screen():
    with witness.Screen((320, 240)) as screen:
        yield screen


@pytest.mark.parametrize(
    ("hz", "queue", "rate", "scan"),
    [
        (60, 0, 24, "progressive"),
        (60, 1, 30, "progressive"),
        (60, 2, 20, "progressive"),
        (50, 2, 25, "tff"),
    ],
)
def test_clips_greys_and_fields_have_their_true_time_and_are_logged_at_their_flips(
    small_screen, tmp_path, pytestconfig, hz, queue, rate, scan
):
    env = small_screen.env | queueing_driver(tmp_path, hz, queue)
    env["PYTHONPATH"] = ":".join(filter(None, [str(pytestconfig.rootpath / "tests"), env.get("PYTHONPATH")]))
    command = [sys.executable, "-c", PLAYER, str(rate), scan]
    told = json.loads(subprocess.run(command, env=env, stdout=subprocess.PIPE, check=True).stdout)
    granted, fields = told["granted"], {}
    for _, time, word in map(str.split, (tmp_path / "flips").read_text().splitlines()):
        if code := witness.decode(int(word)):
            fields.setdefault(code[1], float(time))
    seen = {number // 2: time for number, time in fields.items() if number % 2 == 0}

    assert (granted["refresh_hz"], granted["reported_refresh_hz"]) == (pytest.approx(hz, rel=0.005), 60)
    assert granted["queued_swaps"] in (queue, None)
    assert set(seen) >= {n for n, (_, state) in enumerate(told["frames"]) if state != "dropped"}
    error_ms = 1000 * np.median([abs(told["frames"][n][0] - time) for n, time in seen.items()])
    assert error_ms < (5 if granted["queued_swaps"] == queue else granted["log_uncertainty_ms"])

    def seconds(frames, firsts):
        return np.median([seen[n + frames] - seen[n] for n in firsts if {n, n + frames} <= seen.keys()])

    assert seconds(rate, range(rate)) == pytest.approx(1, abs=0.01)
    across_the_grey = seconds(rate, range(rate, 2 * rate))  # a clip that starts late prolongs its grey
    assert 2 - 1.1 / hz < across_the_grey < 2 + told["delay"] + 1.1 / hz
    assert round(hz * seconds(2, seen)) == Fraction(2 * hz, rate)
    if scan != "progressive":
        first_fields = [time - fields.get(n - 1, 0) for n, time in fields.items() if n % 2]
        assert round(hz * np.median(first_fields)) == Fraction(hz, 2 * rate)


def test_check_says_what_it_measured_of_a_screen_that_reports_another_rate(small_screen, tmp_path):
    make_study(tmp_path, "ntia-hdtv", sources=1, hrcs=1, frames=19, size=(272, 32), rate="19")
    env = small_screen.env | queueing_driver(tmp_path, 57, 1)
    done = subprocess.run([*MIDGREY, "check", tmp_path, "--json"], env=env, stdout=subprocess.PIPE)
    found = {each["name"]: each["detail"] for each in json.loads(done.stdout)}
    refresh, queue, log = found["Timing"].split(". ")
    assert float(refresh.split()[5]) == pytest.approx(57, rel=0.005)
    assert refresh.endswith("the system reports 60 Hz")
    assert queue in ("The driver queues 1 swap", "How many swaps the driver queues is not known")
    assert log.startswith("The frame log may be off by up to ")
    assert "too fast" not in found["Pace"]
