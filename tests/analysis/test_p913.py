import numpy as np
import pandas as pd
import pytest

from midgrey import api


def panel():
    """Ten careful viewers; one who reverses the scale, one at random, one flat, one with a taste in sources."""
    rng = np.random.default_rng(1)
    source, hrc = np.divmod(np.arange(48), 6)
    truth = 30 + 8 * hrc
    votes = {str(n): truth + rng.normal(0, 4, 48) for n in range(10)}
    votes |= {"reversed": 100 - truth, "random": rng.uniform(0, 100, 48), "flat": np.full(48, 50)}
    votes["taste"] = truth + 25 * (-1) ** source
    return pd.DataFrame({"source": source, "hrc": hrc, **votes})


def screened(wide, **options):
    votes = wide.melt(["source", "hrc"], var_name="subject", value_name="score")
    return api.analyze(votes, "p913", **options).viewers


def test_a_viewer_is_dropped_only_when_under_both_limits():
    wide = panel()
    people = screened(wide)
    assert set(people.index[people.rejected]) == {"reversed", "random", "flat"}
    means = wide[people.index[~people.rejected]].mean(axis=1)  # of those who are left in the end
    assert people.correlation["taste"] == pytest.approx(wide.taste.corr(means))
    by_hrc = wide.taste.groupby(wide.hrc).mean().corr(means.groupby(wide.hrc).mean())
    assert people.hrc_correlation["taste"] == pytest.approx(by_hrc)
    assert people.correlation["taste"] < 0.75
    assert screened(wide, hrc_correlation=1).rejected["taste"]


def test_without_hrcs_the_clips_decide():
    people = screened(panel().assign(source=range(48), hrc=""))
    assert set(people.index[people.rejected]) == {"reversed", "random", "flat", "taste"}
