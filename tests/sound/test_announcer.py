"""Through PortAudio and a private PulseAudio server. A session's announcements are tested end to end."""

import subprocess
import sys

import numpy as np
import pytest
import soundfile

from support.commands import midgrey
from support.pulse import NullSink
from support.slider_devices import wait_for

ANNOUNCER = """
import sys, time
from fractions import Fraction
from midgrey.sound.announcer import Announcer
from midgrey.room.settings import SoundSettings
from midgrey.study.timeline import TrialTimeline, Segment

grey = Segment("A", 25, caption="3\\nA")
timeline = [TrialTimeline(None, 0, Fraction(25), (grey,))]
announcer = Announcer(SoundSettings(output="loop", recordings=sys.argv[1]), "en", timeline)
announcer.start()
print(*announcer.alarms(), flush=True)
while "stopped" not in announcer.alarms()[0]:
    time.sleep(0.05)
print(*announcer.alarms(), flush=True)
announcer.stop()
"""


@pytest.fixture
def card():
    with NullSink(channels=2) as made:
        yield made


def test_the_system_voice_is_heard_and_stays_off_the_carriers_output(card, tmp_path):
    (room := tmp_path / "room.toml").write_text('[sound]\noutput = "loop"\ncarrier_channel = 1')
    with card.recording() as heard:
        midgrey("sliders", "announce", "--language", "fr", "--room", room, env=card.env)
        wait_for(lambda: (np.abs(heard()[:, 1]) > 0.05).sum() > 48000 / 10)
        assert not heard()[:, 0].any()


def test_speech_longer_than_its_grey_and_a_lost_card_raise_alarms(card, tmp_path):
    for word in ("3", "A"):
        soundfile.write(tmp_path / f"{word}.wav", 0.5 * np.cos(np.arange(8000)), 8000)
    process = subprocess.Popen(
        [sys.executable, "-c", ANNOUNCER, tmp_path], env=card.env, stdout=subprocess.PIPE, text=True
    )
    try:
        assert '"3 A" takes 2.1 s, but its grey lasts 1.0 s' in process.stdout.readline()
        card.unplug()
        assert "trials are not announced" in process.stdout.readline()
        assert process.wait(60) == 0
    finally:
        process.kill()
        process.communicate()
