"""BD-rate and BD-score, against the bjontegaard package and against savings that are known."""

import bjontegaard
import numpy as np
import pytest

from midgrey import api
from midgrey.report.results.encoder_section import findings
from support.choices import choices
from support.encoder_votes import ladder, votes_on

CLIPS = ladder()


def analysed(votes, clips=CLIPS, **options):
    return api.analyze(votes, "none", clips=clips, **options)


def overall(analysis):
    return analysis.encoders[analysis.encoders.source == ""].iloc[0]


@pytest.mark.parametrize("rates", [(500, 4000), (400, 900, 5000), (300, 500, 600, 700, 2000, 2200, 9000)])
def test_each_source_agrees_with_the_bjontegaard_package(rates):
    clips = ladder(rates=rates, sources=6)
    clips.loc[clips.codec == "av1", "bitrate"] -= 110
    votes = votes_on(clips, {"av1": 0.3}, viewers=4, noise=9)
    analysis = analysed(votes, clips)
    means = clips.join(votes.groupby(["source", "hrc"]).score.mean(), ["source", "hrc"])
    table, dropped = analysis.encoders.set_index("source"), 0
    for source, own in means.groupby("source"):
        curves = []
        for codec in ("x264", "av1"):
            points = own[own.codec == codec]
            kept = points[points.score == points.score.cummax()]
            curves += [kept.bitrate.to_numpy(), kept.score.to_numpy()]
            dropped += len(points) - len(kept)
        how = {"method": "pchip", "require_matching_points": False, "min_overlap": 0}
        assert table.bd_rate[source] == pytest.approx(bjontegaard.bd_rate(*curves, **how), abs=1e-5)
        assert table.bd_score[source] == pytest.approx(bjontegaard.bd_psnr(*curves, **how), abs=1e-5)
    assert table.bd_rate[""] == pytest.approx(table.bd_rate.drop("").mean())
    assert dropped == (~analysis.verdict.points.on_curve).sum() and (dropped or len(rates) < 7)


def test_the_interval_holds_the_true_saving_about_19_times_in_20():
    rows = [overall(analysed(votes_on(CLIPS, {"av1": 0.3}, viewers=8, seed=seed))) for seed in range(20)]
    assert sum(row.low < -30 < row.high for row in rows) >= 17
    spread = np.std([row.bd_rate for row in rows])
    assert 3 * spread < np.mean([row.high - row.low for row in rows]) < 7 * spread


def test_a_difference_score_gives_the_same_saving_and_the_opposite_bd_score():
    votes = votes_on(CLIPS, {"av1": 0.3})
    plain = overall(analysed(votes))
    turned = overall(analysed(votes.assign(score=100 - votes.score, shown="difference")))
    assert [turned.bd_rate, turned.low, turned.high] == pytest.approx([plain.bd_rate, plain.low, plain.high])
    assert turned.bd_score == pytest.approx(-plain.bd_score) and plain.bd_score > 0


def test_the_anchor_is_the_oldest_standard_unless_one_is_named():
    clips = ladder(("av1", "x264"))
    votes = votes_on(clips, {"av1": 0.5}, noise=0)
    assert findings(analysed(votes, clips))[0].startswith(
        "av1 needs 50% fewer bits than x264 for the same score"
    )
    assert overall(analysed(votes, clips, anchor="AV1")).bd_rate == pytest.approx(100, abs=2)
    with pytest.raises(api.MidgreyError, match=r"codec 'x265'.*x264"):
        analysed(votes, clips, anchor="x265")
    with pytest.raises(api.MidgreyError, match="No rated clip has a codec and a bit rate"):
        api.analyze(votes, anchor="av1")


def test_curves_that_do_not_overlap_give_no_figure():
    analysis = analysed(votes_on(CLIPS, {"av1": 0.97}, noise=1))
    assert analysis.encoders[["bd_rate", "low", "high"]].isna().all(axis=None)
    assert "do not overlap in score" in findings(analysis)[0] and "%" not in findings(analysis)[0]


def test_a_source_with_one_point_is_left_out_of_the_mean_and_the_sentence_says_so():
    clips = CLIPS[(CLIPS.source != "scene0") | (CLIPS.codec == "x264") | (CLIPS.bitrate == 500)]
    analysis = analysed(votes_on(clips, {"av1": 0.3}), clips)
    assert "under two points" in analysis.encoders.note[0] and np.isnan(analysis.encoders.bd_rate[0])
    assert "2 of 3 sources" in findings(analysis)[0]


def test_an_open_question_says_how_many_viewers_would_settle_it():
    votes = votes_on(CLIPS, {"av1": 0.06}, viewers=6)
    row = overall(analysis := analysed(votes))
    assert row.low < 0 < row.high and "not yet settled" in findings(analysis)[0]
    copies = int(np.ceil((6 + row.more_viewers) / 6))
    larger = votes.loc[votes.index.repeat(copies)].reset_index(drop=True)
    settled = overall(analysed(larger.assign(subject=larger.subject * copies + larger.index % copies)))
    assert settled.low * settled.high > 0


def test_one_viewer_gives_a_figure_but_no_interval():
    analysis = analysed(votes_on(CLIPS, {"av1": 0.3}, viewers=1, noise=0))
    assert findings(analysis) == [
        "av1 seems to need 30% fewer bits than x264 for the same score. One viewer gives no interval."
    ]


def test_forced_choices_give_no_verdict_and_their_hrcs_are_checked_against_the_table():
    votes = choices({"a": 0, "b": 1, "c": 2}, viewers=4, sources=1)
    clips = votes[["source"]][:1].merge(CLIPS[:3].drop(columns="source").assign(hrc=list("abc")), how="cross")
    analysis = analysed(votes, clips)
    assert analysis.encoders.empty and analysis.differences.empty
    assert any("no verdict on the encoders" in note for note in analysis.notes)
    with pytest.raises(api.MidgreyError, match="names the HRC 'c'"):
        analysed(votes, clips[:2])
