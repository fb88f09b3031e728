import csv
import subprocess

import av
import numpy as np
import pytest

from midgrey.room import monitors
from midgrey.room.monitor_form import written
from support.commands import MIDGREY, midgrey
from support.monitors import ANALOGUE, GOOD
from support.pdfs import page_texts


def test_with_no_name_the_patterns_are_listed():
    listed = [line.split()[0] for line in midgrey("pattern").stdout.splitlines()]
    assert listed[1:9] == [
        "pluge",
        "grey-scale",
        "briggs",
        "overscan",
        "bars",
        "multiburst",
        "ramp",
        "moving-bar",
    ]


def test_a_written_pattern_is_what_ffmpeg_reads(tmp_path):
    midgrey("pattern", "pluge", "--pixels", "yuv422p10le", "--seconds", 0.08, "--write", tmp_path / "p.y4m")
    with av.open(tmp_path / "p.y4m") as container:
        _, frame = container.decode(video=0)
    luma = np.frombuffer(frame.planes[0], "<u2").reshape(1080, -1)
    assert [luma[place] for place in ((0, 0), (540, 960), (400, 1400), (700, 1400))] == [64, 940, 80, 48]


def test_a_headerless_pattern_is_written_as_big_yuv(tmp_path):
    midgrey("pattern", "overscan", "--format", "525/60", "--write", tmp_path / "p.yuv")
    content = (tmp_path / "p.yuv").read_bytes()
    assert (len(content), content[:4]) == (699_840, bytes([128, 235, 128, 235]))


@pytest.mark.parametrize(("levels", "codes"), [("video", [12, 16, 20, 235]), ("expand", [0, 5, 255])])
def test_pluge_fills_the_screen_with_its_levels_until_escape(screen, qtbot, tmp_path, levels, codes):
    (tmp_path / "room.toml").write_text(f'[display]\nlevels = "{levels}"')
    command = [*MIDGREY, "pattern", "pluge", "--room", tmp_path / "room.toml"]
    with subprocess.Popen(command, env=screen.env) as shown:
        try:
            qtbot.waitUntil(lambda: list(np.unique(screen.rgb)) == codes, timeout=60_000)
            subprocess.run(["xdotool", "key", "Escape"], env=screen.env, check=True)
            assert shown.wait(60) == 0
        finally:
            shown.kill()


def test_a_monitor_is_verified_and_reported_from_the_command_line(tmp_path):
    form, report = tmp_path / "form.csv", tmp_path / "report.pdf"
    midgrey("monitor", "--form", form)
    with form.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))

    def fill_in(readings):
        with form.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, rows[0], delimiter=";")
            writer.writeheader()
            writer.writerows(row | {"value": written(readings.get(row["key"], ""))} for row in rows)

    fill_in(GOOD | {"red_x": 64})
    assert (
        "column B: Red, x: 64 cannot be right"
        in midgrey("monitor", "Left", "--readings", form, status=1).stderr
    )
    fill_in(GOOD | ANALOGUE | {"inactive": 3})
    done = midgrey("monitor", "Left", "--readings", form, "--report", report, status=1)
    assert "Inactive screen ÷ peak white" in done.stderr and "Gamma 2.40" in done.stdout
    text = " ".join(page_texts(report))
    for words in ("does not meet", "0.0429 0.02 or less FAIL", "145 cm", GOOD["model"], "270 TVL", "-6.02"):
        assert words in text
    fill_in(GOOD)
    assert "passes" in midgrey("monitor", "Left", "--readings", form).stdout
    assert [each.readings["inactive"] for each in monitors.history()] == [3, 1.4]
