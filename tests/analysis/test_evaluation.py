import itertools
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.inter_rater import cohens_kappa

from midgrey import api
from midgrey.analysis.pairs import count_pairs
from midgrey.errors import MidgreyError
from support import panels

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(scope="module")
def votes():
    votes = panels.single_scores(8, 6, labs=(12,))
    return votes.assign(score=votes.score - 45, shown="difference")


@pytest.fixture(scope="module")
def analysis(votes):
    return api.analyze(votes, "none")


@pytest.fixture(scope="module")
def points(votes):
    points = votes.groupby(["source", "hrc"], as_index=False).score.agg(["mean", "sem"])
    rng = np.random.default_rng(1)
    points["good"] = 40 - (points["mean"] + rng.normal(0, 2, 48)) / 3
    points["poor"] = points["mean"] + rng.normal(0, 6, 48)
    for model in ("good", "poor"):
        points[f"{model} fitted"] = np.polyval(np.polyfit(points[model], points["mean"], 1), points[model])
    return points


@pytest.fixture(scope="module")
def evaluation(analysis, points):
    return api.evaluate(analysis, points[["source", "hrc", "good", "poor"]])


def test_accuracy_monotonicity_consistency_and_kappa(evaluation, points):
    mean, fitted = points["mean"], points["good fitted"]
    classes = pd.crosstab(mean // 5, fitted // 5).reindex(index=range(-20, 20), columns=range(-20, 20))
    expected = {
        "n": 48,
        "rmse": np.sqrt(np.mean((mean - fitted) ** 2)),
        "pearson": stats.pearsonr(mean, fitted)[0],
        "spearman": stats.spearmanr(mean.round(9), fitted)[0],
        "outlier_ratio": np.mean(abs(mean - fitted) > 2 * points["sem"]),
        "kappa": cohens_kappa(classes.fillna(0).to_numpy()).kappa,
        "shift": 0,
    }
    assert evaluation.metrics.iloc[0][list(expected)].to_dict() == pytest.approx(expected)


def test_f_tests_against_the_null_and_the_best_model(evaluation, points, votes):
    single = votes.merge(points, on=["source", "hrc"])
    null = np.mean((single.score - single["poor fitted"]) ** 2) / np.mean(
        (single.score - single["mean"]) ** 2
    )
    poor, good = (np.mean((points["mean"] - points[f"{model} fitted"]) ** 2) for model in ("poor", "good"))
    expected = [null, stats.f.sf(null, 575, 575), poor / good, stats.f.sf(poor / good, 47, 47)]
    assert list(evaluation.metrics.loc[1, ["f_null", "p_null", "f_best", "p_best"]]) == pytest.approx(
        expected
    )


def every_pair(mean, sem, fitted):
    for i, j in itertools.combinations(range(len(mean)), 2):
        d, z = fitted[i] - fitted[j], (mean[i] - mean[j]) / np.hypot(sem[i], sem[j])
        yield (d, z) if d >= 0 else (-d, -z)


def test_resolving_power_and_classification_equal_a_walk_over_every_pair(evaluation, points):
    d, z = np.transpose(list(every_pair(points["mean"], points["sem"], points["poor fitted"])))
    width = np.ptp(d) / 10
    starts = d.min() + np.arange(19) * width / 2
    sure = [stats.norm.cdf(z[(d >= start) & (d <= start + width + 1e-9)]).mean() for start in starts]
    last = max(bin for bin in range(19) if sure[bin] <= 0.95)
    power = starts[last] + width / 2 * (1 + (0.95 - sure[last]) / (sure[last + 1] - sure[last]))
    row = evaluation.metrics.iloc[1]
    assert row.resolving_power == pytest.approx(power)
    tied, equal = d < row.threshold, abs(z) < 1.6
    assert [row.false_tie, row.false_differentiation, row.false_ranking] == pytest.approx(
        [np.mean(tied & ~equal), np.mean(~tied & equal), np.mean(~tied & ~equal & (z < 0))]
    )


def test_pairs_are_counted_in_blocks_and_each_once():
    means = np.random.default_rng(1).uniform(0, 100, 3000)
    tracemalloc.start()
    (pairs,) = count_pairs(means, np.ones(3000), [means], 1.6)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert pairs.counts.sum() == 3000 * 2999 / 2
    assert peak < pairs.counts.sum() * 8 / 4


def test_video_systems_are_averaged_over_scenes_and_fitted_anew(evaluation, points):
    systems = points.groupby("hrc")[["mean", "poor"]].mean()
    line = stats.linregress(systems.poor, systems["mean"])
    rmse = np.sqrt(np.mean((line.intercept + line.slope * systems.poor - systems["mean"]) ** 2))
    assert list(evaluation.systems.loc[1, ["n", "rmse", "pearson"]]) == pytest.approx([6, rmse, line.rvalue])


@pytest.mark.parametrize(("steepness", "middle"), [(0.4, 35), (-9, 0.6)])
def test_the_logistic_fit_finds_a_known_curve(steepness, middle):
    values = middle + np.linspace(-4, 3, 30) / steepness
    scores = 90 / (1 + np.exp(-steepness * (values - middle)))
    votes = pd.concat(pd.DataFrame({"subject": n, "source": range(30), "score": scores + n}) for n in (-1, 1))
    models = pd.DataFrame({"source": range(30), "model": "m", "value": values})
    row = api.evaluate(api.analyze(votes), models, "logistic").metrics.iloc[0]
    assert [row.p1, row.p2, row.p3, row.rmse] == pytest.approx([90, steepness, middle, 0], abs=1e-4)


def test_a_model_that_never_varies_has_its_gaps_explained(analysis, points):
    row = api.evaluate(analysis, points[["source", "hrc"]].assign(flat=3.3), "logistic").metrics.iloc[0]
    assert row.rmse == pytest.approx(points["mean"].std(ddof=0))
    assert "do not vary" in row.note and "No resolving power" in row.note


def test_missing_and_unknown_clips_are_named_and_left_out(analysis, points):
    models = points[["source", "hrc", "good"]].copy()
    models.loc[0, "source"] = "elsewhere"
    evaluation = api.evaluate(analysis, models)
    assert list(evaluation.metrics.n) == [47]
    assert (
        "source elsewhere with HRC 1" in evaluation.notes[0] and "source 1 with HRC 1" in evaluation.notes[1]
    )
    with pytest.raises(MidgreyError, match="no clip in common"):
        api.evaluate(analysis, models.assign(source="x" + models.source))


@pytest.mark.parametrize(
    "pattern", ["S{}HRC{}", "{}_{}", "T_{}_{}", "clips/src0{}_hrc{}.yuv", "My_Test_src{}_hrc{}"]
)
def test_a_clip_is_known_by_its_usual_names(analysis, points, evaluation, pattern):
    names = [pattern.format(*trial) for trial in zip(points.source, points.hrc, strict=True)]
    found = api.evaluate(analysis, pd.DataFrame({"source": names, "good": points.good}))
    assert found.metrics.rmse[0] == evaluation.metrics.rmse[0]


@pytest.fixture(scope="module")
def sscqe():
    truth = panels.true_traces()
    return truth, api.analyze(panels.traces(truth, [0] * 6).assign(shown="processed"), "none")


@pytest.mark.parametrize("lead", [-2, 0, 7])
def test_a_model_s_trace_gets_one_shift_for_every_measure(sscqe, tmp_path, lead):
    truth, analysis = sscqe
    (tmp_path / "m.txt").write_text(panels.model_lines(truth, lead, noise=0.2))
    metrics = api.evaluate(analysis, api.read_models(tmp_path / "m.txt")).metrics.set_index("measure")
    assert metrics["shift"].to_dict() == dict.fromkeys(["difference", "processed", "hrr"], lead)
    assert metrics.n.to_dict() == {"difference": 9 * 40, "processed": 12 * 40, "hrr": 9 * 41}
    assert metrics.pearson["difference"] > 0.995


def test_traces_also_meet_one_value_a_clip_or_one_a_segment(sscqe):
    _, analysis = sscqe
    clips = analysis.trials.query("measure == 'difference'")[["source", "hrc", "mean"]]
    assert list(api.evaluate(analysis, clips).metrics.loc[0, ["n", "rmse"]]) == pytest.approx([9, 0])
    segments = analysis.clip_scores[["source", "hrc", "offset", "mean"]]
    metrics = api.evaluate(analysis, segments).metrics.set_index("measure")
    assert list(metrics.loc["hrr", ["n", "rmse", "shift"]]) == pytest.approx([27, 0, 0])
