"""The live slider on a controlled clock. Real streams are in end_to_end/test_tone_sliders.py."""

from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
import soundfile

from midgrey import clock
from midgrey.devices.tone.sliders import ToneSlider
from midgrey.errors import MidgreyError
from midgrey.room.settings import Room
from midgrey.sound import capture, cards
from midgrey.sound.pace import Ties, ties_path
from midgrey.sound.recordings import Recorder
from midgrey.study.followers import Cue
from midgrey.study.logs import SliderLog
from midgrey.study.timeline import TrialTimeline
from midgrey.tape.ltc import RATES
from support.tones import BOTTOM, TOP, libltc_wave, slider_tone, spiky_wave

RATE, BLOCK, EPOCH = 11025, 220, 5000.0
SECONDS = np.arange(8 * RATE) / RATE
RAMP = 10 * SECONDS


class Card:
    """Stands where PortAudio does, and delivers each block a little late."""

    PortAudioError = OSError

    def __init__(self):
        self.now, self.sent, self.opened = EPOCH, 0, 0
        self.default = SimpleNamespace(device={"input": 0})
        self._lateness = np.random.default_rng(0)

    def query_devices(self):
        return [
            {
                "index": 0,
                "name": "Card (hw:1,0)",
                "hostapi": 0,
                "max_input_channels": 2,
                "default_samplerate": RATE,
            }
        ]

    def query_hostapis(self, index):
        return {"name": "ALSA"}

    def RawInputStream(self, *_, callback, **__):
        self._callback, self.opened = callback, self.opened + 1
        return SimpleNamespace(start=lambda: None, close=lambda: None)

    def play(self, slider, inputs, until, delay=0.0, speed=1.0, overflowed=False, each=lambda: None):
        sound = (np.stack(inputs, axis=1).clip(-1, 1) * 32767).astype(np.int16)
        while self.sent + BLOCK <= until * RATE:
            self.sent += BLOCK
            self.now = EPOCH + self.sent / RATE / speed + delay + self._lateness.uniform(0, 0.015)
            self._callback(
                sound[self.sent - BLOCK : self.sent].data,
                BLOCK,
                None,
                SimpleNamespace(input_overflow=overflowed),
            )
            overflowed = False
            each()
            if self.sent % (4 * BLOCK) == 0:
                slider.look()


@pytest.fixture
def card(monkeypatch):
    card = Card()
    for module in (capture, cards):
        monkeypatch.setattr(module, "portaudio", lambda: card)
    monkeypatch.setattr(clock, "now", lambda: card.now)
    return card


@pytest.fixture
def opened(card, tmp_path):
    sliders = []

    def open_slider(folder=tmp_path, **keys):
        table = {"kind": "tone", "device": "Card", "channels": ["1A"], "bottom": BOTTOM, "top": TOP} | keys
        room = Room.model_validate({"sliders": [table]})
        sliders.append(ToneSlider(room.sliders[0], room, folder))
        sliders[-1].open()
        return sliders[-1]

    yield open_slider
    for slider in sliders:
        slider.stop()


def positions(slider, *seconds):
    log = SliderLog(slider.poll(0))
    return [log.position(1, "A", EPOCH + each) for each in seconds]


def test_readings_are_on_the_clock_less_the_stated_latency_however_the_card_drifts(card, opened):
    slider = opened(latency_ms=200)
    card.play(slider, [slider_tone(RAMP, RATE), 0 * SECONDS], 8, speed=1.001)
    assert positions(slider, 1, 4, 7) == pytest.approx([12.01, 42.04, 72.07], abs=0.2)
    assert not slider.alarms()


@pytest.mark.parametrize(("code_from", "late", "alarms"), [((1, 0, 0, 0), 0, 0), ((5, 0, 0, 0), 0.2, 1)])
def test_time_code_ties_the_tones_to_the_frames_if_it_is_the_pictures(card, opened, code_from, late, alarms):
    slider, shown = opened(), iter(range(1000))
    slider.cue(Cue(EPOCH, TrialTimeline(None, 0, Fraction(25), ())))

    def show():
        if card.sent % (2 * BLOCK) == 0:
            slider.tick(frame := next(shown), EPOCH + frame / 25)

    code = libltc_wave(25, RATE, 200, code_from)[0]
    card.play(slider, [slider_tone(RAMP, RATE), code], 8, delay=0.2, each=show)
    assert positions(slider, 3, 7) == pytest.approx([30 - 10 * late, 70 - 10 * late], abs=0.2)
    assert sum("not that of the picture" in alarm for alarm in slider.alarms()) == alarms


def test_only_a_hand_counts_as_a_movement_and_rest_fills_no_record(card, opened):
    slider = opened()
    card.play(slider, [slider_tone(np.interp(SECONDS, [5, 5.5], [30, 60]), RATE), 0 * SECONDS], 8)
    readings = slider.poll(0)
    assert all(5 < each.time - EPOCH < 5.6 for each in readings if each.moved)
    assert any(each.moved for each in readings)
    assert len(readings) < 90


def test_an_unplugged_slider_is_missing_and_reported_until_it_is_back(card, opened):
    slider = opened()
    inputs = [slider_tone(np.where(abs(SECONDS - 3) < 1, np.nan, 70), RATE), 0 * SECONDS]
    card.play(slider, inputs, 3)
    assert slider.lost() == {(1, "A")}
    assert slider.alarms() == ["No signal from seat 1: slider 1A has no tone on input 1."]
    card.play(slider, inputs, 5)
    assert not slider.alarms()
    assert positions(slider, 1.85, 2, 3.95, 4.2) == pytest.approx([70, None, None, 70], abs=0.3)


