"""From a study of simulated viewers to its tables, and the same again from its export."""

import pandas as pd
import pytest

from midgrey import api
from midgrey.tasks.results.analyze import analyze, results_of
from support.commands import midgrey
from support.studies import make_study, simulate


def sat(folder, preset):
    rules = dict.fromkeys(("source_gap", "hrc_run", "order_run", "succession"), 0)
    return simulate(make_study(folder, preset, sources=3, hrcs=3, frames=2, seats=6, design=rules)).folder


def test_a_pair_comparison_is_scaled_and_its_export_gives_the_same(tmp_path):
    study = sat(tmp_path / "study", "pc")
    analysis = analyze([study], tmp_path / "out").analysis
    pairs = pd.read_csv(tmp_path / "out" / "pairs.csv", dtype={"hrc": str})
    pooled = pairs[pairs.source.isna() & (pairs.model == "jod")].set_index("hrc").score
    assert pooled["1"] < pooled["2"] < pooled["3"]
    assert set(analysis.viewers.doubt) == {""}

    midgrey("export", study)
    exported = study / "export" / "votes.csv"
    again = results_of([exported]).analysis
    pd.testing.assert_frame_equal(again.pairs, analysis.pairs)
    assert list(again.viewers.first_side) == list(analysis.viewers.first_side)
    assert 0.3 < again.viewers.first_side.mean() < 0.7  # the sides are balanced, though `hrc` mostly loses
    pd.testing.assert_frame_equal(api.analyze(api.read_votes(study)).pairs, analysis.pairs)

    votes = pd.read_csv(exported, dtype=str)
    votes.assign(against=votes.against.replace("3", "33")).to_csv(exported, index=False)
    with pytest.raises(api.MidgreyError, match=r"votes\.csv, line \d+.*HRC '33'"):
        results_of([exported])


@pytest.mark.parametrize(("preset", "measure"), [("ccr", "processed"), ("acr-hr", "dv")])
def test_higher_is_better_in_ccr_and_in_dv(tmp_path, preset, measure):
    analysis = analyze([sat(tmp_path / "study", preset)], tmp_path / "out").analysis
    means = analysis.hrcs[analysis.hrcs.measure == measure].set_index("hrc")["mean"]
    assert means["1"] < means["3"] and not analysis.lower_is_better
    assert (tmp_path / "out" / "figures" / "categories.svg").is_file()
