import contextlib
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from midgrey.errors import MidgreyError
from midgrey.tables.values import calendar_date, gender, number, whole, yes_no

MEANINGS = [
    (number, 1234.5, "1234.5|1234,5|1,234.5|1.234,5|1 234,5|1'234.5|１２３４．５|1.2345e3|+1234.50"),
    (number, -0.5, "-0.5|−0,5|-.5|-0,500"),
    (number, None, "|NaN|n/a|NA|#N/A|null|-|—|."),
    (whole, 7, "7|07|7.0|7,00|７"),
    (yes_no, True, "Yes|y|TRUE|1|1.0|pass|OK|ja|sí|x"),
    (yes_no, False, "No|false|0|FAIL|nein"),
    (gender, 1, "1|1.0|m|Male|männlich|男"),
    (gender, 2, "2|F|woman|w|Féminin|女性"),
    (gender, 0, "|0|n/a|non-binary|prefer not to say"),
    (
        calendar_date,
        date(2026, 3, 31),
        "2026-03-31|2026/3/31|31.03.2026|31.3.26|31/03/2026|3/31/26|31 Mar 2026|March 31st, 2026|31-Mar-26|"
        "31. März 2026|20260331|2026年3月31日|2026-03-31T14:00:00Z|3/31/2026 2:05 PM|46112|Tue, 31 March 2026",
    ),
]
REFUSED = [
    (number, "1,234|12 34|1.2.3|inf|1e999|5%|0x10"),
    (whole, "7.5|1.000|1,000|seven|1e3"),
    (yes_no, "maybe|2"),
    (gender, "3|-1|1.5|fem"),
    (calendar_date, "03/04/2026|31/31/2026|2026-02-30|March 2026|7|1 jui 2026"),
]


@pytest.mark.parametrize(("parser", "meaning", "spellings"), MEANINGS)
def test_the_usual_spellings_agree(parser, meaning, spellings):
    assert {text: parser(text) for text in spellings.split("|")} == dict.fromkeys(
        spellings.split("|"), meaning
    )


@pytest.mark.parametrize(("parser", "text"), [(p, text) for p, texts in REFUSED for text in texts.split("|")])
def test_what_is_unclear_is_refused_and_quoted(parser, text):
    with pytest.raises(MidgreyError) as caught:
        parser(text)
    assert repr(text) in str(caught.value)


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(".,"))
def test_any_number_reads_back_with_either_decimal_mark(value, mark):
    assert number(repr(value).replace(".", mark), mark) == value


@given(st.dates(date(1970, 1, 1), date(2060, 1, 1)))
def test_a_date_with_slashes_is_right_or_refused(day):
    for text in (f"{day:%d/%m/%Y}", f"{day:%m/%d/%Y}"):
        if day.day > 12 or day.day == day.month:
            assert calendar_date(text) == day
        else:
            with pytest.raises(MidgreyError):
                calendar_date(text)


@settings(max_examples=300)
@given(st.text(max_size=12) | st.text("0123456789.,/-+e :mar²٣", max_size=14))
def test_any_text_gives_a_value_or_a_clear_error(text):
    for parser, kind in ((number, float), (whole, int), (yes_no, bool), (gender, int), (calendar_date, date)):
        with contextlib.suppress(MidgreyError):
            assert isinstance(parser(text), kind | None)
