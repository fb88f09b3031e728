import numpy as np
import pandas as pd
import pytest

from midgrey import api
from midgrey.errors import MidgreyError
from support import panels

pytestmark = pytest.mark.filterwarnings("error")


def trace(analysis, measure, source="scene1", hrc="hrc1"):
    rows = analysis.scores.query("measure == @measure and source == @source and hrc == @hrc")
    return rows.set_index("offset")["mean"]


def test_delays_biases_and_a_random_voter_are_recovered():
    truth = panels.true_traces()
    delays, biases = [-3, -2, -1, 0, 0, 0, 0, 1, 2, 4, 0], [*np.linspace(-5, 5, 10), 0]
    votes = panels.traces(truth, delays, biases)
    votes.loc[votes.subject == "11", "score"] = np.random.default_rng(4).uniform(0, 100, truth.size)
    analysis = api.analyze(votes, "correlation")
    viewers = analysis.viewers
    assert list(viewers.delay) == delays
    assert list(viewers.bias[:10] - viewers.bias[:10].mean()) == pytest.approx(biases[:10], abs=0.3)
    assert list(viewers.subject[viewers.rejected]) == [viewers.inconsistency.idxmax()] == ["11"]
    assert list(trace(analysis, "difference")[:35]) == pytest.approx(
        (truth[0, 0] - truth[0, 1])[20:55], abs=1.5
    )


def test_a_late_viewer_repeats_the_last_sample_of_the_clip():
    truth = panels.true_traces(samples=40)
    aligned = api.analyze(panels.traces(truth, [0, 0, 3], noise=0), "none").kept("score")["3"]
    assert list(aligned["scene1", "hrc1"][-5:]) == list(truth[0, 1, [35, 36, 36, 36, 36]].round(1))


def test_viewers_with_nothing_in_common_over_time_are_not_shifted():
    votes = panels.traces(np.full((3, 3, 60), 50.0), [0] * 6, noise=5)
    assert not api.analyze(votes).viewers.delay.any()


def steady(reference, processed, samples=60):
    rows = [
        ("1", "a", hrc, k + 1, score)
        for hrc, score in (("ref", reference), ("x", processed))
        for k in range(samples)
    ]
    return pd.DataFrame(rows, columns=["subject", "source", "hrc", "offset", "score"])


@pytest.mark.parametrize(
    ("reference", "processed", "difference", "hrr"),
    [(80, 50, 30, 70), (60, 80, -20, 120 * 120 / 140), (4, 3, 1, 75)],
)
def test_the_hidden_reference_is_removed_in_both_forms(reference, processed, difference, hrr):
    analysis = api.analyze(steady(reference, processed))
    assert trace(analysis, "difference", "a", "x").to_dict() == dict.fromkeys(range(21, 61), difference)
    assert trace(analysis, "hrr", "a", "x").to_dict() == pytest.approx(dict.fromkeys(range(20, 61), hrr))
    assert list(analysis.clip_scores.offset) == [20, 40, 60]


def test_an_absent_hidden_reference_is_named_and_the_rest_is_scored():
    votes = panels.traces(panels.true_traces(), [0, 0, 0])
    analysis = api.analyze(votes[(votes.source != "scene2") | (votes.hrc != "ref")])
    assert "hidden reference of source scene2" in analysis.notes[0]
    assert len(trace(analysis, "score", "scene2")) == 40 and trace(analysis, "difference", "scene2").empty
    analysis = api.analyze(votes[votes.hrc != "ref"])
    assert "no hidden reference" in analysis.notes[0]
    assert set(analysis.scores.measure) == {"score"}


def test_the_hidden_reference_can_have_another_name():
    votes = steady(80, 50).replace({"hrc": {"ref": "hrc0"}})
    assert set(trace(api.analyze(votes, reference="hrc0"), "difference", "a", "x")) == {30}
    with pytest.raises(MidgreyError, match="Did you mean hrc0"):
        api.analyze(votes, reference="hrc00")


def test_clips_shorter_than_the_opening_are_kept_whole_and_that_is_said():
    analysis = api.analyze(steady(80, 50, samples=8))
    assert len(trace(analysis, "difference", "a", "x")) == 8
    assert "not dropped" in analysis.notes[0]


def test_traces_and_single_scores_are_not_merged():
    with pytest.raises(MidgreyError, match="mix traces with single scores"):
        api.analyze(pd.concat([steady(80, 50), panels.single_scores()]))
