"""Tones and time code through sounddevice, from a PulseAudio null sink."""

import subprocess
import time
from contextlib import contextmanager

import numpy as np
import pytest
import soundfile

from midgrey.presenter.live import read_state
from midgrey.record import read
from midgrey.record.file import reading
from midgrey.tasks.results.export import export_study
from midgrey.tasks.tapes.render import render_study
from midgrey.video.timecode import frame_of
from support.commands import MIDGREY, midgrey
from support.pulse import NullSink
from support.studies import make_study, read_csv, read_dat
from support.tapes import following, opinion, tape_codes, tape_sound, write_room
from support.tones import BOTTOM, TOP, libltc_read, slider_tone

pytestmark = pytest.mark.realtime

RATE, FRAME = 48000, 1920


def wait_until(condition, process):
    while not condition():
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.05)


@contextmanager
def listener(study, room, card):
    command = [*MIDGREY, "listen", study.folder, "--group", "1", "--room", room]
    with subprocess.Popen(
        command, env=card.env, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        try:
            wait_until(
                lambda: (
                    (now := read_state(study.folder)) and now.pid == process.pid and "Waiting" in now.message
                ),
                process,
            )
            yield process
        finally:
            process.kill()


def completed(study):
    with reading(study.folder) as record:
        return [each.trial.number for each in read.showings(record) if each.completed]


def test_the_exported_dat_matches_the_movements_played_through_a_wrong_tape_and_a_crash(tmp_path):
    study = make_study(tmp_path, "rrnr-tv", sources=2, hrcs=1, frames=40, seats=2)
    ours, theirs = (each.video for each in render_study(study, tmp_path / "tapes", leader=0.4))
    code, codes = tape_sound(ours), tape_codes(ours)
    moves = following(codes, FRAME, code.size)
    sound = np.stack([slider_tone(moves, RATE), code, slider_tone(100 - moves, RATE, 1500), 0 * code], axis=1)
    wrong = sound[: 56 * FRAME].copy()
    wrong[:, 1] = tape_sound(theirs)[: len(wrong)]
    room = write_room(tmp_path / "room.toml", ["1A", "", "2A", ""], timecode_channel=2, sample_rate=RATE)

    with NullSink(4) as card:
        with listener(study, room, card) as process:
            card.play(np.concatenate([wrong, sound[: 110 * FRAME]]))
            wait_until(lambda: len(completed(study)) == 2, process)
            process.kill()
            assert "This is the tape of session 1 of randomization 2" in process.stderr.read()
        assert completed(study) == [1, 2]
        with listener(study, room, card) as process:
            card.play(sound[80 * FRAME : 180 * FRAME])
            told, prompts = process.communicate()
    assert "from before 01:00:03:05" in prompts
    assert (process.returncode, completed(study)) == (0, [1, 2, 3, 4])
    assert "The session is complete" in told

    def check_export():
        export_study(study)
        rows = [row for row in read_dat(tmp_path / "export" / "raw_tape01.dat") if row[0].startswith("00:")]
        assert len(rows) == 12
        for index, (label, first, second) in enumerate(rows):
            clip, frame = codes[10 + frame_of(label, 25)]
            truth = opinion(clip, 12.5 * (index % 3 + 1))
            assert frame == int(12.5 * (index % 3 + 1))
            assert (float(first), float(second)) == pytest.approx((truth, 100 - truth), abs=0.5)

    check_export()
    crashed = min((tmp_path / "captures").glob("*.wav"))
    assert "12 votes on 2 trials" in midgrey("tone", crashed, "--study", tmp_path, "--replace").stdout
    check_export()


def test_the_presenter_sends_carrier_and_time_code_and_ties_the_tones_to_its_frames(tmp_path, screen):
    study = make_study(tmp_path, "rrnr-tv", sources=1, hrcs=1, frames=52, seats=2)
    sound = {"sound": {"output": "loop", "carrier_channel": 3, "timecode_channel": 4}}
    room = write_room(
        tmp_path / "room.toml", ["1A", "", "2A", ""], sound, timecode_channel=4, sample_rate=RATE
    )
    swings = np.zeros((2 * RATE, 4))
    swings[:, 0] = slider_tone(50 + 10 * np.sin(np.pi * np.arange(2 * RATE) / RATE), RATE)

    with NullSink(4) as card, card.playing(swings):
        midgrey("run", tmp_path, "--group", 1, "--room", room, "--yes", env=screen.env | card.variables)

    (kept,) = (tmp_path / "captures").glob("*.wav")
    capture = soundfile.read(kept)[0]
    starts = {frame_of(label, 25) - 90000: start for label, start, _ in libltc_read(capture[:, 3], RATE, 25)}

    with reading(tmp_path) as record:  # one frame is allowed, and as much as the screen itself was late
        late = max(each.worst_ms for each in read.frame_counts(record).values()) / 1000

    def swing_at(frame):
        middle = starts[int(frame)] + int(frame % 1 * FRAME)
        tone = capture[middle - 480 : middle + 480, 0] @ np.exp(2j * np.pi * np.arange(960) / 48) / 480
        return 100 * (abs(tone) - BOTTOM) / (TOP - BOTTOM)

    def check_export():
        export_study(study)
        votes = read_csv(tmp_path / "export" / "votes.csv")
        assert len(votes) == 16
        for vote in votes:
            frame = 52 * (int(vote["trial"]) - 1) + 12.5 * int(vote["offset"])
            truth = swing_at(frame) if vote["subject"] == "1" else 100 * (0.7 - BOTTOM) / (TOP - BOTTOM)
            assert float(vote["score"]) == pytest.approx(truth, abs=10 * np.pi * (1 / 25 + late))

    check_export()
    assert "16 votes on 2 trials" in midgrey("tone", kept, "--study", tmp_path, "--replace").stdout
    check_export()
