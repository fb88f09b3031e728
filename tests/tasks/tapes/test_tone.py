import json
import subprocess

import numpy as np
import pytest
import soundfile

from midgrey.errors import MidgreyError
from midgrey.tasks.tapes.tone import decode_capture, inspect_capture
from support.commands import midgrey
from support.tones import make_capture, read_rows, slider_tone, worst_error

RATE = 11025


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """One slider on input 1, and time code at 25 from 00:59:58:15 on input 2."""
    return make_capture(tmp_path_factory.mktemp("made"), "--seconds", 12, "--rate", 25, "--drift-ppm", 0)


@pytest.fixture
def sound(made):
    return soundfile.read(made / "capture.wav")[0]


@pytest.fixture
def decode(made, tmp_path):
    def changed(sound, subtype="PCM_16", start="01:00:00:00", **options):
        soundfile.write(tmp_path / "changed.wav", sound, RATE, subtype)
        calibration = options.pop("calibration", made / "calibration.wav")
        found = decode_capture(tmp_path / "changed.wav", calibration, start, tmp_path / "out.csv", **options)
        return " ".join(found.warnings)

    return changed


def values(path):
    return np.array([float(row[1] or "nan") for row in read_rows(path)[1:25]])


def test_the_command_inspects_and_decodes(tmp_path):
    make_capture(tmp_path, "--seconds", 62, "--faults", "--sliders", 2)
    found = json.loads(midgrey("tone", "capture.wav", "--json", cwd=tmp_path).stdout)
    code = found["timecode"]
    assert (code["channel"], code["first"], code["last"]) == (1, "00:59:58;19", "01:01:03;02")
    assert code["frames"] == 11 + 30 + 1891 - 40
    assert [(tone["channel"], round(tone["carrier"])) for tone in found["tones"]] == [(0, 1000), (2, 1000)]
    assert "time code at 29.97df" in midgrey("tone", "capture.wav", cwd=tmp_path).stdout

    options = ("--calibration", "calibration.wav", "--start", "01:00:00:00", "--out", "out.csv")
    done = midgrey("tone", "capture.wav", *options, cwd=tmp_path)
    assert worst_error(tmp_path / "out.csv", tmp_path / "truth.csv") < 0.5
    assert "6 samples are missing" in done.stdout
    assert "Input 1 lost its tone" in done.stderr
    assert "together" in midgrey("tone", "capture.wav", *options[:4], cwd=tmp_path, status=2).stderr


@pytest.mark.parametrize(
    "options",
    [
        "--sample-rate 48000 --rate 25 --faults --carrier 7000 --drift-ppm -400 --seconds 34",
        "--sliders 3 --ltc-channel 0 --carrier 330 --drift-ppm 1500 --faults --seconds 34 --seed 3",
        "--sample-rate 44100 --sliders 2 --ltc-channel 2 --carrier 2400 --seconds 5",
    ],
)
def test_every_sample_is_within_half_a_point(tmp_path, options):
    make_capture(tmp_path, *options.split())
    decode_capture(
        tmp_path / "capture.wav", tmp_path / "calibration.wav", "01:00:00:00", tmp_path / "out.csv"
    )
    assert worst_error(tmp_path / "out.csv", tmp_path / "truth.csv") < 0.5


@pytest.mark.parametrize("subtype", ["PCM_24", "FLOAT"])
def test_other_samples(decode, sound, made, tmp_path, subtype):
    assert not decode(sound, subtype, end="01:00:12:00")
    assert read_rows(tmp_path / "out.csv")[-1][0] == "01:00:12:00"
    assert worst_error(tmp_path / "out.csv", made / "truth.csv") < 0.5


def test_swapped_channels_are_followed(decode, sound, made, tmp_path):
    assert "channels are swapped" in decode(sound[:, ::-1])
    assert worst_error(tmp_path / "out.csv", made / "truth.csv") < 0.5


