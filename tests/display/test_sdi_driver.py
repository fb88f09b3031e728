"""What the DeckLink driver asks of its caller, shown with a stand-in for the binding."""

import sys
import threading
from fractions import Fraction
from types import SimpleNamespace

import pytest

from midgrey import clock, com
from midgrey.display import sdi_modes
from midgrey.display.base import Surround
from midgrey.display.sdi import SdiDisplay
from midgrey.errors import MidgreyError
from midgrey.room.settings import DisplaySettings


@pytest.fixture
def binding(monkeypatch):
    card = SimpleNamespace()
    binding = SimpleNamespace(
        api_version=lambda: SimpleNamespace(major=16), list_devices=lambda: [card], Device=lambda index: card
    )
    monkeypatch.setitem(sys.modules, "pydecklink", binding)
    return binding


def test_an_old_driver_is_named_as_the_cause(binding):
    binding.api_version = lambda: SimpleNamespace(major=15, string="15.3.0")
    with pytest.raises(MidgreyError, match=r"15\.3\.0, which is too old.*16\.0 or later"):
        sdi_modes.open_card("sdi:0")


def test_on_windows_the_card_is_made_and_used_on_one_thread_that_is_not_qts(binding, monkeypatch):
    class Card:
        def __init__(self, index):
            self.made_on = threading.get_ident()

        def called_on(self):
            return threading.get_ident()

        @property
        def read_on(self):
            return threading.get_ident()

    binding.Device = Card
    monkeypatch.setattr(com, "sys", SimpleNamespace(platform="win32"))
    _, card = sdi_modes.open_card("sdi:0")
    assert card.made_on == card.called_on() == card.read_on != threading.get_ident()


def test_a_playhead_that_has_not_started_does_not_move_the_frames_times(binding, monkeypatch):
    display, card = SdiDisplay(DisplaySettings(output="sdi:0"), Surround()), binding.Device(0)
    display._playing, display._raster = True, SimpleNamespace(format=SimpleNamespace(rate=Fraction(25)))

    def reports(now, playhead, speed, completed):
        monkeypatch.setattr(clock, "now", lambda: now)
        card.scheduled_stream_time = lambda scale: (playhead * scale, speed)
        card.output_status = SimpleNamespace(completed=completed, late=0, dropped=0)
        return [each.due for each in display.reports()]

    assert reports(10.0, 0, 0.0, 0) == []
    assert reports(10.3, 0.1, 1.0, 2) == pytest.approx([10.2, 10.24])
