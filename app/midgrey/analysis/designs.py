"""Which analyses of variance a test's design allows, and on which votes."""

import numpy as np
import pandas as pd

from midgrey.analysis import anova
from midgrey.analysis.arrays import Array
from midgrey.analysis.panel import Matrix, voted
from midgrey.analysis.scores import summarize_by

_LARGEST = 25_000_000  # labs × trials²: the size of the normal equations


def common_trials(matrix: Matrix, groups: pd.Series) -> Matrix:
    """The trials on which every group voted."""
    ran = matrix.notna().T.groupby(groups[matrix.columns].to_numpy()).any()
    return voted(matrix[ran.all().to_numpy()])


def is_too_large(matrix: Matrix, labs: pd.Series) -> bool:
    return bool(labs[matrix.columns].nunique() * len(matrix) ** 2 > _LARGEST)


def balanced_subsample(matrix: Matrix, labs: pd.Series) -> Matrix:
    """The draft plan's sub-sample: each trial keeps as many viewers as the least-seen one, evenly by lab.

    A lab's first viewers are taken, so that the same people serve on every shared trial.
    """
    seen, lab = matrix.notna().to_numpy(), pd.factorize(labs[matrix.columns])[0]
    turn = np.zeros(seen.shape)
    for number in range(lab.max() + 1):
        turn[:, lab == number] = seen[:, lab == number].cumsum(axis=1)
    order = np.where(seen, turn, np.inf).argsort(axis=1, kind="stable").argsort(axis=1)
    return voted(matrix.where(order < seen.sum(axis=1).min()))


def analyses_of_variance(matrix: Matrix, labs: pd.Series) -> list[pd.DataFrame]:
    """One table; or, where labs ran different trials, one on the common trials and one on the sub-sample."""
    common = common_trials(matrix, labs)
    if len(common) == len(matrix):
        return [anova.repeated_measures(matrix, _of(labs, matrix)).assign(design="all trials")]
    tables = []
    if len(common):
        tables.append(anova.repeated_measures(common, _of(labs, common)).assign(design="common trials"))
    sample = balanced_subsample(matrix, labs)
    tests = anova.within_viewers(sample, _of(labs, sample), "lab")
    table = anova.f_table([test for test in tests if not test[0].endswith("lab")])
    return [*tables, table.assign(design="balanced sub-sample")]


def context_effect(matrix: Matrix, viewers: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame] | None:
    """For a high and a low test: the analysis of variance, and the means, of their common trials.

    Nobody sits both tests, so a lab's two panels may differ of themselves. That shows as context x lab,
    and where several labs ran both tests, context is tested against it too.
    """
    ranges = viewers.range[matrix.columns]
    if not {"low", "high"} <= set(ranges):
        return None
    common = common_trials(voted(matrix.loc[:, ranges.isin(["low", "high"])]), ranges)
    if common.empty or is_too_large(common, ranges):
        return None
    context, lab = _of(ranges, common), _of(viewers.lab, common)
    additive = anova.viewer_residual(common, context, lab)
    within_panels = anova.viewer_residual(common, context + "/" + lab)
    effect, panels = anova.viewer_residual(common, lab).less(additive), additive.less(within_panels)
    tests: list[anova.Test] = [
        ("context", effect, "viewer(group)", within_panels),
        ("context, beyond viewer groups", effect, "viewer group (context x lab)", panels),
        ("lab", anova.viewer_residual(common, context).less(additive), "viewer(group)", within_panels),
        ("viewer group (context x lab)", panels, "viewer(group)", within_panels),
        *(test for test in anova.within_viewers(common, context, "context") if "context" in test[0]),
    ]
    low, high = (summarize_by(common.loc[:, context == name], "hrc") for name in ("low", "high"))
    means = pd.DataFrame(
        {
            "low": low["mean"],
            "low_ci95": low.ci95,
            "high": high["mean"],
            "high_ci95": high.ci95,
            "difference": high["mean"] - low["mean"],
            "ci95": np.hypot(low.ci95, high.ci95),
        }
    )
    return anova.f_table(tests).assign(design="context"), means.reset_index()


def _of(labels: pd.Series, matrix: Matrix) -> Array:
    return np.asarray(labels[matrix.columns], object)
