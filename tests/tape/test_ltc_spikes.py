"""Time code that a coupling capacitor has turned into spikes. libltc writes it, and gives the right labels."""

import json

import numpy as np
import pytest
import soundfile

from midgrey.sound.recordings import open_recording
from midgrey.tape.ltc import RATES
from midgrey.tape.ltc_reader import LtcReader
from midgrey.tape.survey import survey
from midgrey.tape.takes import CodeFinder
from support.commands import midgrey
from support.footage import public_data
from support.tones import libltc_wave, spiky_wave


def read(wave, sample_rate, block=4000):
    reader, wave = LtcReader(sample_rate), np.asarray(wave, np.float32)
    return [word for start in range(0, wave.size, block) for word in reader.feed(wave[start : start + block])]


def assert_read(words, labels, rate):
    """The first frame may be lost, as its first edge may lie before the sound."""
    assert [rate.label(word.frame) for word in words] in (labels, labels[1:])
    times = np.arange(len(labels))[-len(words) :] / float(rate.rate)
    assert [word.time for word in words] == pytest.approx(times, abs=2e-4)


@pytest.mark.parametrize("microseconds", [2, 20, 100, 1000])
@pytest.mark.parametrize("sample_rate", [11025, 44100, 48000, 96000])
@pytest.mark.parametrize(("name", "gain"), [("23.976", 1), ("25", -1), ("29.97df", 1e-5), ("30", -1e-3)])
def test_any_time_constant_rate_and_polarity_under_noise(name, gain, sample_rate, microseconds):
    rate = RATES[name]
    wave, labels = spiky_wave(rate.rate, sample_rate, 10, microseconds, rate.drop)
    hum = 0.05 * np.sin(2 * np.pi * 50 * np.arange(wave.size) / sample_rate) + 0.1
    noise = np.random.default_rng(0).normal(0, 0.01, wave.size)
    assert_read(read(gain * (wave + hum + noise), sample_rate), labels, rate)


@pytest.mark.parametrize("block", [97, 960, 3840, 10**6])
def test_blocks_of_any_size_give_each_frame_once(block):
    wave, labels = spiky_wave(25, 48000, 20, 10)
    assert_read(read(wave, 48000, block), labels, RATES["25"])


@pytest.mark.parametrize("block", [3840, 10**6])
def test_the_shape_may_change_as_it_runs(block):
    (spikes, labels), square = spiky_wave(25, 48000, 30, 10), libltc_wave(25, 48000, 30)[0]
    wave = np.concatenate([square[:19200], spikes[19200:38400], square[38400:]])
    found = [RATES["25"].label(word.frame) for word in read(wave, 48000, block)]
    assert found == sorted(set(found))
    assert set(labels) - set(found) <= {labels[n] for n in (9, 10, 19, 20)}


@pytest.mark.parametrize("is_square", [False, True])
@pytest.mark.parametrize(
    ("encoding", "gain"),
    [("PCM_16", 0.002), ("PCM_16", -8), ("PCM_24", -1e-5), ("PCM_24", 1), ("FLOAT", 1e-9), ("FLOAT", -3e4)],
)
def test_files_at_any_level(tmp_path, encoding, gain, is_square):
    wave, labels = libltc_wave(24, 48000, 24) if is_square else spiky_wave(24, 48000, 24, 10)
    sound = gain * wave if encoding == "FLOAT" else np.clip(gain * wave, -1, 1)
    soundfile.write(tmp_path / "code.wav", np.stack([0 * sound, sound], axis=1), 48000, encoding)
    found = survey(open_recording(tmp_path / "code.wav")).as_json()
    assert found["timecode"]["first"] in labels[:2]
    assert [found["timecode"][key] for key in ("input", "rate", "last")] == [2, "24", labels[-1]]
    assert not found["warnings"]


@pytest.mark.parametrize("name", ["ltc-spikes.wav", "ltc-square.wav"])
def test_the_awkward_files(name):
    code = json.loads(midgrey("tone", public_data("awkward", name), "--json").stdout)["timecode"]
    assert [code[key] for key in ("rate", "first", "last", "frames")] == [
        "24",
        "10:00:00:00",
        "10:00:00:23",
        24,
    ]


def test_a_leak_that_is_read_sooner_than_its_source_is_not_taken():
    square, leak = libltc_wave(25, 48000, 10)[0], 0.01 * spiky_wave(25, 48000, 10, 10)[0]
    square[:3000] = 0
    finder = CodeFinder(48000, range(2))
    for block in np.split(np.stack([leak, square], axis=1), 20):
        finder.feed(block)
    assert finder.channel == 1


@pytest.mark.parametrize(("gain", "channel"), [(0.002, None), (1, 0)])
def test_a_faint_leak_does_not_take_a_silent_slider_away(gain, channel):
    finder = CodeFinder(48000, [0], sliders=[0])
    finder.feed(gain * spiky_wave(25, 48000, 10, 10)[0][:, None])
    assert finder.channel == channel
