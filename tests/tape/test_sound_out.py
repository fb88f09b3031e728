from fractions import Fraction

import numpy as np
import pytest

from midgrey.errors import MidgreyError
from midgrey.room.settings import SoundSettings
from midgrey.study.followers import Cue
from midgrey.study.plan import Trial
from midgrey.study.timeline import Segment, TrialTimeline
from midgrey.tape.layout import mark_of
from midgrey.tape.sound_out import SoundOut
from midgrey.video.timecode import frame_of
from support.tones import libltc_read

RATE, BLOCK = 48000, 960
BOTH = SoundSettings(timecode_channel=2, carrier_channel=1, carrier_hz=700)


def send(video_rate, shown, seconds, card_speed=1.0):
    """What goes out while `shown`, a list of (frame, time), reaches the screen. No frame is a pause."""
    out, sound = SoundOut(BOTH, video_rate), np.ones((seconds * RATE, 2), np.float32)
    waiting, lateness = list(shown), np.random.default_rng(0)
    for start in range(0, len(sound), BLOCK):
        now = start / RATE / card_speed + (start % (5 * BLOCK) > 0) * lateness.uniform(0, 0.015)
        while waiting and waiting[0][1] <= now:
            frame, time = waiting.pop(0)
            out.cue(Cue(time)) if frame is None else out.tick(frame, time)
        out.fill(sound[start : start + BLOCK], now)
    return sound


def heard(sound, code_rate, card_speed=1.0):
    """Each frame of time code, counted from the hour, with the time at which it began."""
    found = libltc_read(sound[:, 1], RATE, code_rate)[1:]
    hour = frame_of("01:00:00:00", code_rate)
    return np.array([(frame_of(label, code_rate) - hour, at / RATE / card_speed) for label, at, _ in found])


@pytest.mark.parametrize(
    ("video", "code"), [(Fraction(25), Fraction(25)), (Fraction(60000, 1001), Fraction(30000, 1001))]
)
def test_time_code_keeps_step_with_a_picture_that_jitters_on_a_card_that_drifts(video, code):
    jitter = np.random.default_rng(1).uniform(-0.004, 0.004, int(20 * video))
    shown = [(frame, 0.1 + frame / video + late) for frame, late in enumerate(jitter)]
    frames, times = heard(send(video, shown, 20, 1.001), code, 1.001).T
    assert len(frames) > 19.5 * code
    assert set(np.diff(frames)) == {1}
    assert times == pytest.approx(0.1 + frames / float(code), abs=0.009)


def test_it_stops_for_a_pause_and_jumps_for_a_replay():
    shown = [(n, n / 25) for n in range(50)] + [(None, 2.0)] + [(10 + n, 3 + n / 25) for n in range(25)]
    sound = send(Fraction(25), shown, 5)
    assert not sound[int(2.02 * RATE) : int(2.98 * RATE), 1].any()
    assert not sound[int(4.6 * RATE) :, 1].any()
    frames, times = heard(sound[3 * RATE :], Fraction(25)).T
    assert times == pytest.approx((frames - 10) / 25, abs=0.002)


def test_the_training_and_the_session_go_out_under_their_own_marks():
    rate, trials = Fraction(25), [Trial(1, session, 1, "test", "1", "2", "", ("2",)) for session in (0, 1)]
    timelines = [[TrialTimeline(trial, 0, rate, (Segment("clip", 25),))] for trial in trials]
    out, sound = SoundOut(BOTH, rate, timelines=timelines), np.zeros((RATE // 2, 2))
    for now, timeline in zip((0, 0.5), timelines, strict=True):
        out.cue(Cue(now, timeline[0]))
        out.tick(0, now)
        out.fill(sound, now)
        assert {bits for _, _, bits in libltc_read(sound[:, 1], RATE, rate)} == {mark_of(timeline)}
    assert [mark_of(each) for each in timelines] == [
        0x4D4A0D20,
        0x4DCCA336,
    ]  # tapes already made depend on these


def test_the_carrier_is_one_unbroken_sine():
    carrier = send(Fraction(25), [], 1)[:, 0]
    assert carrier == pytest.approx(0.7 * np.sin(2 * np.pi * 700 * np.arange(RATE) / RATE), abs=1e-6)


def test_one_output_cannot_carry_both():
    with pytest.raises(MidgreyError, match="same output"):
        SoundOut(SoundSettings(timecode_channel=1, carrier_channel=1), Fraction(25)).start()