def test_swapped_channels_among_several_sliders_are_refused(decode, sound, tmp_path):
    two = make_capture(tmp_path / "two", "--seconds", 1, "--sliders", 2) / "calibration.wav"
    with pytest.raises(MidgreyError, match=r"on inputs 1, 3, but .* on 2, 3\. Channels were swapped"):
        decode(sound[:, [1, 0, 0]], calibration=two)
    with pytest.raises(MidgreyError, match="too few channels"):
        decode(sound, calibration=two)


def test_a_capture_cut_short(made, tmp_path):
    (tmp_path / "cut.wav").write_bytes((made / "capture.wav").read_bytes()[: 4 * int(7.6 * RATE) + 3])
    found = decode_capture(
        tmp_path / "cut.wav", made / "calibration.wav", "01:00:00:00", tmp_path / "out.csv"
    )
    assert "cut short" in found.warnings[0]
    assert values(tmp_path / "out.csv") == pytest.approx(values(made / "truth.csv")[:12], abs=0.5)


def test_a_jump_leaves_missing_what_it_skipped(decode, sound, made, tmp_path):
    warnings = decode(np.delete(sound, slice(int(5.65 * RATE), int(7.65 * RATE)), axis=0))
    assert "jumps from 01:00:04:05 to 01:00:06:07" in warnings
    truth = values(made / "truth.csv")
    truth[8:12] = np.nan
    assert values(tmp_path / "out.csv") == pytest.approx(truth, abs=0.5, nan_ok=True)


def test_after_a_rewind_the_later_take_counts(decode, sound, made, tmp_path):
    first = sound[: 9 * RATE].copy()
    first[:, 0] = slider_tone(np.zeros(len(first)), RATE, bottom=0.2)
    assert "runs backwards" in decode(np.concatenate([first, first[::-1], sound]))
    assert worst_error(tmp_path / "out.csv", made / "truth.csv") < 0.5


def test_clipping_and_a_changed_level_are_reported(decode, sound):
    warnings = decode(np.clip(sound * [3, 1], -1, 1))
    assert "Input 1 was clipped" in warnings
    assert "well above its calibrated" in warnings


@pytest.mark.parametrize(
    ("change", "options", "cause"),
    [
        (lambda sound: sound[::-1], {}, "runs backwards"),
        (lambda sound: sound[:, [0, 0]], {}, "holds no time code"),
        (lambda sound: sound[:, 1], {}, "too few channels"),
        (np.array, {"start": "02:00:00:00"}, "is not in its time code, which runs from 00:59:58:15"),
        (np.array, {"start": "00:00:00:00"}, "is not in its time code"),
        (np.array, {"start": "01:00:00:27"}, "no time code 01:00:00:27 at 25"),
        (np.array, {"end": "00:59:59:00"}, "later one"),
        (np.array, {"rate": "30"}, "counts at 25, not 30"),
    ],
)
def test_faults_name_their_cause(decode, sound, tmp_path, change, options, cause):
    with pytest.raises(MidgreyError, match=cause):
        decode(change(sound), **options)
    assert not (tmp_path / "out.csv").exists()


def test_speech_and_tones_are_no_time_code(tmp_path):
    words = "Trial twelve. A, B. Please move your slider to the middle of the scale now. " * 3
    subprocess.run(["espeak-ng", "-w", tmp_path / "speech.wav", words], check=True)
    assert json.loads(midgrey("tone", tmp_path / "speech.wav", "--json").stdout)["timecode"] is None
    seconds = np.arange(3 * 48000) / 48000
    tones = [np.sign(np.sin(2 * np.pi * hertz * seconds)) for hertz in (1000, 1200, 2000, 2400)]
    sweep = np.sin(2 * np.pi * (500 * seconds + 500 * seconds**2))
    soundfile.write(tmp_path / "tones.wav", 0.5 * np.stack([*tones, sweep], axis=1), 48000)
    assert inspect_capture(tmp_path / "tones.wav").as_json()["timecode"] is None
