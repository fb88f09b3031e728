"""From a folder as encoders leave it to the first trial, and to the verdict, by clicks."""

import re

import pytest
from PySide6.QtTest import QTest

from midgrey.devices.simulated import SAVINGS
from support.ladders import encode
from support.studies import read_csv

SOURCES = ("Crowd_Run", "Park_Joy_2")
ENCODERS = {
    "x264": ("libx264", "mp4"),
    "x265": ("libx265", "mp4"),
    "vp9": ("libvpx-vp9", "webm"),
    "av1": ("libsvtav1", "mkv"),
}


def encode_ladder(folder, encoders, rungs, size, frames):
    """Each rung is a size and a bit rate in kbit/s. The encodes are a frame short, in a folder for each encoder."""
    for scene, source in enumerate(SOURCES):
        encode(
            folder / f"{source}_{size[0]}x{size[1]}_10fps.y4m",
            size=size,
            rate=10,
            frames=range(frames),
            scene=scene,
        )
        for name in encoders:
            codec, suffix = ENCODERS[name]
            for small, rate in rungs:
                path = folder / name / f"{source}_{small[1]}p_{rate}k.{suffix}"
                encode(path, codec, small, 10, range(frames - 1), scene, b=f"{rate}k")
    (folder / "encode.log").write_text("done\n")
    return folder


def test_five_actions_lead_to_the_first_trial(open_console, viewer, tmp_path):
    # Untagged, so that the small rung's height would suggest another colour matrix than its source's.
    clips = encode_ladder(
        tmp_path / "encodes", ["x264"], [((640, 360), 300), ((1280, 720), 900)], (1280, 720), 5
    )
    console = open_console()
    console.drop(clips)
    QTest.keyClicks(console.dialog.focusWidget(), "2")
    console.type("Study folder", tmp_path / "T")  # the default is among the user's own documents
    console.click("Start")
    assert console.dialog is None, console.text()
    for _ in ("instructions", "title"):
        console.wait(lambda: console.study_model.live and console.study_model.live.stage == "waiting")
        page = console.study_model.live.message
        console.click("Begin")
        console.wait(lambda page=page: console.study_model.live.message != page)
    console.wait(lambda: (console.study_model.live.trial, console.study_model.live.phase) == (1, "vote"))
    viewer("4", "Return")
    console.wait(lambda: console.study_model.live.trial == 2)
    assert len(console.study_model.overview.status.groups) == 2


def test_the_report_finds_the_saving_that_the_simulated_viewers_were_given(
    open_console, tmp_path, monkeypatch
):
    opened = []
    monkeypatch.setattr(
        "midgrey.console.kit.dialogs.QDesktopServices.openUrl", lambda url: not opened.append(url)
    )
    rungs = [((128, 72), 50), ((192, 108), 100), ((256, 144), 200), ((256, 144), 400)]
    console = open_console()
    console.drop(encode_ladder(tmp_path / "encodes", ENCODERS, rungs, (256, 144), 5))
    assert "2 sources × 16 HRCs" in console.text()
    console.type_number("Viewers", 24)
    console.click("Simulate them")
    console.type("Study folder", tmp_path / "T")
    console.click("Start")
    assert console.dialog is None, console.text()
    console.wait(lambda: "Group 1, session 1 is complete" in console.text())
    console.open("results", "Analysis")
    console.click("Save and open the report")

    report = tmp_path / "T" / "report"
    assert [url.toLocalFile() for url in opened] == [str(report / "report.html")]
    page = re.sub(r"<[^>]*>", "", (report / "report.html").read_text(encoding="utf-8"))
    overall = {row["codec"]: row for row in read_csv(report / "encoders.csv") if not row["source"]}
    for codec, standard in {"x265": "hevc", "vp9": "vp9", "av1": "av1"}.items():
        said = re.search(rf"{codec} needs (\d+)% fewer bits than x264", page)
        assert int(said[1]) == pytest.approx(100 * SAVINGS[standard], abs=5)
        assert -float(overall[codec]["bd_rate"]) == pytest.approx(int(said[1]), abs=0.51)
