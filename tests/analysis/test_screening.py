import numpy as np
import pandas as pd
import pytest
from scipy import stats

from midgrey import api
from support import panels

pytestmark = pytest.mark.filterwarnings("error")


def rejected(votes, *arguments, **options):
    viewers = api.analyze(votes, *arguments, **options).viewers
    return list(viewers.subject[viewers.rejected])


def with_erratic_viewer(seed):
    votes = panels.single_scores(10, 9, labs=(24,), seed=seed)
    own = votes.subject == "105"
    mean = votes.groupby(["source", "hrc"]).score.transform("mean")
    votes.loc[own, "score"] = mean[own] + np.resize([15, -15], 90)
    return votes


@pytest.mark.parametrize("seed", range(3))
def test_bt500_follows_the_recommendation_vote_by_vote(seed):
    votes = with_erratic_viewer(seed)
    p, q = dict.fromkeys(votes.subject, 0), dict.fromkeys(votes.subject, 0)
    for _, trial in votes.groupby(["source", "hrc"]):
        k = 2 if 2 <= stats.kurtosis(trial.score, fisher=False) <= 4 else 20**0.5
        mean, sd = trial.score.mean(), trial.score.std()
        for subject, score in zip(trial.subject, trial.score, strict=True):
            p[subject] += score >= mean + k * sd
            q[subject] += score <= mean - k * sd
    expected = [s for s in p if (p[s] + q[s]) / 90 > 0.05 and abs(p[s] - q[s]) / (p[s] + q[s]) < 0.3]
    viewers = api.analyze(votes).viewers
    assert (viewers.above.to_dict(), viewers.below.to_dict()) == (p, q)
    assert list(viewers.subject[viewers.rejected]) == expected


def test_trials_on_which_all_agree_count_against_nobody():
    votes = with_erratic_viewer(0)
    unanimous = votes.assign(source="same" + votes.source, score=33.3)
    assert rejected(pd.concat([votes, unanimous])) == rejected(votes) == ["105"]


def test_results_are_given_with_and_without_the_rejected_and_the_shortfall_is_counted():
    analysis = api.analyze(with_erratic_viewer(0), viewers_needed=25)
    assert (set(analysis.scores.n), set(analysis.scores_all.n)) == ({23}, {24})
    assert list(analysis.scores.recovered) == list(analysis.scores_all.recovered)
    assert list(analysis.head_count.more) == [2]
    assert "of 90 trials" in analysis.viewers.reason["105"]


def test_correlation_rejects_a_random_voter_and_one_who_never_moves():
    votes = panels.single_scores(8, 5, labs=(12,), noise=3)
    votes.loc[votes.subject == "103", "score"] = np.random.default_rng(1).uniform(0, 100, 40)
    votes.loc[votes.subject == "107", "score"] = 50
    viewers = api.analyze(votes, "correlation").viewers
    assert list(viewers.subject[viewers.rejected]) == ["103", "107"]
    assert "same vote throughout" in viewers.reason["107"]
    wide = votes.pivot(index=["source", "hrc"], columns="subject", values="score")
    own, mean = wide["101"], wide.mean(axis=1)
    lower = min(stats.pearsonr(own, mean)[0], stats.spearmanr(own, mean)[0])
    assert viewers.correlation["101"] == pytest.approx(lower)


@pytest.mark.parametrize(("shown", "cap"), [("score", "0.700"), ("difference", "0.850")])
def test_the_correlation_threshold_is_capped_by_the_method(shown, cap):
    votes = panels.single_scores(8, 5, noise=1).assign(shown=shown)
    assert api.analyze(votes, "correlation").viewers.reason.str.endswith(f"threshold of {cap}.").all()


def test_a_viewer_who_never_moves_is_pointed_out_where_bt500_keeps_them():
    votes = panels.single_scores()
    votes.loc[votes.subject == "102", "score"] = 50
    analysis = api.analyze(votes)
    assert "never varies: 102" in analysis.notes[0]
    assert analysis.scores.recovered.notna().all()


def failing(failures, shown="difference"):
    votes = panels.single_scores(3, 4).assign(shown=shown, session=lambda votes: votes.source)
    for subject, source, hrc in failures:
        votes.loc[(votes.subject == subject) & (votes.source == source) & (votes.hrc == hrc), "score"] = (
            np.nan
        )
    return votes


def test_two_failed_votes_in_one_session_reject_but_one_in_each_does_not():
    votes = failing([("101", "1", "1"), ("101", "1", "2"), *(("102", source, "3") for source in "123")])
    assert rejected(votes) == rejected(votes.dropna()) == ["101"]
    assert "2 failed votes in one session" in api.analyze(votes).viewers.reason["101"]
    assert rejected(votes, "none") == rejected(votes, failures_allowed=None) == []


def test_without_sessions_only_a_certain_excess_of_failed_votes_rejects():
    failures = [*(("101", "1", hrc) for hrc in "123"), *(("102", "2", hrc) for hrc in "1234")]
    assert rejected(failing(failures).drop(columns="session")) == ["102"]
    assert rejected(failing(failures, "score").drop(columns="session")) == []


def test_a_panel_in_which_everyone_is_incomplete_still_gets_scores():
    votes = failing([(f"10{n}", str(n % 3 + 1), hrc) for n in range(1, 7) for hrc in "12"])
    analysis = api.analyze(votes)
    assert len(analysis.scores) == 12
    assert "none was rejected as incomplete" in analysis.notes[0]


def test_a_viewer_with_no_vote_is_left_out_with_the_reason():
    votes = panels.single_scores()
    votes.loc[votes.subject == "104", "score"] = np.nan
    viewers = api.analyze(votes).viewers
    assert viewers.rejected["104"] and "no vote" in viewers.reason["104"]


def sscqe_panel(viewers=24):
    """Viewers differ evenly from window to window, as keeps the kurtosis in BT.500's range."""
    votes = panels.traces(panels.true_traces(4, 4, 100), [0] * viewers)
    window = votes.groupby(["subject", "source", "hrc", (votes.offset - 1) // 20]).ngroup()
    wander = np.random.default_rng(3).uniform(-4, 4, window.max() + 1)[window]
    return votes.assign(score=votes.score + wander * (votes.hrc != "ref"))


def test_the_sscqe_rule_rejects_a_viewer_shifted_to_one_side():
    votes = sscqe_panel()
    assert rejected(votes) == []
    votes.loc[(votes.subject == "3") & (votes.hrc != "ref"), "score"] -= 7
    assert rejected(votes) == ["3"]


def test_the_sscqe_rule_rejects_a_viewer_who_swings_both_ways():
    votes = sscqe_panel()
    own = (votes.subject == "9") & (votes.hrc != "ref")
    votes.loc[own, "score"] += np.where((votes.offset[own] - 1) // 20 % 2, 4, -4)
    viewers = api.analyze(votes, shift_limit=0.5).viewers
    assert list(viewers.subject[viewers.rejected]) == ["9"]
    assert "own mean removed" in viewers.reason["9"]
