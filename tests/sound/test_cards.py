import ctypes.util
import sys
from types import SimpleNamespace

import pytest

from midgrey.errors import MidgreyError
from midgrey.sound import cards

WINDOWS = [
    ("Line (Scarlett 18i8)", "MME", 2),
    ("Microphone", "MME", 1),
    ("Line (Scarlett 18i8)", "WASAPI", 8),
    ("Line (Realtek)", "MME", 2),
]


LONG = "Analogue 1 + 2 (Focusrite USB Audio)"
CUT = [
    (LONG[:31], "MME", 2),
    (LONG, "Windows DirectSound", 2),
    (LONG, "Windows WASAPI", 8),
    ("Analogue 1 + 2 (Focusrite wc4800)", "Windows WDM-KS", 8),
]


@pytest.fixture
def windows_cards(monkeypatch, request):
    listed = [
        {
            "index": index,
            "name": name,
            "hostapi": host,
            "max_input_channels": count,
            "default_samplerate": 48000,
        }
        for index, (name, host, count) in enumerate(getattr(request, "param", WINDOWS))
    ]
    library = SimpleNamespace(
        query_devices=lambda: listed,
        query_hostapis=lambda host: {"name": host},
        default=SimpleNamespace(device={"input": 1}),
    )
    monkeypatch.setattr(cards, "portaudio", lambda: library)


@pytest.mark.parametrize(
    ("name", "channels", "index"),
    [(None, 1, 1), ("scarlett", 2, 0), ("scarlett", 6, 2), ("Line (Scarlett 18i8), WASAPI", 1, 2)],
)
def test_a_card_is_found_by_part_of_its_name(windows_cards, name, channels, index):
    assert cards.find_device(name, "input", channels).index == index


@pytest.mark.parametrize("windows_cards", [CUT], indirect=True)
@pytest.mark.parametrize(
    ("name", "channels", "index"),
    [
        ("focusrite", 2, 0),
        ("focusrite", 6, 2),
        (LONG[:31], 6, 2),
        (f"{LONG[:31]}, MME", 2, 0),
        (f"{LONG}, Windows WASAPI", 2, 2),
        ("wc4800", 2, 3),
    ],
)
def test_a_card_is_one_card_though_windows_lists_it_under_three_names(windows_cards, name, channels, index):
    assert cards.find_device(name, "input", channels).index == index


@pytest.mark.parametrize("windows_cards", [[*CUT, (f"{LONG[:-1]} 2)", "Windows WASAPI", 8)]], indirect=True)
def test_two_cards_whose_names_are_cut_alike_are_not_taken_for_one(windows_cards):
    with pytest.raises(MidgreyError, match="fits several"):
        cards.find_device("focusrite", "input")


def test_an_ambiguous_name_lists_its_matches(windows_cards):
    with pytest.raises(MidgreyError, match=r"fits several.*Scarlett.*Realtek"):
        cards.find_device("Line", "input")


def test_without_portaudio_the_message_names_the_package(monkeypatch):
    monkeypatch.delitem(sys.modules, "sounddevice", raising=False)
    monkeypatch.setattr(ctypes.util, "find_library", lambda name: None)
    with pytest.raises(MidgreyError, match=r"PortAudio library not found.*libportaudio2"):
        cards.find_device("any", "input")
