import numpy as np
import pytest
import soundfile

from midgrey.errors import MidgreyError
from midgrey.tape.calibration import read_calibration
from midgrey.tape.tones import ToneReader, Travel, find_carrier
from support.tones import BOTTOM, TOP, slider_tone

RATE = 11025
SECONDS = np.arange(4 * RATE) / RATE
TRAVEL = Travel(BOTTOM, TOP)


def positions(sound, travel=TRAVEL, block=900):
    reader, sound = ToneReader(RATE, travel), sound.astype(np.float32)
    fed = [reader.feed(sound[start : start + block]) for start in range(0, sound.size, block)]
    times, amplitudes = np.concatenate(fed, axis=1)
    return times, travel.positions(amplitudes)


def path(*points):
    return np.interp(SECONDS, points[::2], points[1::2])


def calibration_of(tmp_path, *sounds):
    soundfile.write(tmp_path / "calibration.wav", np.stack(sounds, axis=1).clip(-1, 1), RATE)
    return read_calibration(tmp_path / "calibration.wav")


@pytest.mark.parametrize("hertz", [200, 997.3, 5200])
def test_follows_sharp_turns_on_any_carrier(hertz):
    truth = path(0, 0, 1.503, 100, 3.003, 0)
    times, found = positions(slider_tone(truth, RATE, hertz))
    assert np.abs(found - np.interp(times, SECONDS, truth))[times > 0.4].max() < 0.4


def test_rejects_strong_hum_and_dc():
    mains = sum(
        level * np.sin(2 * np.pi * hertz * SECONDS) for hertz, level in ((50, 0.2), (60, 0.2), (150, 0.04))
    )
    times, found = positions(slider_tone(path(0, 5), RATE, 400) + mains + 0.3)
    assert found[times > 0.4] == pytest.approx(5, abs=0.3)


def test_follows_an_oscillator_that_warms_up():
    times, found = positions(TOP * 0.9 * np.sin(2 * np.pi * (1000 * SECONDS + 2 * SECONDS**2)))
    assert found[times > 0.4] == pytest.approx(100 * (0.9 * TOP - BOTTOM) / (TOP - BOTTOM), abs=0.1)


@pytest.mark.parametrize("block", [200, 10**6])
def test_a_lost_tone_is_missing_and_never_fades_to_bad(block):
    truth = np.where((SECONDS > 1.5) & (SECONDS < 2.5), np.nan, 70)
    buzz = 0.02 * np.sin(2 * np.pi * 300 * SECONDS) * np.isnan(truth)
    times, found = positions(slider_tone(truth, RATE) + buzz, block=block)
    assert np.isnan(found[(times > 1.5) & (times < 2.5)]).all()
    assert not np.isnan(found[(times > 0.4) & (np.abs(times - 2) > 0.6)]).any()
    assert np.nanmax(np.abs(found - 70)) < 0.5


def test_a_slider_that_is_silent_at_the_bottom_is_told_from_one_unplugged():
    truth = np.where(SECONDS > 3, np.nan, path(0.5, 60, 1, 0, 2, 0, 2.5, 60))
    times, found = positions(slider_tone(truth, RATE, bottom=0), Travel(0, TOP))
    assert found[(times > 1.1) & (times < 1.9)] == pytest.approx(0, abs=0.3)
    assert np.isnan(found[times > 3]).all()


def test_noise_and_hum_hold_no_carrier():
    assert find_carrier(slider_tone(path(0, np.nan), RATE), RATE) is None
    assert find_carrier(np.random.default_rng(0).normal(0, 0.2, RATE), RATE) is None


@pytest.mark.parametrize(
    "moves",
    [
        (1, 0, 2, 100),
        (1, 100, 2, 0),
        (0.6, 50, 1, 0, 1.6, 0, 2, 104, 2.1, 100, 3, 100, 3.3, 50),
        (2, 0, 2.001, 100),
    ],
)
def test_calibration_takes_the_two_extreme_rests(tmp_path, moves):
    unplugged_at_first = np.where(SECONDS < 0.5, np.nan, path(*moves))
    found = calibration_of(
        tmp_path, slider_tone(path(0, np.nan), RATE), slider_tone(unplugged_at_first, RATE)
    )
    assert list(found.travels) == [1]
    assert (found.travels[1].bottom, found.travels[1].top) == pytest.approx((BOTTOM, TOP), abs=5e-4)
    assert not found.warnings


def test_calibration_warns_of_a_silent_bottom_and_of_clipping(tmp_path):
    moves = path(0.6, 50, 1, 0, 2, 0, 3, 100)
    found = calibration_of(tmp_path, slider_tone(moves, RATE, bottom=0), slider_tone(moves, RATE, top=1.2))
    assert found.travels[0].bottom < 0.001
    assert "input 1: the slider is silent" in found.warnings[0]
    assert "input 2: the tone is clipped" in found.warnings[1]


@pytest.mark.parametrize(
    ("moves", "cause"),
    [
        ((0, 40), "input 1: the slider has no travel"),
        ((0, 0, 4, 100), "no travel"),
        ((0, np.nan), "no input holds a tone"),
    ],
)
def test_a_calibration_with_no_travel_is_refused(tmp_path, moves, cause):
    with pytest.raises(MidgreyError, match=cause):
        calibration_of(tmp_path, slider_tone(path(*moves), RATE))
