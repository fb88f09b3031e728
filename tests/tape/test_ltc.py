from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from timecode import Timecode

from midgrey.tape.ltc import MARKED, RATES, code_rate_for, waveform
from midgrey.tape.ltc_reader import LtcReader
from midgrey.tape.takes import CodeFinder, Takes
from support.footage import public_data
from support.tones import libltc_read, libltc_wave

PAL = RATES["25"]


def read(wave, sample_rate=11025, block=4000):
    reader, wave = LtcReader(sample_rate), np.asarray(wave, np.float32)
    return [word for start in range(0, wave.size, block) for word in reader.feed(wave[start : start + block])]


def takes_in(wave, sample_rate=11025):
    takes = Takes()
    takes.feed(read(wave, sample_rate))
    return takes


def spans(takes):
    return [(take.rate.label(take.first), take.rate.label(take.last)) for take in takes]


@pytest.fixture(scope="module")
def tape():
    """Twelve seconds from 00:59:58:00 at 25 frames a second, 441 samples to a frame."""
    return libltc_wave(25, 11025, 300)[0]


@pytest.mark.parametrize("sample_rate", [11025, 48000])
@pytest.mark.parametrize("name", RATES)
def test_reads_what_libltc_writes(name, sample_rate):
    rate = RATES[name]
    wave, labels = libltc_wave(rate.rate, sample_rate, 70, (0, 58, 59, 0), rate.drop, MARKED | 0x123456)
    (take,) = takes_in(wave, sample_rate)
    words = read(wave, sample_rate)
    assert [rate.label(word.frame) for word in words] == labels
    assert (take.rate, take.mark, take.count) == (rate, MARKED | 0x123456, 70)
    assert [word.time for word in words] == pytest.approx(np.arange(70) / float(rate.rate), abs=2e-4)


@pytest.mark.parametrize("sample_rate", [11025, 44100])
@pytest.mark.parametrize("name", RATES)
def test_libltc_reads_what_midgrey_writes(name, sample_rate):
    rate = RATES[name]
    first = Timecode(name.removesuffix("df"), "09:58:59:00", force_non_drop_frame=not rate.drop).frames - 1
    places = first - 2 + np.arange(3 * sample_rate) * float(rate.rate) / sample_rate
    found = libltc_read(0.35 * waveform(places, rate, sample_rate, 0x89ABCDEF), sample_rate, rate.rate)[-68:]
    last = int(places[-1]) - 1
    expected = [
        repr(Timecode(name.removesuffix("df"), frames=frame + 1, force_non_drop_frame=not rate.drop))
        for frame in range(last - 67, last + 1)
    ]
    assert [label for label, _, _ in found] == expected
    assert {bits for _, _, bits in found} == {0x89ABCDEF}
    assert places[found[-1][1]] == pytest.approx(last, abs=0.03)


def test_a_real_recording_decodes_as_its_author_lists():
    wave = (np.fromfile(public_data("ltc", "timecode.raw"), np.uint8) - 128.0) / 128
    listed = [line.split() for line in public_data("ltc", "timecode.txt").read_text().splitlines()]
    words = read(wave, 22050)
    assert [PAL.label(word.frame) for word in words] == [line[2] for line in listed]
    assert [word.time * 22050 for word in words] == pytest.approx([int(line[4]) for line in listed], abs=6)


@pytest.mark.parametrize("gain", [-1, 0.003, 30])
def test_any_polarity_and_level_under_hum_and_dc(tape, gain):
    hum = 0.5 * np.sin(2 * np.pi * 60 * np.arange(tape.size) / 11025) + 0.4
    noise = np.random.default_rng(0).normal(0, 0.04, tape.size)
    (take,) = takes_in(np.clip(gain * (tape + noise + (hum if gain < 1 else 0)), -2, 2))
    assert take.count >= 298
    assert not take.slips


def test_a_wave_that_sags_between_edges(tape):
    wave = libltc_wave(25, 48000, 50)[0]
    sagging = np.convolve(np.diff(wave), 0.85 ** np.arange(60))
    assert takes_in(sagging, 48000)[0].count >= 49


@pytest.mark.parametrize("block", [7, 441, 1000, 10**6])
def test_blocks_of_any_size_give_each_frame_once(tape, block):
    assert [word.frame for word in read(tape[: 441 * 12], block=block)] == list(range(89950, 89962))


def test_a_short_gap_is_bridged_and_a_long_one_is_not(tape):
    wave = tape.copy()
    wave[441 * 20 : 441 * 60] = wave[441 * 100 : 441 * 250] = 0
    first, second = takes_in(wave)
    assert spans([first, second]) == [("00:59:58:00", "01:00:01:24"), ("01:00:08:00", "01:00:09:24")]
    assert first.gaps == [(89970, 40)]
    assert first.times_of(np.array([89990.5, 90100.0])) == pytest.approx(
        [1.62, np.nan], abs=1e-3, nan_ok=True
    )


