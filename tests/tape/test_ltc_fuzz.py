"""Seeded damage to captures of time code: a result or a message, and never a frame at the wrong time."""

import json

import numpy as np
import pytest
import soundfile

from midgrey.errors import MidgreyError
from midgrey.sound.recordings import open_recording
from midgrey.tape.survey import survey
from support.tones import libltc_wave, slider_tone, spiky_wave

RATE, FRAMES, FIRST = 22050, 15, 89950


@pytest.fixture(scope="module", params=["square", "spikes"])
def sound(request):
    code = libltc_wave(25, RATE, FRAMES) if request.param == "square" else spiky_wave(25, RATE, FRAMES, 10)
    return np.stack([code[0], slider_tone(np.full(code[0].size, 50), RATE)], axis=1)


@pytest.mark.parametrize(
    ("suffix", "encoding"),
    [("wav", "PCM_16"), ("wav", "PCM_24"), ("wav", "FLOAT"), ("aiff", "PCM_16"), ("flac", "PCM_24")],
)
def test_damaged_bytes_give_a_result_or_a_message(tmp_path, sound, suffix, encoding):
    path = tmp_path / f"capture.{suffix}"
    soundfile.write(path, sound, RATE, encoding)
    whole, read, messages = path.read_bytes(), 0, []
    for seed in range(60):
        random, data = np.random.default_rng(seed), bytearray(whole)
        for _ in range(random.integers(1, 4)):
            at = random.integers(min(len(data), random.choice([90, len(data)])) + 1)
            size = random.choice([1, 1, 2, 4, 500])
            cut = random.choice([size, size, size, size, 0, len(data)])
            data[at : at + cut] = [random.bytes(size), bytes(size), b"\xff" * size][random.integers(3)]
        path.write_bytes(data)
        try:
            found = survey(open_recording(path))
        except MidgreyError as error:
            messages.append(str(error))
        else:
            json.dumps(found.as_json(), allow_nan=False)
            read += bool(found.takes)
    assert read
    assert messages
    assert all(path.name in message for message in messages)


def test_damaged_sound_never_moves_a_frame(tmp_path, sound):
    path, frames, read = tmp_path / "capture.wav", FIRST + np.arange(FRAMES, dtype=float), 0
    for seed in range(100):
        random, damaged = np.random.default_rng(seed), sound.copy()
        for _ in range(random.integers(1, 6)):
            piece = damaged[random.integers(len(sound)) :][: random.choice([1, 10, 300])]
            values = [np.nan, np.inf, -3e38, 1e-42, 0, -piece, random.normal(0, 0.3, piece.shape)]
            piece[:] = values[random.integers(len(values))]
        soundfile.write(path, damaged, RATE, "FLOAT")
        for take in survey(open_recording(path)).takes:
            assert not (np.abs(take.times_of(frames) - (frames - FIRST) / 25) > 0.002).any(), seed
            read += 1
    assert read > 80
