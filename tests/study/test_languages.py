import pytest

from midgrey.study.languages import languages
from midgrey.study.scale import Scale

LABEL_COUNTS = {
    "quality": 5,
    "impairment": 5,
    "impairment11": 11,
    "comparison": 7,
    "impairment_sides": 5,
    "impairment11_sides": 11,
    "comparison_sides": 7,
    "choice": 2,
    "choice_sides": 2,
    "fidelity": 5,
}


@pytest.mark.parametrize("language", languages())
def test_every_scale_has_a_question_and_labels_that_differ(language):
    words = languages()[language]
    assert {name: len(set(each.labels)) for name, each in words.scales.items()} == LABEL_COUNTS
    assert all(words.question(Scale(labels=name)) for name in LABEL_COUNTS)
    assert "27" in words.trial.format(number=27)


def test_eleven_grades_bear_the_labels_on_the_odd_ones():
    labels = languages()["en"].labels(Scale(0, 10, step=1, labelled=(9, 7, 5, 3, 1)))
    assert labels == ("", "Excellent", "", "Good", "", "Fair", "", "Poor", "", "Bad", "")
