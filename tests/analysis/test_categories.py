import numpy as np
import pandas as pd
import pytest

from midgrey import api
from support.footage import public_data


def graded(clips):
    rows = [(n, "s", hrc, vote) for hrc, votes in clips.items() for n, vote in enumerate(votes)]
    return pd.DataFrame(rows, columns=["subject", "source", "hrc", "score"])


@pytest.mark.parametrize(("crush", "dvs"), [(False, [3, 5, 7]), (True, [3, 5, 49 / 9])])
def test_dv_is_taken_viewer_by_viewer(crush, dvs):
    analysis = api.analyze(graded({"ref": [5, 4, 3, None], "x": [3, 4, 5, 1]}), "none", crush=crush)
    (dv,) = analysis.scores[analysis.scores.measure == "dv"].itertuples()
    assert (dv.hrc, dv.n, dv.mean, dv.sd) == pytest.approx(("x", 3, np.mean(dvs), np.std(dvs, ddof=1)))


def test_continuous_votes_have_no_dv_and_no_categories():
    analysis = api.analyze(graded({"ref": [90, 80], "x": [30, 45]}))
    assert "dv" not in set(analysis.scores.measure) and analysis.categories.empty


def test_each_clip_has_its_share_in_each_category_and_a_picture(tmp_path):
    analysis = api.analyze(graded({"x": [5, 5, 4, 1], "y": [2, 2, None, 2]}), "none")
    assert list(analysis.categories.category[:5]) == [5, 4, 3, 2, 1]
    assert list(analysis.categories.share) == [0.5, 0.25, 0, 0, 0.25, 0, 0, 0, 1, 0]
    api.write_report(analysis, tmp_path)
    assert (tmp_path / "figures" / "categories.svg").is_file()


def test_real_votes_give_the_published_dv():
    raw = pd.read_csv(public_data("vqeg-hd1", "hdtv1_results.csv"))
    votes = raw.rename(
        columns={"Tester_id": "subject", "SRC_id": "source", "HRC_id": "hrc", "Score": "score"}
    )
    scores = api.analyze(votes, "none", reference="0").scores
    clip = scores[(scores.source == "1") & (scores.hrc == "1")].set_index("measure")["mean"]
    assert (clip["score"], clip["dv"]) == pytest.approx((1.9167, 2.333), abs=0.001)
