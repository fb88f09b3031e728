import numpy as np
import pandas as pd
import patsy
import pytest
import statsmodels.formula.api as smf
from scipy import stats
from statsmodels.stats.anova import AnovaRM, anova_lm

from midgrey import api
from support import panels


def table_of(votes, design="all trials"):
    return api.analyze(votes, "none").anova.query("design == @design").set_index("effect")


def residual(votes, *terms):
    """The residual sum of squares of a linear model, and its degrees of freedom."""
    design = patsy.dmatrix(" + ".join(["1", *terms]), votes)
    solution, _, rank, _ = np.linalg.lstsq(design, votes.score, rcond=1e-10)
    return np.array([np.sum((votes.score - design @ solution) ** 2), len(votes) - rank])


def gain(votes, base, more):
    return tuple(residual(votes, base) - residual(votes, base, more))


def test_labs_are_compared_on_their_means():
    votes = panels.single_scores(6, 5, labs=(7, 9, 5))
    labs = api.analyze(votes, "none").labs
    assert list(zip(labs.lab_a, labs.lab_b, strict=True)) == [("1", "2"), ("1", "3"), ("2", "3")]
    a, b = (votes[votes.lab == lab].groupby(["source", "hrc"]).score.agg(["mean", "sem"]) for lab in "12")
    difference = a["mean"] - b["mean"]
    z = difference / np.hypot(a["sem"], b["sem"])
    expected = {
        "pearson": stats.pearsonr(a["mean"], b["mean"])[0],
        "spearman": stats.spearmanr(a["mean"].round(9), b["mean"].round(9))[0],
        "rmse": np.sqrt(np.mean(difference**2)),
        "weighted_rmse": np.sqrt(np.mean(z**2)),
        "outlier_ratio": np.mean(abs(z) > 2),
    }
    assert labs.iloc[0][list(expected)].to_dict() == pytest.approx(expected)


def test_one_lab_equals_the_repeated_measures_anova_of_statsmodels():
    votes = panels.single_scores(5, 4, labs=(8,))
    expected = AnovaRM(votes, "score", "subject", ["source", "hrc"]).fit().anova_table
    assert table_of(votes)[["f", "df", "error_df", "p"]].to_numpy() == pytest.approx(expected.to_numpy())


def test_viewers_nested_in_unequal_labs_equal_the_strata_of_a_full_linear_model():
    votes = panels.single_scores(4, 3, labs=(4, 6, 5))

    order = [
        "lab", "subject", "source", "source:lab", "source:subject", "hrc", "hrc:lab", "hrc:subject",
        "source:hrc", "source:hrc:lab",
    ]  # fmt: skip
    rests = [residual(votes, *order[:count]) for count in range(len(order) + 1)]
    squares = dict(zip([*order, "residual"], [*-np.diff(rests, axis=0), rests[-1]], strict=True))
    errors = {
        "lab": "subject",
        **dict.fromkeys(["source", "source:lab"], "source:subject"),
        **dict.fromkeys(["hrc", "hrc:lab"], "hrc:subject"),
        **dict.fromkeys(["source:hrc", "source:hrc:lab"], "residual"),
    }
    table = table_of(votes)
    assert len(table) == len(errors)
    for effect, error in errors.items():
        (ss, df), (error_ss, error_df) = squares[effect], squares[error]
        f = ss / df / (error_ss / error_df)
        found = table.loc[effect.replace(":", " x "), ["ss", "df", "error_df", "f", "p"]]
        assert list(found) == pytest.approx([ss, df, error_df, f, stats.f.sf(f, df, error_df)])


def test_a_partial_matrix_with_missing_votes_equals_comparisons_of_linear_models():
    votes = panels.single_scores(5, 4, labs=(4, 5)).query("source != hrc")
    votes = votes.drop(votes.index[::17])
    votes["trial"] = votes.source + "/" + votes.hrc

    table = table_of(votes)
    for effect, base, more in [
        ("hrc", "subject:source", "hrc"),
        ("source x lab", "subject:hrc + trial", "source:lab"),
        ("source x hrc", "subject:source + subject:hrc", "trial"),
    ]:
        assert tuple(table.loc[effect, ["ss", "df"]]) == pytest.approx(gain(votes, base, more))
    ss, df = gain(votes, "subject:source + trial:lab", "subject:hrc")
    assert tuple(table.loc["hrc", ["error_ms", "error_df"]]) == pytest.approx((ss / df, df))


def test_the_draft_s_design_is_analysed_on_its_common_trials_and_on_a_balanced_subsample():
    votes = panels.single_scores(8, 8, labs=(6, 6, 6))
    share = (votes.hrc.astype(int) - votes.source.astype(int)) % 4
    votes = votes[(share == 0) | (share == votes.lab.astype(int))]
    common = votes[share[votes.index] == 0]
    levels = common.groupby(["lab", "subject"]).score.mean()
    lab_f = stats.f_oneway(*(levels[lab] for lab in "123")).statistic
    assert table_of(votes, "common trials").f["lab"] == pytest.approx(lab_f)

    sample = votes.drop(common.index[common.subject.str[-1] > "2"])
    assert set(sample.groupby(["source", "hrc"]).size()) == {6}
    assert table_of(votes, "balanced sub-sample").ss["hrc"] == pytest.approx(
        gain(sample, "subject:source", "hrc")[0]
    )


def test_stimuli_with_single_names_are_one_factor():
    votes = panels.single_scores(labs=(4, 5))[1:]
    votes = votes.assign(source=votes.source + votes.hrc).drop(columns="hrc")
    table = table_of(votes)
    assert list(table.index) == ["lab", "source", "source x lab"]
    assert tuple(table.loc["source x lab", ["ss", "df"]]) == pytest.approx(
        gain(votes, "subject + source", "source:lab")
    )


def high_and_low(labs, context):
    low = panels.single_scores(4, 4, labs, seed=1).assign(range="low")
    high = low.assign(range="high", subject="h" + low.subject, hrc=low.hrc.replace({"1": "5", "2": "6"}))
    rng = np.random.default_rng(2)
    high["score"] += context + rng.normal(0, 2, len(high)) + rng.normal(0, 2, sum(labs)).repeat(16)
    return pd.concat([low, high])


def test_context_is_kept_apart_from_the_viewer_groups():
    votes = high_and_low((6, 6, 6), context=8)
    analysis = api.analyze(votes, "none")
    assert list(analysis.context.hrc) == ["3", "4"]
    assert list(analysis.context.difference) == pytest.approx([8, 8], abs=1.5)
    levels = (
        votes[votes.hrc.isin(["3", "4"])].groupby(["range", "lab", "subject"], as_index=False).score.mean()
    )
    expected = anova_lm(smf.ols("score ~ test * lab", levels.rename(columns={"range": "test"})).fit())
    table = table_of(votes, "context")
    assert table.f["context"] == pytest.approx(expected.F["test"])
    assert table.f["viewer group (context x lab)"] == pytest.approx(expected.F["test:lab"])
    beyond = expected.mean_sq["test"] / expected.mean_sq["test:lab"]
    assert table.f["context, beyond viewer groups"] == pytest.approx(beyond)
    assert set(analysis.anova.test) == {"low", "high", "low and high"}


def test_one_lab_cannot_keep_context_apart_from_its_groups():
    table = table_of(high_and_low((8,), context=8), "context")
    assert table.p["context"] < 0.01
    assert "context, beyond viewer groups" not in table.index
