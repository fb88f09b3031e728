import choix
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from midgrey import api
from support.choices import COLUMNS, choices, from_counts
from support.commands import midgrey
from support.footage import public_data

TRUTH = {"a": -1.5, "b": -0.9, "c": -0.2, "d": 0.3, "e": 0.8, "f": 1.5}


def scale(pairs, model="jod", source=""):
    return pairs[(pairs.model == model) & (pairs.source == source)].set_index("hrc")


def by_choix(votes, hrcs):
    sides = np.column_stack([votes[side].map(hrcs.index) for side in ("hrc", "against")])
    won = np.where(votes.score.to_numpy()[:, None] == 1, sides, sides[:, ::-1])
    return choix.ilsr_pairwise(len(hrcs), won.tolist(), max_iter=2000)


def test_three_in_four_is_one_jod():
    counts = {("a", "b"): 25, ("b", "a"): 75, ("b", "c"): 25, ("c", "b"): 75}
    pairs = api.analyze(from_counts(counts)).pairs
    assert list(scale(pairs).score) == pytest.approx([-1, 0, 1], abs=1e-4)
    assert list(scale(pairs, "bradley-terry").score) == pytest.approx([-np.log(3), 0, np.log(3)])


@pytest.mark.parametrize("source", ["", "s2"])
def test_the_scales_equal_those_of_choix_and_of_a_probit_regression(source):
    votes = choices(TRUTH)
    analysis, own = api.analyze(votes), votes[votes.source.str.startswith(source)]
    found = scale(analysis.pairs, "bradley-terry", source).score
    assert list(found) == pytest.approx(by_choix(own, list(TRUTH)), abs=1e-5)
    design = pd.get_dummies(own.hrc, dtype=float) - pd.get_dummies(own.against, dtype=float)
    probit = np.append(0, sm.Probit(own.score, design.iloc[:, 1:]).fit(disp=0).params) * 1.4826
    assert list(scale(analysis.pairs, "jod", source).score) == pytest.approx(probit - probit.mean(), abs=1e-5)
    assert analysis.notes == []


def test_the_interval_of_one_pair_is_the_binomial_one():
    found = scale(api.analyze(from_counts({("a", "b"): 300, ("b", "a"): 100})).pairs, "bradley-terry").loc[
        "a"
    ]
    assert found.high - found.low == pytest.approx(1.96 * np.sqrt(1 / 300 + 1 / 100), rel=0.15)


def test_a_viewer_who_repeats_their_choices_does_not_narrow_the_intervals():
    votes = choices(TRUTH)
    once, thrice = (scale(api.analyze(pd.concat([votes] * n)).pairs) for n in (1, 3))
    assert list(thrice.high) == pytest.approx(list(once.high), abs=0.01)


def test_a_prior_is_used_only_where_the_maximum_is_not_finite():
    analysis = api.analyze(from_counts({("a", "b"): 15, ("b", "a"): 5, ("b", "c"): 20}))
    found = scale(analysis.pairs, "bradley-terry").score
    assert (found.a - found.b, found.b - found.c) == pytest.approx((np.log(3), np.log(20.5 / 0.5)))
    assert "Unanimous" in analysis.notes[0] and "(b against c)" in analysis.notes[0]
    assert (scale(api.analyze(from_counts({("a", "b"): 20})).pairs).eval("high - low") > 0.5).all()
    circle = from_counts({("a", "b"): 9, ("b", "c"): 9, ("c", "a"): 3, ("a", "c"): 6})
    assert api.analyze(circle).notes == []


def test_the_parts_of_a_disconnected_design_are_named_and_each_has_its_own_zero(tmp_path):
    analysis = api.analyze(choices(TRUTH, sources=1, pairs=["ab", "bc", "de"]))
    assert "[a, b and c] and [d and e]" in analysis.notes[-1]
    assert list(scale(analysis.pairs).groupby("part").score.sum()) == pytest.approx([0, 0])
    assert "In part 2 of the design" in api.write_report(analysis, tmp_path).read_text()


def test_one_viewer_has_scores_but_no_interval(tmp_path):
    analysis = api.analyze(choices(TRUTH, viewers=1))
    assert analysis.pairs.score.notna().all() and analysis.pairs.low.isna().all()
    assert "scored best" in api.write_report(analysis, tmp_path).read_text()


@pytest.mark.parametrize("worse_is_hrc", [False, True])
def test_viewers_who_contradict_the_panel_or_keep_to_one_side_are_named(worse_is_hrc):
    votes = choices(TRUTH, sources=3)
    for subject, score in {"3": 1 - votes.score, "11": 1, "12": 0}.items():
        votes["score"] = votes.score.mask(votes.subject == subject, score)
    if worse_is_hrc:  # as a study stores them
        swap = votes.hrc > votes.against
        swapped = votes.assign(hrc=votes.against, against=votes.hrc, score=1 - votes.score, order="SP")
        votes = pd.concat([votes[~swap].assign(order="PS"), swapped[swap]])
    people = api.analyze(votes).viewers
    assert dict(people.doubt[people.doubt != ""]) == {
        "3": "contradicts the panel",
        "11": "always picks the first or left clip",
        "12": "always picks the second or right clip",
    }
    assert not people.rejected.any()
    honest = api.analyze(votes[~votes.subject.isin(["3", "11", "12"])])
    pd.testing.assert_frame_equal(api.analyze(votes, "correlation").pairs, honest.pairs)


