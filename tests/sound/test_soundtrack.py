"""One clip through a modelled card: drifting clocks, the card's rates, and the loudspeakers' order."""

from contextlib import closing
from fractions import Fraction

import numpy as np
import pytest
import soundfile

from midgrey.display.base import GREY, Picture
from midgrey.errors import MidgreyError
from midgrey.room.settings import Room
from midgrey.sound.tracks import open_track
from midgrey.study.timeline import Segment
from midgrey.tasks.run.clip_sound import playing
from midgrey.video.clip import LengthOnly
from support.modelled_card import CardsDisplay, ModelledCard, delay
from support.sounds import noise

FPS = Fraction(25)


def play(tmp_path, card, samples, rate, speed=1.0, **settings):
    """What the card played, when each frame was seen, and the faults."""
    soundfile.write(tmp_path / "a.wav", samples, rate)
    segment, faults = Segment("", round(len(samples) / rate * FPS), (LengthOnly(1),)), []
    with (
        playing(open_track(tmp_path / "a.y4m"), Room(sound=settings)) as sound,
        closing(CardsDisplay(card, speed=speed)) as display,
    ):

        def show(part):
            sound.giving(part, FPS, 1)
            display.show(Picture((), None) if part else GREY, FPS)
            for shown in display.reports():
                sound.shown(shown)
            faults.extend(sound.take_faults())

        for _ in sound.lead_in([segment], FPS):
            show(None)
        for part in [segment] * segment.frames + [None] * 5:
            show(part)
    return card.streams[0].heard(), display.clips[0], faults


@pytest.mark.parametrize("ppm", [100, -100])
def test_a_clip_of_fifteen_minutes_stays_with_its_picture_on_a_card_that_drifts(tmp_path, monkeypatch, ppm):
    sound = noise(1, 900, 1, 8000)  # left alone, it would end 90 ms off
    heard, frames, faults = play(tmp_path, ModelledCard(monkeypatch, ppm), sound, 8000)
    delays = [delay(heard, sound[320 * n :, 0][:160], frames[n]) for n in range(1, len(frames), 125)]
    assert 0.005 < np.abs(delays).max() < 0.01
    assert not faults
    assert np.mean(heard[1] == np.rint(heard[1])) > 0.97  # the rest were interpolated


def test_keeping_up_with_a_screen_that_is_fast_adds_no_noise(tmp_path, monkeypatch):
    tone = 0.5 * np.sin(2 * np.pi * 1000 * np.arange(20 * 48000) / 48000)
    (times, samples), frames, faults = play(tmp_path, ModelledCard(monkeypatch), tone, 48000, speed=1.001)
    assert not faults
    assert times[samples[:, 0] != 0][-1] == pytest.approx(frames[-1] + 0.04, abs=0.01)
    middle = samples[(times > frames[10]) & (times < frames[-10]), 0]
    # A sine obeys this recurrence. One sample left out would break it by 2,000.
    assert np.abs(middle[2:] - 2 * np.cos(2 * np.pi / 48) * middle[1:-1] + middle[:-2]).max() < 20


@pytest.mark.parametrize(("rates", "opened"), [((44100, 48000), 44100), ((48000,), 48000)])
def test_a_track_is_resampled_only_for_a_card_that_refuses_its_rate(tmp_path, monkeypatch, rates, opened):
    card, tone = ModelledCard(monkeypatch, rates=rates), 0.5 * np.sin(2 * np.pi * np.arange(44100) / 44.1)
    (times, samples), frames, _ = play(tmp_path, card, tone, 44100)
    assert card.streams[0].rate == opened
    spectrum = np.abs(np.fft.rfft(samples[times > frames[0], 0][:opened]))
    assert (spectrum.argmax(), spectrum.max() / opened) == (1000, pytest.approx(8192, rel=0.01))


@pytest.mark.parametrize(
    ("host", "channels", "settings", "expected"),
    [
        ("ALSA", 1, {}, [1, 1]),
        ("ALSA", 2, {"carrier_channel": 1}, [0, 1, 2, 0]),
        ("ALSA", 2, {"speakers": (4, 3)}, [0, 0, 2, 1]),
        ("ALSA", 6, {}, [1, 2, 5, 6, 3, 4]),
        ("Windows WASAPI", 6, {}, [1, 2, 3, 4, 5, 6, 0, 0]),
    ],
)
def test_each_channel_reaches_its_loudspeaker(tmp_path, monkeypatch, host, channels, settings, expected):
    sound = np.tile(np.arange(1, channels + 1, dtype=np.int16), (8000, 1))
    heard, _, _ = play(tmp_path, ModelledCard(monkeypatch, channels=8, host=host), sound, 8000, **settings)
    assert heard[1].max(axis=0).tolist() == expected


def test_surround_is_never_mixed_down_and_no_loudspeaker_gets_time_code(tmp_path, monkeypatch):
    with pytest.raises(MidgreyError, match=r"it has 2 outputs, and the sound of a\.wav needs 6"):
        play(tmp_path, ModelledCard(monkeypatch), noise(1, 1, 6, 8000), 8000)
    with pytest.raises(MidgreyError, match="none that sends time code"):
        Room(sound={"speakers": (1, 2), "timecode_channel": 2})
