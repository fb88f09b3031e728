import pytest

from midgrey import api, limits
from midgrey.errors import MidgreyError
from midgrey.tasks.results.gathering import Hints, gather
from support import panels


@pytest.fixture
def save(tmp_path):
    def save(name, votes):
        votes.to_csv(tmp_path / name, index=False)
        return tmp_path / name

    return save


def panel(seed, first=1):
    votes = panels.single_scores(seed=seed).drop(columns="lab")
    return votes.assign(subject=votes.subject.astype(int) - 101 + first)


def test_files_with_different_viewers_are_labs(save):
    votes = api.read_votes(save("rome.csv", panel(1)), save("oslo.csv", panel(2, first=7)))
    assert votes.groupby("lab").subject.nunique().to_dict() == {"oslo": 6, "rome": 6}


def test_a_file_for_each_viewer_makes_no_labs(save):
    votes = api.read_votes(*(save(f"{subject}.csv", own) for subject, own in panel(1).groupby("subject")))
    assert set(votes.lab) == {""} and votes.subject.nunique() == 6


def test_one_subject_number_with_different_votes_names_both_cells(save):
    files = save("rome.csv", panel(1)), save("oslo.csv", panel(2))
    with pytest.raises(
        MidgreyError, match=r"oslo\.csv, line 2, column D: subject 1's.*rome\.csv, line 2, column D"
    ):
        api.read_votes(*files)
    assert set(api.analyze(api.read_votes(*files, labs="file"), "none").scores.n) == {12}


def test_one_subject_number_in_two_labs_is_two_people(save):
    votes = api.read_votes(save("a.csv", panel(1).assign(lab=1)), save("b.csv", panel(2).assign(lab=2)))
    assert "different people" in votes.attrs["notes"][0]
    viewers = api.analyze(votes).viewers
    assert list(viewers.loc["3 (lab 2)", ["subject", "lab"]]) == ["3", "2"] and len(viewers) == 12


def test_a_copy_counts_once_and_a_viewer_s_sessions_join(save):
    whole = panel(1)
    votes = api.read_votes(
        save("a.csv", whole[whole.source <= "3"]), save("b.csv", whole[whole.source >= "3"])
    )
    assert len(votes) == len(whole) and "counted once" in votes.attrs["notes"][0]


def test_a_second_vote_in_one_file_is_a_repeat(save):
    whole = panel(1)
    votes = api.read_votes(save("a.csv", whole.iloc[[*whole.index, 0]].assign(score=[*whole.score, 99])))
    assert "line 74" in votes.attrs["notes"][0]
    assert api.analyze(votes).viewers.repeat_difference["1"] == pytest.approx(99 - whole.score[0])


def test_a_high_and_a_low_test_are_told_by_subject_number_or_file_name(save):
    low, high = (panel(n).assign(subject=lambda v, n=n: 501001 + 10000 * n + 10 * v.subject) for n in (0, 1))
    assert api.read_votes(save("a.csv", low), save("b.csv", high)).groupby(
        "range"
    ).subject.min().to_dict() == {
        "low": "501011",
        "high": "511011",
    }
    votes = api.read_votes(save("low.csv", panel(1)), save("high.csv", panel(2)))
    assert "context" in set(api.analyze(votes).anova.effect)


def test_files_on_different_scales_are_refused(save):
    grades = panel(2, first=7).assign(score=lambda votes: votes.score // 25 + 1)
    with pytest.raises(MidgreyError, match=r"grades\.csv: its votes lie on a scale of 1 to 5"):
        api.read_votes(save("points.csv", panel(1)), save("grades.csv", grades))


def test_unnamed_scores_join_named_ones_only_when_told_what_they_are(save):
    files = save("a.csv", panel(1).assign(shown="difference")), save("b.csv", panel(2, first=7))
    with pytest.raises(MidgreyError, match=r"b\.csv.*--measure"):
        api.read_votes(*files)
    assert set(api.read_votes(*files, measure="difference").shown) == {"difference"}


def test_simulated_votes_are_not_merged_with_real_ones(save):
    with pytest.raises(MidgreyError, match=r"b\.csv: its votes are simulated"):
        api.read_votes(
            save("a.csv", panel(1).assign(simulated=False)), save("b.csv", panel(2, 7).assign(simulated=True))
        )


def test_limits_are_met_before_the_matrix_is_made(monkeypatch):
    votes = panels.traces(panels.true_traces(10, 9, samples=2), [0, 0])
    with pytest.raises(MidgreyError, match="places for a vote"):
        api.analyze(votes.assign(offset=votes.offset.replace(2, 1_000_000)))
    monkeypatch.setattr(limits, "VIEWERS", 5)
    with pytest.raises(MidgreyError, match="6 viewers, and the limit is 5"):
        api.analyze(panel(1))


def test_tests_that_are_told_apart_by_their_files_names_say_so(save):
    low, high = save("low.csv", panel(1)), save("high.csv", panel(2, first=7))
    assert "told apart by the files' names" in gather([low, high], Hints()).provenance.inferences[0]
    assert not gather([low], Hints()).provenance.inferences
