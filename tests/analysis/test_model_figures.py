import numpy as np
import pandas as pd
import pytest
from numpy.polynomial import Polynomial
from scipy import optimize, stats

from midgrey import api
from midgrey.analysis.fitting import fit_model
from support.commands import midgrey

X = np.linspace(20, 95, 40)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_cubic_that_is_monotonic_anyway_is_the_plain_one(sign):
    y = sign * (X / 30 + (X / 60) ** 3) + np.random.default_rng(0).normal(0, 0.05, 40)
    assert fit_model(X, y, "cubic").parameters == pytest.approx(np.polyfit(X, y, 3)[::-1], rel=1e-5)


@pytest.mark.parametrize("y", [np.sin(X / 11) + X / 70, -((X / 40 - 1) ** 2), np.tanh((X - 55) / 4)])
def test_the_cubic_keeps_its_direction_and_equals_a_general_solver_s(y):
    fitted, powers = fit_model(X, y, "cubic"), np.vander(np.linspace(0, 1, 40), 4, increasing=True)
    steps = np.diff(fitted(np.linspace(20, 95, 2000)))
    assert steps.min() > -1e-9 or steps.max() < 1e-9
    slopes = np.vander(np.linspace(0, 1, 300), 3, increasing=True) * [1, 2, 3]
    least = min(
        optimize.minimize(
            lambda p: np.mean((powers @ p - y) ** 2),
            np.zeros(4),
            constraints={"type": "ineq", "fun": lambda p, sign=sign: sign * slopes @ p[1:]},
            tol=1e-12,
        ).fun
        for sign in (1, -1)
    )
    assert np.mean((fitted(X) - y) ** 2) == pytest.approx(least, rel=1e-3)


def test_a_model_with_two_values_meets_both_means():
    values = np.array([1.0, 1, 2, 2])
    assert fit_model(values, np.array([1.0, 2, 4, 5]), "cubic")(values) == pytest.approx([1.5, 1.5, 4.5, 4.5])


def test_the_written_figures_follow_their_formulas(tmp_path):
    rng = np.random.default_rng(2)
    votes = pd.DataFrame(
        [(n, "s", hrc, x + rng.normal(0, 2) - 8) for n in range(12) for hrc, x in enumerate(X)],
        columns=["subject", "source", "hrc", "score"],
    )
    noises = {"good": 3, "alike": 3.1, "poor": 15}
    models = pd.DataFrame({"source": "s", "hrc": range(40)})
    models = models.assign(**{name: X + noise * np.cos(X * noise) for name, noise in noises.items()})
    votes.to_csv(tmp_path / "v.csv", index=False)
    models.to_csv(tmp_path / "m.csv", index=False)
    out = tmp_path / "out"
    midgrey(
        "evaluate",
        tmp_path / "v.csv",
        tmp_path / "m.csv",
        "--fit",
        "cubic",
        "--screening",
        "none",
        "--out",
        out,
    )
    metrics = pd.read_csv(out / "metrics.csv", index_col="model")
    good, clips = metrics.loc["good"], votes.groupby("hrc").score
    fitted = Polynomial(good[["p1", "p2", "p3", "p4"]].astype(float))(models.good.to_numpy())
    errors = (clips.mean() - fitted).abs()
    assert good.rmse_dof == pytest.approx(np.sqrt((errors**2).sum() / 36))
    assert good.rmse_star == pytest.approx(np.sqrt(((errors - 1.96 * clips.sem()).clip(0) ** 2).sum() / 36))
    assert good.rmse_low == pytest.approx(good.rmse_dof * np.sqrt(36 / stats.chi2.ppf(0.975, 36)))
    interval = stats.pearsonr(clips.mean(), fitted).confidence_interval()
    assert (good.pearson_low, good.pearson_high) == pytest.approx(tuple(interval), abs=1e-5)
    pairs = pd.read_csv(out / "model_differences.csv", index_col=["better", "worse"]).p
    assert pairs["good", "poor"] == pytest.approx(
        stats.f.sf((metrics.rmse.poor / good.rmse) ** 2, 36, 36), abs=1e-6
    )
    assert set(pairs.index[pairs < 0.05]) == {("good", "poor"), ("alike", "poor")}
    assert "Which models differ" in (out / "report.html").read_text()


def test_a_fit_with_no_freedom_left_says_so():
    votes = pd.DataFrame(
        [(n, h, 10 * h + n) for n in (1, 2) for h in range(4)], columns=["subject", "source", "score"]
    )
    models = pd.DataFrame({"source": range(4), "psnr": [1, 2, 4, 5]})
    row = api.evaluate(api.analyze(votes), models, "cubic").metrics.iloc[0]
    assert np.isnan(row.rmse_dof) and "as many parameters" in row.note
