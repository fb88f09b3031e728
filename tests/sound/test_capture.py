"""Capturing from a stand-in for WASAPI, on a controlled clock."""

from types import SimpleNamespace

import numpy as np
import pytest

from midgrey import clock
from midgrey.sound import capture
from midgrey.sound.cards import SoundDevice

CARD = SoundDevice(0, "Line", "Windows WASAPI", 4, 48000)
RATE, BLOCK = 8000, 160


def captured(monkeypatch, arrivals):
    """Two inputs of four, given a block at each of these times. Input n holds the value n."""
    stream = SimpleNamespace(start=lambda: None)

    def open_stream(rate, block, index, channels, *_, callback, extra_settings, dither_off):
        assert rate == CARD.sample_rate or extra_settings["auto_convert"]
        assert channels == CARD.channels
        stream.callback = callback
        return stream

    library = SimpleNamespace(RawInputStream=open_stream, WasapiSettings=dict)
    monkeypatch.setattr(capture, "portaudio", lambda: library)
    card, taken = capture.Capture(CARD, 2, RATE), []
    card.open()
    for now in arrivals:
        monkeypatch.setattr(clock, "now", lambda now=now: now)
        stream.callback(
            np.tile(np.int16([1, 2, 3, 4]), BLOCK), BLOCK, None, SimpleNamespace(input_overflow=False)
        )
        taken += card.take()
    return card, np.concatenate(taken)


ON_TIME = np.arange(1, 201) * BLOCK / RATE


@pytest.mark.parametrize(
    "arrivals", [np.where((ON_TIME > 1) & (ON_TIME < 1.35), 1.35, ON_TIME), np.ceil(ON_TIME * 5) / 5]
)
def test_sound_that_is_only_held_up_stays_whole(monkeypatch, arrivals):
    card, sound = captured(monkeypatch, arrivals)
    assert card.overflows == 0
    assert sound.tolist() == [[1, 2]] * 200 * BLOCK


def test_a_loss_that_is_not_flagged_becomes_silence_of_its_length(monkeypatch):
    card, sound = captured(monkeypatch, np.delete(ON_TIME, slice(50, 80)))
    assert card.overflows == 1
    assert len(sound) == 200 * BLOCK
    assert np.count_nonzero(sound[:, 0] == 0) == 30 * BLOCK
