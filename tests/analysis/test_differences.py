"""Paired tests and Student's intervals, against SciPy and statsmodels."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.multitest import multipletests
from statsmodels.stats.power import TTestPower

from midgrey import api
from midgrey.analysis.student import more_viewers
from support.encoder_votes import ladder, votes_on

VOTES = votes_on(ladder(), {"av1": 0.1}, viewers=9).sample(frac=0.9, random_state=0)


def test_each_pair_has_scipys_paired_test_with_holms_correction():
    table = api.analyze(VOTES, "none", failures_allowed=None).differences
    wide = VOTES.pivot(index=["subject", "source"], columns="hrc", values="score")
    tests = [
        stats.ttest_1samp((wide[row.hrc] - wide[row.against]).groupby("subject").mean().dropna(), 0)
        for row in table.itertuples()
    ]
    assert len(table) == 28 and 0 < table.differs.sum() < 28
    assert list(table.p) == pytest.approx(multipletests([test.pvalue for test in tests], method="holm")[1])
    assert table[["low", "high"]].to_numpy() == pytest.approx(
        np.array([t.confidence_interval() for t in tests])
    )
    assert table.more_viewers[table.differs].isna().all() and table.more_viewers.count()


def test_students_interval_is_the_last_column_of_the_scores():
    scores = api.analyze(VOTES, "none", failures_allowed=None).scores
    expected = stats.t.interval(0.95, scores.n - 1, scale=scores.sd / scores.n**0.5)[1]
    assert scores.columns[-1] == "ci95_t" and list(scores.ci95_t) == pytest.approx(expected)


@pytest.mark.parametrize("effect", [0.15, 0.4, 0.9])
def test_the_viewers_needed_are_those_of_a_power_analysis(effect):
    needed = TTestPower().solve_power(effect, alpha=0.05, power=0.8)
    assert 5 + more_viewers(effect, 1, 5) == pytest.approx(needed, abs=1.1)


def test_two_viewers_who_agree_exactly_prove_nothing():
    votes = pd.DataFrame({"subject": [1, 1, 2, 2], "source": "a", "hrc": list("xyxy"), "score": [2, 3, 4, 5]})
    row = api.analyze(votes, "none").differences.iloc[0]
    assert (row.difference, row.p, row.differs, row.more_viewers) == (-1, 0.5, False, 4)
