"""On tiny, unanimous, sparse and constant panels, each figure is right, or is empty with a note."""

import numpy as np
import pandas as pd
import pytest

from midgrey import api
from midgrey.analysis.additive import additive_fit
from midgrey.analysis.recovery import recover
from midgrey.report.results.compose import Provenance, compose
from support.footage import public_data

pytestmark = pytest.mark.filterwarnings("error")

KINDS = ("tiny", "unanimous", "sparse", "constant", "constant viewer")


def grades(kind, seed):
    """Trials × viewers, on five grades."""
    rng = np.random.default_rng(seed)
    trials, viewers = (
        (rng.integers(1, 5), rng.integers(1, 4)) if kind == "tiny" else (12, rng.integers(4, 12))
    )
    quality = rng.uniform(2, 4, (trials, 1))
    votes = (quality + rng.normal(0, 0.9, (trials, viewers))).round().clip(1, 5)
    if kind == "unanimous":
        votes[:] = quality.round()
    elif kind == "constant":
        votes[:] = rng.integers(1, 6, viewers) if seed % 2 else 3
    elif kind == "constant viewer":
        votes[:, 0] = 3
    elif kind == "sparse":
        votes[rng.random(votes.shape) < 0.75] = np.nan
    return votes


def long(matrix):
    rows = [(v + 1, v % 2, f"s{t // 3}", f"h{t % 3}", vote) for (t, v), vote in np.ndenumerate(matrix)]
    return pd.DataFrame(rows, columns=["subject", "lab", "source", "hrc", "score"]).dropna()


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("kind", KINDS)
def test_every_figure_is_finite_or_empty_with_a_note(kind, seed):
    votes = long(grades(kind, seed))
    analysis, evaluation = api.analyze(votes, ("bt500", "correlation", "p913")[seed % 3], (1, 5)), None
    tables = [getattr(analysis, name) for name in ("scores", "trials", "hrcs", "sources", "labs", "anova")]
    if len(analysis.trials) >= 3:
        models = analysis.trials[["source", "hrc"]].assign(rising=range(len(analysis.trials)), flat=1.0)
        evaluation = api.evaluate(analysis, models, ("linear", "cubic")[seed % 2])
        tables += [evaluation.metrics.drop(columns=["p3", "p4"], errors="ignore"), evaluation.systems]
    for table in tables:
        figures = table.select_dtypes(float)
        assert not np.isinf(figures.to_numpy()).any()
        assert (table.note[figures.isna().any(axis=1)] != "").all()
    expected = votes.groupby(["source", "hrc"]).score.mean()
    assert list(analysis.scores_all["mean"]) == pytest.approx(list(expected))
    assert analysis.viewers.reason[analysis.viewers.inconsistency.isna()].str.contains("Too few").all()
    assert "nan" not in " ".join(compose(analysis, evaluation, Provenance(["votes"]), []).findings)


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("kind", KINDS)
def test_the_recovered_quality_is_never_one_viewers_votes(kind, seed):
    votes = grades(kind, seed)
    found = recover(votes)
    assert np.array_equal(np.isnan(found.quality), np.isnan(votes).all(axis=1))
    if kind == "sparse":
        return
    means = votes.mean(axis=1)
    if found.is_unweighted.any() or kind in ("unanimous", "constant"):
        assert found.quality == pytest.approx(means)
    elif kind == "constant viewer":
        assert found.inconsistency.min() > 0.05 and np.ptp(found.quality) > np.ptp(means) / 2


def test_the_constant_viewers_file_is_recovered_as_its_means():
    scores = api.analyze(api.read_votes(public_data("awkward", "constant-viewer.csv"))).scores_all
    assert (scores.recovered.min(), scores.recovered.max()) == pytest.approx((2.375, 3.5625))
    assert scores.note.str.contains("weigh the same").all()


def test_a_passer_by_neither_dictates_two_trials_nor_costs_the_panel_its_weights():
    rng = np.random.default_rng(1)
    votes = rng.uniform(20, 80, (60, 1)) + rng.normal(0, np.linspace(4, 9, 20), (60, 20))
    before, visitor = recover(votes).quality, np.full(60, np.nan)
    visitor[:2] = before[:2] + np.array([1, -1])
    after = recover(np.column_stack([votes, visitor]))
    assert not after.is_unweighted.any() and after.quality == pytest.approx(before, abs=0.1)


def test_trials_of_one_vote_each_do_not_pass_for_agreement():
    analysis = api.analyze(long(np.where(np.eye(6), np.arange(6) % 5 + 1, np.nan)))
    assert analysis.hrcs.ci95.isna().all() and analysis.hrcs.note.str.contains("one vote").all()
    assert analysis.viewers[["bias", "inconsistency"]].isna().all(axis=None)


@pytest.mark.parametrize("shape", [(7, 4), (4, 7)])
def test_the_additive_fit_is_that_of_least_squares(shape):
    values = np.random.default_rng(2).normal(50, 10, shape)
    values[np.eye(*shape, dtype=bool)] = np.nan
    rows, columns = np.nonzero(~np.isnan(values))
    design = np.hstack([np.eye(shape[0])[rows], np.eye(shape[1])[columns]])
    levels, offsets = additive_fit(values)
    expected = design @ np.linalg.lstsq(design, values[rows, columns])[0]
    assert levels[rows] + offsets[columns] == pytest.approx(expected) and offsets.sum() == pytest.approx(0)
