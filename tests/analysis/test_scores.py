import statistics

import numpy as np
import pandas as pd
import pytest

from midgrey import api
from midgrey.errors import MidgreyError
from support import panels
from support.footage import public_data

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("name", "rejected"), [("high-src1-10", ["110", "112", "113", "418"]), ("high-src13-22", ["201", "708"])]
)
def test_phase_one_gives_the_published_scores_and_verdicts(name, rejected):
    votes = api.read_votes(public_data("vqeg-phase1", f"{name}.csv"))
    expected = pd.read_csv(public_data("vqeg-phase1", f"{name}.expected.csv"))
    scores = api.analyze(votes, "none").scores.astype({"source": int, "hrc": int})
    assert scores[list(expected)].to_numpy(float) == pytest.approx(expected.to_numpy(), abs=0.001)
    viewers = api.analyze(votes).viewers
    assert list(viewers.subject[viewers.rejected]) == rejected


def test_two_tests_with_no_trial_in_common_are_each_screened_and_recovered_alone():
    names = ["high-src1-10", "high-src13-22"]
    analysis = api.analyze(api.read_votes(*(public_data("vqeg-phase1", f"{name}.csv") for name in names)))
    expected = pd.concat(pd.read_csv(public_data("vqeg-phase1", f"{name}.expected.csv")) for name in names)
    assert list(analysis.scores.recovered) == pytest.approx(list(expected.recovered), abs=0.001)
    assert set(analysis.viewers.query("rejected").subject) == {"110", "112", "113", "418", "201", "708"}


def test_a_trial_has_the_mean_and_spread_of_the_votes_that_were_cast():
    votes = panels.single_scores()
    votes.loc[::5, "score"] = np.nan
    for row in api.analyze(votes, "none").scores.itertuples():
        cast = list(votes[(votes.source == row.source) & (votes.hrc == row.hrc)].score.dropna())
        sd = statistics.stdev(cast)
        expected = len(cast), statistics.mean(cast), sd, 1.96 * sd / len(cast) ** 0.5
        assert (row.n, row.mean, row.sd, row.ci95) == pytest.approx(expected)


def test_the_spread_of_an_hrc_or_a_source_is_over_viewers():
    votes = panels.single_scores()
    analysis = api.analyze(votes, "none")
    for factor, table in (("hrc", analysis.hrcs), ("source", analysis.sources)):
        own = votes.groupby([factor, "subject"]).score.mean().groupby(factor).agg(["size", "mean", "std"])
        assert table[["n", "mean", "sd"]].to_numpy() == pytest.approx(own.to_numpy())


def test_dscqs_differences_are_taken_viewer_by_viewer_and_repeats_only_check_consistency():
    rows = [
        (1, "test", "source", 90), (1, "test", "processed", 60), (1, "repeat", "source", 80),
        (1, "repeat", "processed", 54), (2, "test", "source", 70), (2, "test", "processed", 60),
        (2, "stabilization", "source", 1), (3, "test", "source", 20), (3, "test", "processed", None),
    ]  # fmt: skip
    votes = pd.DataFrame(rows, columns=["subject", "kind", "shown", "score"]).assign(source="a", hrc="x")
    analysis = api.analyze(votes, "none")
    scores = analysis.scores.set_index("measure")
    assert scores["mean"].to_dict() == {"source": 60, "processed": 60, "difference": 20}
    assert scores.n.to_dict() == {"source": 3, "processed": 2, "difference": 2}
    assert analysis.viewers.repeat_difference["1"] == 4


def test_biases_and_inconsistencies_are_recovered():
    rng = np.random.default_rng(5)
    quality, bias, noise = rng.uniform(30, 70, 400), np.linspace(-6, 6, 12), np.linspace(2, 5, 12)
    wide = pd.DataFrame(quality[:, None] + bias + rng.normal(0, noise, (400, 12))).mask(
        rng.random((400, 12)) < 0.1
    )
    votes = wide.reset_index(names="source").melt("source", var_name="subject", value_name="score")
    analysis = api.analyze(votes, "none")
    assert list(analysis.viewers.bias) == pytest.approx(list(bias), abs=0.7)
    assert list(analysis.viewers.inconsistency) == pytest.approx(list(noise), abs=0.5)
    assert np.std(analysis.scores.recovered - quality) < np.std(analysis.scores["mean"] - quality)


def test_one_viewer_gets_scores_and_a_reason_for_the_empty_spread():
    votes = panels.single_scores(labs=(1,))
    analysis = api.analyze(votes)
    assert list(analysis.scores.recovered) == pytest.approx(list(votes.score))
    assert analysis.scores.sd.isna().all()
    assert set(analysis.scores.note) == {"One vote has no spread."}
    assert list(analysis.viewers[["rejected", "bias", "inconsistency"]].iloc[0]) == [False, 0, 0]


def test_a_panel_that_agrees_exactly_has_no_gaps_in_its_scores():
    votes = panels.single_scores(labs=(3, 3))
    votes["score"] = votes.hrc.astype(int) * 20.1
    for screening in ("bt500", "correlation"):
        analysis = api.analyze(votes, screening)
        assert not analysis.viewers.rejected.any()
        assert list(analysis.scores.recovered) == pytest.approx(list(analysis.scores["mean"]))
        assert list(analysis.scores.ci95) == pytest.approx([0] * 12)
        assert analysis.anova.f.isna().all() and analysis.anova.note.str.contains("agree exactly").all()


def test_a_trial_with_no_vote_is_named():
    votes = panels.single_scores()
    votes.loc[(votes.source == "2") & (votes.hrc == "3"), "score"] = np.nan
    analysis = api.analyze(votes)
    assert len(analysis.scores) == 11
    assert "source 2 with HRC 3" in analysis.notes[0]


@pytest.mark.parametrize(
    ("scores", "expected"),
    [([1, 3, 5], (1, 5)), ([0.5, 4, 9.5], (0, 10)), ([-20, 3, 40], (0, 100)), ([10, 140, 180], (0, 200))],
)
def test_the_scale_is_inferred(scores, expected):
    scale = api.analyze(pd.DataFrame({"subject": 1, "source": list("abc"), "score": scores})).scale
    assert (scale.bottom, scale.top, scale.inferred) == (*expected, True)


@pytest.mark.parametrize(("grades", "slip"), [(100, 150), (100, -999), (5, 55), (5, 6), (5, -1)])
def test_a_vote_off_the_scale_is_named(grades, slip):
    votes = panels.single_scores()
    votes["score"] = np.random.default_rng(1).integers(1, grades + 1, len(votes))
    votes.loc[13, "score"] = slip
    with pytest.raises(MidgreyError, match=f"Row 13: subject 102's vote for source 1 with HRC 2 is {slip}"):
        api.analyze(votes)


def test_an_hrc_numbered_zero_is_offered_as_the_hidden_reference():
    rows = [
        (viewer, source, hrc, 5 - int(hrc) - viewer % 2)
        for viewer in range(4)
        for source in "ab"
        for hrc in "012"
    ]
    votes = pd.DataFrame(rows, columns=["subject", "source", "hrc", "score"])
    assert any("--reference 0" in note for note in api.analyze(votes).notes)
    assert not any("--reference 0" in note for note in api.analyze(votes, reference="0").notes)
