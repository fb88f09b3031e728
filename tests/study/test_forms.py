"""The [forms] table, and what counts as a number."""

from pathlib import Path

import pytest

from midgrey.errors import MidgreyError
from midgrey.study.folder import parse_settings
from midgrey.study.forms import FormQuestion
from midgrey.study.languages import languages


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ('kind = "choice", text = "?", options = ["a", "a"]', "all different"),
        ('kind = "text"', "no text"),
        ('kind = "text", text = "?", least = 0', "has no least"),
        ('kind = "scale", text = "?", most = 50', "12 at most"),
        ('kind = "number", text = "?", least = 3, most = 2', "below most"),
        ('kind = "age"}, {name = "q", kind = "gender"', "two questions are named q"),
    ],
)
def test_a_question_that_cannot_be_asked_is_refused(keys, cause):
    with pytest.raises(MidgreyError, match=cause):
        parse_settings(f'preset = "acr"\n[forms]\nbefore = [{{name = "q", {keys}}}]', Path("s/study.toml"))


def test_numbers_are_read_as_viewers_type_them():
    hours = FormQuestion(name="hours", kind="number", text="?", least=0, most=24)
    typed = [" 2,5 ", "\N{FULLWIDTH DIGIT THREE}", "07", "25", "-1", "nan", "1e1", "two"]
    assert list(map(hours.number, typed)) == ["2.5", "3", "7", *[None] * 5]
    assert FormQuestion(name="age", kind="age").number("34.5") is None


def test_every_language_has_all_the_words():
    assert {tuple(each.forms) for each in languages().values()} == {tuple(languages()["en"].forms)}
