"""Sound through the real PortAudio and a null sink, heard and seen from outside."""

import subprocess
import sys
from contextlib import contextmanager

import numpy as np
import pytest
import soundfile

from midgrey.presenter import live
from midgrey.room.settings import save_room
from midgrey.tasks.run.status import study_status
from support import witness
from support.commands import MIDGREY, midgrey
from support.pulse import NullSink
from support.sounds import RATE, Ear, noise, sound_study
from support.tapes import write_room
from support.waiting import until

pytestmark = pytest.mark.realtime
PLAIN = {"hidden_reference": False, "source_gap": 0, "hrc_run": 0}


@pytest.fixture(autouse=True)
def _room(_own_settings):
    save_room({"sound.output": "loop", "sound.buffer_ms": 300})  # it rides out a busy host


@contextmanager
def started(screen, card, *arguments):
    command, env = [*MIDGREY, *map(str, arguments)], screen.env | card.variables
    with subprocess.Popen(command, env=env, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


def test_play_sends_each_sample_unchanged_and_early_by_the_rooms_latency(screen, tmp_path):
    save_room({"sound.latency_ms": 100})
    witness.write_clip(tmp_path / "a.y4m", 1, (320, 96), "25", 40)
    soundfile.write(tmp_path / "a.wav", sound := noise(1, 1.6, level=32767), RATE)
    with NullSink() as card, Ear(card) as ear, started(screen, card, "play", tmp_path / "a.y4m") as player:
        (showing,) = screen.watch(player, 60)
    assert np.median(ear.delays(showing, sound)) == pytest.approx(-0.1, abs=0.02)
    assert sound[240:4800].tobytes() in ear.samples.tobytes()


def test_play_goes_on_without_a_card_unless_sound_is_insisted_on(screen, tmp_path):
    save_room({"sound.output": "gone"})
    witness.write_clip(clip := tmp_path / "a.y4m", 1, (320, 96), "25", 2)
    soundfile.write(tmp_path / "a.wav", noise(1, 0.08), RATE)
    assert "plays without its sound" in midgrey("play", clip, env=screen.env).stderr
    assert "no sound output named 'gone'" in midgrey("play", clip, "--sound", status=1, env=screen.env).stderr


def test_the_channel_check_reaches_each_loudspeaker_in_turn(screen):
    with NullSink(6) as card, Ear(card) as ear:
        arguments = "pattern", "channels-5.1", "--size", "320x180", "--rate", 10, "--seconds", 12
        midgrey(*arguments, env=screen.env | card.variables)
    onsets = (np.abs(ear.samples) > 100).argmax(axis=0)
    assert np.argsort(onsets).tolist() == [0, 1, 4, 5, 2, 3]  # the sink has the rear pair before the centre
    assert 20 * np.log10(ear.samples.max(axis=0) / 32768) == pytest.approx([-18] * 6, abs=0.1)


def test_a_written_flash_has_its_beep_beside_it(tmp_path):
    midgrey("pattern", "flash-beep", "--size", "320x180", "--seconds", 2, "--write", tmp_path / "a.yuv")
    lumas = np.fromfile(tmp_path / "a.yuv", np.uint8).reshape(50, -1).mean(axis=1)
    beeps = soundfile.read(tmp_path / "a.wav")[0].reshape(50, -1).any(axis=1)
    assert np.flatnonzero(lumas > lumas.min()).tolist() == np.flatnonzero(beeps).tolist() == [13, 38]


def test_check_names_a_clip_without_a_track_and_opens_the_card(screen, tmp_path):
    study = sound_study(tmp_path, hrcs=2)
    study.clip_path("1", "2").with_suffix(".wav").unlink()
    with NullSink() as card:
        done = midgrey("check", tmp_path, status=1, env=screen.env | card.variables)
    said = " ".join((done.stdout + done.stderr).split())
    assert "src1_hrc2.y4m: it has no sound track" in said
    assert "loop, ALSA, at 48000 Hz" in said


@pytest.mark.parametrize("use", ["clips", "tone sliders"])
@pytest.mark.parametrize("mishap", [NullSink.unplug, NullSink.freeze])
def test_a_card_that_vanishes_or_stalls_stops_the_session_resumably(screen, tmp_path, use, mishap):
    study = sound_study(tmp_path, "ntia-hdtv", frames=250, design=PLAIN, material={"sound": use == "clips"})
    room = [] if use == "clips" else ["--room", write_room(tmp_path / "room.toml", ["1A"], sample_rate=RATE)]
    with (
        NullSink() as card,
        started(screen, card, "run", tmp_path, "--group", 1, "--yes", *room) as presenter,
    ):
        until(screen.read)
        mishap(card)
        said = presenter.communicate(timeout=20)[1]
    assert presenter.returncode == 1
    assert "the sound card has stopped" in live.read_state(tmp_path).message
    assert "Traceback" not in said
    assert study_status(study).groups[0].next_session == 1


def test_a_study_without_sound_is_silent_and_loads_no_decoder_or_card(screen, tmp_path):
    sound_study(tmp_path, "ntia-hdtv", design=PLAIN, material={"sound": False})
    command = [sys.executable, "-X", "importtime", "-m", "midgrey", "run", tmp_path, "--group", "1", "--yes"]
    with NullSink() as card, Ear(card) as ear:
        done = subprocess.run(
            command, env=screen.env | card.variables, capture_output=True, text=True, check=True
        )
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "midgrey.presenter.rig" in loaded
    assert not loaded & {"sounddevice", "av", "midgrey.sound.tracks", "midgrey.sound.soundtrack"}
    assert not ear.samples.any()
