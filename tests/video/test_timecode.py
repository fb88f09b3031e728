import contextlib
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from timecode import Timecode

from midgrey.errors import MidgreyError
from midgrey.video.timecode import frame_of, frames_in_a_day, label, parse_label

NTSC = Fraction(30000, 1001)
KNOWN = {
    "23.976": Fraction(24000, 1001),
    "25": Fraction(25),
    "29.97": NTSC,
    "50": Fraction(50),
    "59.94": 2 * NTSC,
}
ANY_RATE = st.sampled_from([*KNOWN.values(), 4 * NTSC]) | st.fractions(
    Fraction(1, 2), 240, max_denominator=20
)


@pytest.mark.parametrize("name", KNOWN)
def test_labels_agree_with_another_library(name):
    minute = round(60 * KNOWN[name])
    for frame in (n * minute + step for n in (0, 1, 2, 9, 10, 11, 60, 700) for step in range(12)):
        assert label(frame, KNOWN[name]) == repr(Timecode(name, frames=frame + 1))


@pytest.mark.parametrize(
    ("frame", "rate", "drop", "text"),
    [
        (1799, NTSC, None, "00:00:59;29"),
        (1800, NTSC, None, "00:01:00;02"),
        (17982, NTSC, None, "00:10:00;00"),
        (1800, NTSC, False, "00:01:00:00"),
        (-1, Fraction(25), None, "23:59:59:24"),
        (12, Fraction(25, 2), None, "00:00:00:12"),
        (13, Fraction(25, 2), None, "00:00:01:00"),
        (750, Fraction(25, 2), None, "00:01:00:00"),
    ],
)
def test_landmarks(frame, rate, drop, text):
    assert label(frame, rate, drop) == text


@given(ANY_RATE, st.integers(0, 10**7), st.sampled_from([None, False]))
def test_a_label_names_one_frame(rate, frame, drop):
    assert frame_of(label(frame, rate, drop), rate, drop) == frame % frames_in_a_day(rate, drop)


def test_colons_are_taken_for_drop_frame():
    assert frame_of(" 1:00:00:00 ", NTSC) == frame_of("01;00;00;00", NTSC) == 107892
    assert parse_label("01:00:00.00").drop


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("00:01:00;01", "from 02 to 29"),
        ("00:00:00:30", "from 00 to 29"),
        ("24:00:00:00", "no time code"),
        ("1:00", "like"),
    ],
)
def test_labels_that_do_not_exist_are_refused(text, cause):
    with pytest.raises(MidgreyError, match=cause):
        frame_of(text, NTSC)


@given(st.text() | st.from_regex(r"\d{1,3}([:;.,]\d{1,3}){2,4}", fullmatch=True), ANY_RATE)
def test_any_text_is_refused_or_names_its_own_frame(text, rate):
    with contextlib.suppress(MidgreyError):
        again, typed = parse_label(label(frame_of(text, rate), rate)), parse_label(text)
        assert str(again).replace(";", ":") == str(typed).replace(";", ":")