def test_a_gap_in_which_the_tape_stood_still_is_not_bridged(tape):
    wave = np.concatenate([tape[: 441 * 50], np.zeros(11025), tape[441 * 50 : 441 * 100]])
    assert spans(takes_in(wave)) == [("00:59:58:00", "00:59:59:24"), ("01:00:00:00", "01:00:01:24")]


@pytest.mark.parametrize(("resumes_at", "count"), [(60, 2), (30, 2), (52, 1), (48, 1)])
def test_a_jump_begins_a_take_but_a_stumble_does_not(tape, resumes_at, count):
    takes = takes_in(np.concatenate([tape[: 441 * 50], np.zeros(50), tape[441 * resumes_at : 441 * 100]]))
    assert len(takes) == count
    assert len(takes[0].slips) == (count == 1)
    assert takes[-1].times_of(np.array([89950.0 + 80])) == pytest.approx((130 - resumes_at) / 25, abs=0.01)


def test_one_misread_frame_is_ignored(tape):
    words = read(tape)
    words[100] = words[100]._replace(frame=words[100].frame + 2)
    takes = Takes()
    takes.feed(words)
    assert [(take.count, take.slips) for take in takes] == [(299, [])]


def test_backwards_is_known_and_places_nothing(tape):
    (take,) = takes_in(tape[::-1])
    assert take.backwards
    assert spans([take])[0][0].startswith("01:00:09")
    assert np.isnan(take.times_of(np.array([90000.0]))).all()


def test_a_take_runs_through_midnight():
    (take,) = takes_in(libltc_wave(25, 11025, 50, (23, 59, 59, 0))[0])
    assert spans([take]) == [("23:59:59:00", "00:00:00:24")]
    assert take.times_of(np.array([5.0])) == pytest.approx(1.2, abs=1e-3)


def test_user_bits_of_other_makers_may_change():
    waves = [libltc_wave(25, 11025, 10, (1, 0, 0, 10 * n), user_bits=20240 + n)[0] for n in (0, 1)]
    assert [(take.count, take.mark) for take in takes_in(np.concatenate(waves))] == [(20, 0)]


def test_time_code_that_leaks_into_another_input_is_not_taken_from_there(tape):
    finder = CodeFinder(11025, range(3))
    finder.feed(np.stack([0.02 * tape, 0 * tape, tape], axis=1))
    assert finder.channel == 2


@pytest.mark.parametrize(
    ("video", "code"),
    [("25", "25"), ("50", "25"), ("25/2", "25"), ("60000/1001", "29.97df"), ("15", "30"), ("7", "25")],
)
def test_each_video_rate_has_a_time_code(video, code):
    assert str(code_rate_for(Fraction(video))) == code


@settings(max_examples=60)
@given(
    arrays(np.float32, st.integers(0, 3000), elements=st.floats(-1, 1, width=32)),
    st.sampled_from([11025, 48000]),
)
def test_arbitrary_sound_is_no_time_code(sound, sample_rate):
    assert not takes_in(np.tile(sound, 3), sample_rate)


@settings(max_examples=80)
@given(st.lists(st.integers(0, 2**64 - 1), min_size=1, max_size=6), st.sampled_from(list(RATES.values())))
def test_arbitrary_bits_give_only_labels_that_exist(words, rate):
    bits = [bit for word in words for bit in (*(word >> n & 1 for n in range(64)), 0, 0, *[1] * 12, 0, 1)]
    levels = np.cumsum([turn for bit in bits for turn in (1, bit)]) % 2 - 0.5
    wave = levels[
        (np.arange(int(len(words) * 48000 / rate.rate)) * 160 * float(rate.rate) / 48000).astype(int)
    ]
    for word in read(wave, 48000):
        sent = words[round(word.time * rate.rate)]
        digits = [(56, 3), (48, 15), (40, 7), (32, 15), (24, 7), (16, 15), (8, 3), (0, 15)]
        label = next(r for r in RATES.values() if (r.base, r.drop) == (rate.base, word.drop)).label(
            word.frame
        )
        assert [int(each) for each in label if each.isdigit()] == [sent >> at & mask for at, mask in digits]


@settings(max_examples=60)
@given(st.lists(st.tuples(st.integers(0, 441 * 60), st.integers(1, 900), st.floats(-2, 2)), max_size=8))
def test_damage_never_moves_a_frame(tape, scratches):
    wave = tape[: 441 * 60].copy()
    for start, length, gain in scratches:
        wave[start : start + length] *= gain
    frames = np.arange(89950.0, 90010)
    for take in takes_in(wave):
        assert not (np.abs(take.times_of(frames) - (frames - 89950) / 25) > 0.002).any()