def test_an_overflow_is_reported_and_shifts_nothing(card, opened):
    slider, inputs = opened(), [slider_tone(RAMP, RATE), 0 * SECONDS]
    card.play(slider, inputs, 2)
    card.sent += 48 * BLOCK
    card.play(slider, inputs, 4, overflowed=True)
    assert "overflowed" in slider.alarms()[0]
    assert positions(slider, 1.5, 2.5, 3.5) == pytest.approx([15, None, 35], abs=0.3)


def test_a_card_that_stops_is_lost_from_its_last_sound_and_rejoins(card, opened):
    slider, inputs = opened(), [slider_tone(RAMP, RATE), 0 * SECONDS]
    card.play(slider, inputs, 2)
    card.now += slider.lag - 0.1
    slider.look()
    assert "No signal from seat 1. Card: the sound card has stopped" in slider.alarms()[0]
    card.now, card.sent = EPOCH + 6, 300 * BLOCK
    slider.look()
    assert card.opened == 2
    card.play(slider, inputs, 8)
    assert positions(slider, 1.5, 2, 5.5, 7) == pytest.approx([15, None, None, 70], abs=0.3)


def test_a_held_up_decoder_leaves_no_old_position_standing(card, opened):
    slider, inputs = opened(), [slider_tone(0 * SECONDS + 40, RATE), 0 * SECONDS]
    card.play(slider, inputs, 2)
    card.play(SimpleNamespace(look=lambda: None), inputs, 3)
    log = SliderLog(slider.poll(card.now))
    assert log.position(1, "A", card.now - slider.lag) is None
    card.play(slider, inputs, 4)
    log.extend(slider.poll(card.now))
    assert log.position(1, "A", EPOCH + 2.5) == pytest.approx(40, abs=0.3)


def test_time_code_on_a_sliders_input_is_no_vote(card, opened):
    slider = opened(timecode_channel=2)
    card.play(slider, [libltc_wave(25, RATE, 200)[0], slider_tone(RAMP, RATE)], 3)
    assert not slider.poll(0)
    assert "channels are swapped" in slider.alarms()[0]


@pytest.mark.parametrize("gain", [1, -0.005])
def test_time_code_that_comes_as_spikes_is_heard_live(card, opened, gain):
    slider, (code, labels) = opened(), spiky_wave(25, RATE, 60, 10)
    card.play(slider, [slider_tone(RAMP[: code.size], RATE), gain * code], 2.02)
    heard = [RATES["25"].label(word.frame) for word in slider.words()]
    assert heard[-45:] == labels[4:49] or heard[-45:] == labels[5:50]
    assert positions(slider, 1.5) == pytest.approx([15], abs=0.3)
    assert not slider.alarms()


def test_clipping_is_reported(card, opened):
    slider = opened()
    card.play(slider, [slider_tone(0 * SECONDS + 140, RATE), 0 * SECONDS], 1)
    assert slider.alarms() == ["Card: input 1 is clipping. Turn it down, and calibrate again."]


def test_the_capture_and_its_ties_are_on_disk_while_it_runs(card, opened, tmp_path):
    slider, tone = opened(), slider_tone(RAMP, RATE)
    card.play(slider, [tone, 0 * SECONDS], 2)
    path = tmp_path / slider.describe()["capture"]
    assert soundfile.read(path)[0][:, 0] == pytest.approx(tone[: 100 * BLOCK], abs=1e-4)
    assert Ties.read(ties_path(path)).clock(np.array([1.0])) == pytest.approx(EPOCH + 1, abs=0.005)


def test_a_full_disk_ends_the_capture_but_not_the_votes(card, opened, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    slider = opened()
    monkeypatch.setattr(Recorder, "write", full)
    card.play(slider, [slider_tone(RAMP, RATE), 0 * SECONDS], 2)
    assert "the disk is full" in slider.alarms()[0]
    assert positions(slider, 1.5) == pytest.approx([15], abs=0.3)


@pytest.mark.parametrize("keys", [{"channels": []}, {"bottom": None, "top": None}, {"bottom": 0.9, "top": 1}])
def test_meters_give_every_tones_level_whatever_the_calibration(card, opened, keys):
    slider = opened(None, **keys)
    card.play(slider, [slider_tone(0 * SECONDS, RATE), slider_tone(0 * SECONDS + 100, RATE, 2000)], 1)
    assert slider.raw() == pytest.approx({0: BOTTOM, 1: TOP}, abs=0.001)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"device": "Other"}, "no sound input named 'Other'.*\"Card .hw:1,0., ALSA\""),
        ({"channels": ["1A", "", "2A"]}, "too few input channels: 2, where room.toml needs 3"),
        ({"timecode_channel": 1}, "both a slider and the time code"),
        ({"bottom": None}, "1A is not calibrated"),
        ({"bottom": 0, "top": 1023}, "amplitudes from 0 to 1"),
    ],
)
def test_a_room_that_cannot_work_is_refused(opened, tmp_path, keys, cause):
    with pytest.raises(MidgreyError, match=cause):
        opened(**keys)
    assert not (tmp_path / "captures").exists()
