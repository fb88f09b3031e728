import re
from pathlib import Path

import pandas as pd
import pytest

from midgrey import api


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
