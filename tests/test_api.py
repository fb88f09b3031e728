import re
from pathlib import Path

import pandas as pd
import pytest

from midgrey import api
from midgrey.report.results.findings import model_findings


def test_the_manual_s_example_runs(tmp_path, monkeypatch):
    page = (Path(__file__).parents[1] / "docs" / "api.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], names)
    assert names["evaluation"].metrics.pearson[0] > 0.95
    assert "Codec trial" in (tmp_path / "results" / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda votes: votes.drop(columns="score"), "no column score"),
        (lambda votes: votes.assign(score=["4", "good"]), "Row 1, column score: 'good' is not a number"),
        (lambda votes: votes.assign(subject=1), "subject 1's vote for park twice"),
        (lambda votes: votes.assign(shown="left"), "shown holds 'left'"),
        (lambda votes: votes.assign(kind="Test"), "kind holds 'Test'"),
        (lambda votes: votes.assign(offset=0.5), "whole numbers"),
        (lambda votes: votes[:0], "no votes"),
    ],
)
def test_a_faulty_table_is_explained(change, message):
    with pytest.raises(api.MidgreyError, match=message):
        api.analyze(change(pd.DataFrame({"subject": [1, 2], "source": "park", "score": [4, 5]})))


@pytest.fixture
def graded():
    rows = [(s, "park", hrc, 20 * hrc + s) for s in (1, 2, 3) for hrc in (1, 2, 3, 4)]
    return pd.DataFrame(rows, columns=["subject", "source", "hrc", "score"])


@pytest.mark.parametrize(
    ("columns", "name"), [({"value": [1, 2, 3, 5]}, "value"), ({"model": "vqm", "y": [1, 2, 3, 5]}, "vqm")]
)
def test_a_model_s_column_may_have_any_name(graded, columns, name):
    models = pd.DataFrame({"source": "park", "hrc": [1, 2, 3, 4], **columns})
    assert list(api.evaluate(api.analyze(graded), models).metrics.model) == [name]


def test_a_lead_that_could_not_be_tested_is_not_called_significant(graded):
    analysis = api.analyze(graded)
    models = pd.DataFrame({"source": "park", "hrc": [1, 2, 3, 4], "a": [1, 2, 3, 4], "b": [1, 2, 3, 5]})
    evaluation = api.evaluate(analysis, models)
    assert evaluation.metrics.p_best.isna().any()
    assert "significantly better" not in model_findings(analysis, evaluation)[0]


def test_a_hidden_reference_shows_a_single_stimulus_test_whose_cap_is_lower():
    votes = pd.DataFrame(
        (subject, "park", hrc, score)
        for subject in range(8)
        for hrc, score in zip(
            ["ref", *"abcd"], [90, 70, 50, 30, 10] if subject else [70, 90, 50, 10, 30], strict=True
        )
    ).set_axis(["subject", "source", "hrc", "score"], axis=1)
    odd = api.analyze(votes.assign(shown="processed"), "correlation").viewers.loc["0"]
    assert odd.correlation == pytest.approx(0.8) and not odd.rejected


def test_an_unknown_reference_removal_is_explained(graded):
    with pytest.raises(api.MidgreyError, match="no reference removal called 'ntia'"):
        api.analyze(graded, reference_removal="ntia")
