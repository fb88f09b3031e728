"""A session with sound from the console to a report, judged by the witness and by an ear on the card."""

import subprocess
import threading
from types import SimpleNamespace

import numpy as np
import pytest
from PySide6.QtGui import QDesktopServices

from midgrey.room.settings import load_room, save_room
from midgrey.sound.cards import portaudio
from support.pulse import NullSink
from support.sounds import Ear, noise, sound_study
from support.waiting import until

pytestmark = pytest.mark.realtime


def test_sound_is_switched_on_tried_heard_and_reported(open_console, screen, monkeypatch, tmp_path):
    design = {"hidden_reference": False, "source_gap": 0, "hrc_run": 0}
    study = sound_study(tmp_path / "T", "ntia-hdtv", 2, 1, 50, design=design, material={"sound": False})
    portaudio()  # it lists the cards once, and later tests must not be offered this one
    save_room({"sound.output": "loop"})
    showings, ended = [], []
    with NullSink() as card, Ear(card) as ear:
        for name, value in (card.variables | {"DISPLAY": screen.env["DISPLAY"]}).items():
            monkeypatch.setenv(name, value)
        console = open_console(study.folder)
        console.open("material", "Files and format")
        console.click("Play sound")
        console.click("Save")
        console.open("room", "Sound")
        console.type("Buffer, ms", 300)
        assert load_room().sound.buffer_ms == 300

        console.open("calibration", "Sound")
        with card.recording() as heard:
            console.click("Line-up tone")
            until(lambda: heard().any())
            console.click("Line-up tone")

        session = SimpleNamespace(poll=lambda: ended or None)
        watcher = threading.Thread(target=lambda: showings.extend(screen.watch(session, 600)))
        watcher.start()
        try:
            console.open("run")
            console.click("Start group 1")
            console.wait(lambda: console.study_model.live and console.study_model.live.stage == "waiting")
            while (page := console.study_model.live).stage == "waiting":
                console.click("Begin")
                console.wait(lambda: console.study_model.live.message != page.message)
                subprocess.run(["xdotool", "mousemove", "600", "300", "mousemove", "600", "400"], check=True)
            console.wait(lambda: "Group 1, session 1 is complete" in console.text())
        finally:
            ended.append(True)
            watcher.join()
    assert len(showings) == 2
    for showing in showings:
        assert abs(np.median([each for each in ear.delays(showing, noise(showing.clip, 2)) if each])) < 0.02

    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: True)
    console.open("results", "Analysis")
    console.click("Save and open the report")
    report = study.folder / "report" / "report.html"
    console.wait(report.exists)
    assert "loop, ALSA, outputs 1 and 2, at 48000 Hz" in report.read_text(encoding="utf-8")
