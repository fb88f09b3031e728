"""`midgrey run` through each real library, with scripted viewers who know only what is on the screen."""

import random
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
import tomlkit

from midgrey.presenter import live
from midgrey.record import read
from midgrey.record.file import reading
from midgrey.tasks.results.export import export_study
from support.commands import MIDGREY
from support.pulse import NullSink
from support.slider_devices import Faders, SerialBox, jack_server, wait_for
from support.studies import clip_id, make_study, read_csv

pytestmark = pytest.mark.realtime

# SDL's virtual joystick lives in one process, so this wrapper brings it along and moves it as told.
WITH_JOYSTICK = """
import os, threading
from midgrey.cli.main import main
from support.slider_devices import Joystick

def obey(board):
    while orders := os.read(0, 4096):
        for order in orders.splitlines():
            board.set(*map(int, order.split()))

with Joystick("Slide board", [0, 0]) as board:
    threading.Thread(target=obey, args=[board], daemon=True).start()
    main()
"""


def opinion(seat, clip):
    """It differs from seat to seat and from clip to clip, so that a misplaced vote shows."""
    return 4 + (17 * seat + 29 * (clip // 16) + 11 * (clip % 16)) % 92


def run(screen, study, room, on_tick, command=MIDGREY, env=None):
    """`on_tick` gets the process and the showings so far. Returns standard error."""
    (path := study.folder / "room.toml").write_text(tomlkit.dumps(room))
    process = subprocess.Popen(
        [*command, "run", study.folder, "--group", "1", "--room", path, "--yes"],
        env=screen.env | (env or {}),
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )
    try:
        screen.watch(process, 120, lambda showings, _: on_tick(process, showings))
    finally:
        process.kill()
        complaints = process.communicate()[1]
    assert process.returncode == 0, complaints
    return complaints


class Panel:
    """Viewers who vote as B* begins. `vote` gets the trial's number and the clips that A and B were."""

    def __init__(self, vote):
        self.vote, self.trials = vote, []

    def __call__(self, process, showings):
        if len(showings) >= 4 * len(self.trials) + 4:
            a, b = (each.clip for each in showings[4 * len(self.trials) :][:2])
            self.trials.append((a, b))
            self.vote(process, len(self.trials), a, b)

    def expected(self, seats, missing=()):
        return {
            (seat, trial, clip): None if (seat, trial) in missing else opinion(seat, clip)
            for trial, clips in enumerate(self.trials, 1)
            for clip in clips
            for seat in seats
        }


def exported(study):
    export_study(study)
    rows = read_csv(study.folder / "export" / "votes.csv")
    for row in rows:
        row["clip"] = clip_id(row["source"], "ref" if row["shown"] == "source" else row["hrc"])
        row["score"] = float(row["score"]) if row["score"] else None
    return rows


def votes(study):
    """By seat, trial and clip. A Phase I number ends with two digits of subject, then the seat's position."""
    return {
        (int(row["subject"][-3:-1]), int(row["trial"]), row["clip"]): row["score"] for row in exported(study)
    }


def test_six_seats_on_two_serial_boxes_and_a_midi_desk_with_an_unplug(screen, tmp_path):
    study = make_study(
        tmp_path / "study", sources=2, hrcs=2, seats=6, frames=8, timing={"gap": 0.08, "vote": 0.4}
    )
    chance, states = random.Random(1), set()

    def vote(_, trial, a, b):
        for scale, clip in enumerate((a, b)):
            for seat in (1, 2) if trial == 1 else (1,):
                front.set(2 * seat - 2 + scale, 10 * opinion(seat, clip))
            for seat in (3, 4):
                back.set(2 * seat - 6 + scale, 1000 - 10 * opinion(seat, clip))
            desk.set(scale, round(opinion(5, clip) * 1.27))
            desk.send("pitchwheel", channel=scale, pitch=round(opinion(6, clip) * 163.83) - 8192)
        if trial == 2:
            back.unplug()  # after its viewers have voted, and before the close

    def on_tick(process, showings):
        panel(process, showings)
        if len(panel.trials) >= 1:  # the viewer in seat 2 has dozed off, and only noise is left
            front.set(2, 10 * opinion(2, panel.trials[0][0]) + chance.randint(-2, 2))
        if len(showings) == 5 and not states:
            front.write(b"\xff\x00 noise\n17,4\n")
            states.add("noise")
        if len(showings) == 9 and not back.path.exists():
            state = live.read_state(study.folder)
            states.add(tuple(seat.seat for seat in state.seats if seat.state == "no signal"))
            back.plug()

    panel = Panel(vote)
    with (
        jack_server() as jack,
        SerialBox(tmp_path / "front", [0] * 4) as front,
        SerialBox(tmp_path / "back", [1000] * 4, rate=500) as back,
        Faders("desk") as desk,
    ):
        serial = {"kind": "serial", "bottom": 0, "top": 1000}
        sliders = [
            serial | {"device": str(front.path), "channels": ["1A", "1B", "2A", "2B"]},
            serial
            | {"device": str(back.path), "channels": ["3A", "3B", "4A", "4B"], "bottom": 1000, "top": 0},
            {
                "kind": "midi",
                "device": "desk",
                "channels": ["5A", "5B", "6A", "6B"],
                "controls": ["cc0", "cc1", "bend@1", "bend@2"],
            },
        ]
        alarms = run(screen, study, {"sliders": sliders}, on_tick, env=jack)

    assert len(panel.trials) == 4
    missing = {(3, 2), (4, 2), (2, 2), (2, 3), (2, 4)}
    assert votes(study) == pytest.approx(panel.expected(range(1, 7), missing), abs=0.45)
    assert states == {"noise", (3, 4)}
    for words in (
        "No signal from seats 3, 4",
        "noise were skipped",
        "Seat 2 (subject 2) has failed more votes",
    ):
        assert words in alarms
    with reading(study.folder) as record:
        assert read.runs(record)[0].details["sliders"][1]["calibration"]["4B"] == {"bottom": 1000, "top": 0}


def test_a_joystick_session_with_announcements(screen, tmp_path):
    study = make_study(tmp_path / "study", sources=2, hrcs=1, frames=8, timing={"gap": 0.4, "vote": 0.4})
    pitches = {"1": 500, "2": 1000, "A": 2000, "B": 3000}
    for word, pitch in pitches.items():
        soundfile.write(tmp_path / f"{word}.wav", np.sin(2 * np.pi * pitch * np.arange(4800) / 48000), 48000)

    def vote(process, _, a, b):
        for axis, clip in enumerate((a, b)):
            print(axis, round(opinion(1, clip) * 655.35) - 32768, file=process.stdin, flush=True)

    def words():
        windows = np.lib.stride_tricks.sliding_window_view(heard()[:, 0], 480)[::480]
        spectra = np.abs(np.fft.rfft(windows))
        names = {pitch // 100: word for word, pitch in pitches.items()}
        tones = [names.get(each.argmax(), "?") for each in spectra if each.max() > 140]
        return "".join(word for word, before in zip(tones, ["", *tones], strict=False) if word != before)

    panel = Panel(vote)
    room = {
        "sliders": [{"kind": "joystick", "device": "Slide board", "channels": ["1A", "1B"]}],
        "sound": {"announce": True, "output": "loop", "recordings": ".."},
    }
    with NullSink() as card, card.recording() as heard:
        env = card.variables | {"PYTHONPATH": str(Path(__file__).parents[1])}
        run(screen, study, room, panel, [sys.executable, "-c", WITH_JOYSTICK], env)
        wait_for(lambda: len(words()) >= 10, 10)
        assert words() == "1ABAB2ABAB"
    assert len(panel.trials) == 2
    assert votes(study) == pytest.approx(panel.expected([1]), abs=0.06)


def test_sscqe_follows_the_sliders_and_has_a_gap_while_the_box_is_silent(screen, tmp_path):
    study = make_study(tmp_path / "study", "rrnr-tv", sources=1, hrcs=1, frames=63, seats=2)

    def on_tick(_, showings):
        if showings:
            # They move midway between two samples, which fall every 12.5 frames.
            clip, offset = showings[-1].clip, (showings[-1].frames[-1] + 6.25) // 12.5
            box.values = [round(10.23 * opinion(seat, clip + int(offset))) for seat in (1, 9, 2, 9)]
            box.silent = len(showings) == 2 and offset in (2, 3)

    with SerialBox(tmp_path / "box", [512] * 4) as box:
        table = {"kind": "serial", "device": str(box.path), "channels": ["1A", "1B", "2A", "2B"]}
        alarms = run(screen, study, {"sliders": [table | {"bottom": 0, "top": 1023}]}, on_tick)

    # The fifth sample falls in a clip's last frame, as the viewers turn to the next clip.
    rows = [row for row in exported(study) if int(row["offset"]) < 5]
    assert len(rows) == 2 * 2 * 4
    for row in rows:
        silent = row["trial"] == "2" and row["offset"] in "23"
        wanted = None if silent else opinion(int(row["subject"]) % 100, row["clip"] + int(row["offset"]))
        assert row["score"] == pytest.approx(wanted, abs=0.11), row
    assert "fallen silent" in alarms