def test_a_file_that_lists_the_winner_first_has_no_one_sided_viewer():
    votes = choices(TRUTH)
    lost = votes.score == 0
    votes.loc[lost, ["hrc", "against"]] = votes.loc[lost, ["against", "hrc"]].to_numpy()
    assert api.analyze(votes.assign(score=1)).notes == []


def test_graded_comparisons_are_better_when_higher():
    rows = [
        (n, "s", hrc, "ref", mean + n % 3 - 1) for n in range(6) for hrc, mean in {"x": -2, "y": 0}.items()
    ]
    analysis = api.analyze(pd.DataFrame(rows, columns=COLUMNS))
    assert (analysis.scale.bottom, analysis.scale.top, analysis.lower_is_better) == (-3, 3, False)
    assert list(analysis.scores["mean"]) == [-2, 0] and analysis.pairs.empty
    with pytest.raises(api.MidgreyError, match=r"Row 12: .* is 4, off the scale of -3 to 3"):
        api.analyze(pd.DataFrame([*rows, (7, "s", "x", "ref", 4)], columns=COLUMNS))


@pytest.mark.parametrize(
    ("column", "value", "words"),
    [
        ("score", 2, "off the scale"),
        ("against", "ff", "Did you mean f?"),
        ("against", "", "against is empty"),
    ],
)
def test_a_faulty_choice_is_refused_with_its_line(tmp_path, column, value, words):
    votes = choices(TRUTH)
    votes.loc[40, column] = value
    votes.to_csv(tmp_path / "v.csv", index=False)
    with pytest.raises(api.MidgreyError, match=r"v\.csv, line 42") as refusal:
        api.read_votes(tmp_path / "v.csv")
    assert words in str(refusal.value)


def test_files_of_grades_merge_with_each_other_but_not_with_choices(tmp_path):
    for name, grades in {"one": (-2, -1, 0), "two": (0, 2, 3)}.items():
        rows = [(f"{name}{n}", "s", hrc, "ref", grades[n % 3]) for n in range(6) for hrc in "ab"]
        pd.DataFrame(rows, columns=COLUMNS).to_csv(tmp_path / f"{name}.csv", index=False)
    assert len(api.read_votes(tmp_path / "one.csv", tmp_path / "two.csv")) == 24
    choices(TRUTH).to_csv(tmp_path / "choices.csv", index=False)
    with pytest.raises(api.MidgreyError, match="Analyse them separately"):
        api.read_votes(tmp_path / "one.csv", tmp_path / "choices.csv")


@pytest.mark.parametrize("seed", range(12))
def test_any_scrap_of_a_design_has_finite_scores(seed):
    votes = choices({hrc: 4 * jod for hrc, jod in TRUTH.items()}, viewers=1 + seed % 4, seed=seed)
    pairs = api.analyze(votes.sample(1 + 2 * seed, random_state=seed), "p913", hrcs=TRUTH).pairs
    assert (pairs.score.abs() < 15).all() and not (pairs.high - pairs.low > 40).any()
    assert pairs.groupby(["source", "model", "part"]).score.sum().abs().max() < 1e-6


def test_a_model_is_judged_against_each_source_s_own_scale(tmp_path):
    analysis = api.analyze(choices(TRUTH, viewers=60))
    rows = [(f"s{n}", hrc, 30 * n + 2 * jod) for n in (1, 2) for hrc, jod in TRUTH.items()]
    evaluation = api.evaluate(analysis, pd.DataFrame(rows, columns=["source", "hrc", "psnr"]))
    assert evaluation.metrics.pearson.item() > 0.98
    assert "psnr predicts" in api.write_report(analysis, tmp_path, evaluation).read_text()


def test_a_lab_s_own_pairs_file_is_not_overwritten(tmp_path):
    choices(TRUTH, viewers=3).to_csv(tmp_path / "v.csv", index=False)
    (tmp_path / "pairs.csv").write_text("left,right\na,b\n")
    assert "would overwrite" in midgrey("analyze", tmp_path / "v.csv", "--out", tmp_path, status=1).stderr


def test_real_choices_become_a_report_with_the_scale_of_choix(tmp_path):
    path = public_data("pairs", "lf_quality_pwcmps.csv")
    midgrey("analyze", path, "--out", tmp_path)
    pairs, raw = pd.read_csv(tmp_path / "pairs.csv", keep_default_na=False), pd.read_csv(path)
    first, second = (raw[f"dist_type{n}"] + "_" + raw[f"dist_level{n}"].astype(str) for n in (1, 2))
    votes = pd.DataFrame({"hrc": first, "against": second, "score": 2 - raw.selected})
    found = scale(pairs, "bradley-terry")
    assert list(found.score) == pytest.approx(by_choix(votes, list(found.index)), abs=1e-4)
    assert ((pairs.low <= pairs.score) & (pairs.score <= pairs.high)).all()
    assert "26,580" in (tmp_path / "report.html").read_text()
