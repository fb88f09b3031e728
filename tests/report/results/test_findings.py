"""Each of the report's sentences, on votes of which it would be false."""

import numpy as np
import pandas as pd
import pytest

from midgrey import api
from midgrey.report.results.compose import Provenance, compose
from midgrey.report.results.findings import model_findings, score_findings
from midgrey.report.results.short_names import short_names
from midgrey.tasks.results.evaluate import evaluate
from support import panels
from support.footage import public_data


def votes_with(means):
    """Six viewers whose votes on each (source, HRC) have the given mean."""
    rows = [(v, *trial, mean + v - 2.5) for trial, mean in means.items() for v in range(6)]
    return pd.DataFrame(rows, columns=["subject", "source", "hrc", "score"])


def said(votes, *arguments, **options):
    return " ".join(score_findings(api.analyze(votes, *arguments, **options)))


def whole_report(analysis):
    return repr(compose(analysis, None, Provenance(["votes"]), analysis.notes))


@pytest.mark.parametrize("seed", range(4))
def test_a_random_voter_is_rejected_or_named_for_their_scatter(seed):
    votes = panels.single_scores(6, 5, labs=(15,), seed=seed)
    assert "inconsistency" not in said(votes)
    votes.loc[votes.subject == "103", "score"] = np.random.default_rng(seed).uniform(0, 100, 30)
    viewer = api.analyze(votes).viewers.loc["103"]
    assert "bias" not in viewer.reason and (viewer.rejected or "inconsistency" in viewer.reason)
    assert "103" in said(votes)


def test_the_random_voters_file():
    viewers = api.analyze(api.read_votes(public_data("awkward", "random-voter-called-bias.csv"))).viewers
    (reason,) = viewers.reason[viewers.reason.str.contains("inconsistency")]
    assert "inconsistency 1.63" in reason and "bias" not in reason


def test_a_steady_offset_is_not_called_scatter():
    votes = panels.single_scores(6, 5, labs=(15,))
    votes.loc[votes.subject == "103", "score"] -= 12
    assert "inconsistency" not in said(votes)


def test_only_a_study_has_a_plan():
    votes = panels.single_scores()
    assert "plan" not in said(votes) and "the test has 6" in said(votes)
    analysis = api.analyze(votes, viewers_needed=8)
    assert "The aim is 8 valid viewers: the test needs 2 more." in score_findings(analysis)
    assert "The plan asks for 8 valid viewers: the test needs 2 more." in score_findings(analysis, True)


def test_a_screening_that_could_reject_nobody_says_so():
    assert "cannot reject anyone" in said(panels.single_scores(labs=(5,)))
    assert "cannot reject anyone" not in said(panels.single_scores(labs=(15,)))


def test_single_names_have_no_effect_of_source():
    votes = panels.single_scores()
    assert "split the names" not in said(votes)
    text = said(votes.assign(source=votes.source + "_" + votes.pop("hrc")))
    assert "effect of stimulus" in text and "effect of source" not in text and "split the names" in text


def test_negative_scores_do_not_say_which_end_is_better():
    votes = votes_with({("a", "x"): -20, ("a", "y"): 30, ("b", "x"): -10, ("b", "y"): 35})
    report = whole_report(api.analyze(votes))
    assert "HRC x scored lowest" in report
    assert not any(claim in report for claim in ("lower is better", "scored best", "best first", "is worse"))
    assert "HRC x scored best" in said(votes.assign(shown="difference"))
    assert "HRC y scored best" in said(votes, scale=(-50, 50))


def test_a_partial_matrix_is_ranked_without_the_sources_effect():
    means = {("easy", "A"): 90, ("middling", "A"): 60, ("middling", "B"): 68, ("hard", "B"): 30}
    analysis = api.analyze(votes_with(means))
    first = score_findings(analysis)[0]
    assert first.startswith("HRC B scored best") and "sources' effect is taken out" in first
    assert list(analysis.hrcs["mean"]) == [75, 49]
    assert list(analysis.hrcs.adjusted) == pytest.approx([(90 + 60 + 22) / 3, (98 + 68 + 30) / 3])


def test_hrcs_that_share_no_source_are_not_ranked():
    text = said(votes_with({("easy", "A"): 90, ("hard", "B"): 30}))
    assert "best" not in text and "share no source" in text


def test_a_tie_has_no_single_winner():
    assert "HRC A and HRC B scored best" in said(votes_with({("s", "A"): 70, ("s", "B"): 70, ("s", "C"): 20}))


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["clip_a.mp4", "clip_b.mp4"], ["clip_a.mp4", "clip_b.mp4"]),
        ([f"test_one_2160p_{x}_59.94fps.mp4" for x in ("1.5M", "1.8M")], ["…1.5M…", "…1.8M…"]),
        ([f"{x}_3840x2160_60fps_10bit_{y}.mkv" for x, y in ("ab", "cd")], ["a…b…", "c…d…"]),
        (
            ["a_long_name_with_many_words", "a_long_name_with_many_words_2"],
            ["a_long_name_with_many_words", "…2"],
        ),
    ],
)
def test_long_names_lose_what_they_share(names, expected):
    assert list(short_names(names).values()) == expected


def test_the_findings_use_the_short_names():
    means = {(f"database_one_{name}_3840x2160_60fps.mkv", ""): x for name, x in (("mill", 80), ("quay", 20))}
    assert said(votes_with(means)).startswith("…mill… scored best")


@pytest.mark.parametrize("shown", ["score", "processed"])
def test_a_comparisons_mean_is_no_mos(shown):
    votes = panels.single_scores().assign(against="ref", shown=shown)
    report = whole_report(api.analyze(votes.assign(score=((votes.score - 50) / 20).round())))
    assert "comparison score" in report and "MOS" not in report and "ean score" not in report


def test_a_file_of_means_has_no_viewer_to_speak_of(tmp_path):
    (tmp_path / "means.csv").write_text("video,mos\na,1.2\nb,2.5\nc,3.1\nd,4.4\ne,4.6\n")
    (tmp_path / "model.csv").write_text("video,psnr\na,25\nb,31\nc,33\nd,40\ne,39\n")
    results = evaluate(tmp_path / "means.csv", [tmp_path / "model.csv"], tmp_path / "out")
    text = " ".join([(tmp_path / "out" / "report.html").read_text(), *results.warnings]).lower()
    assert not any(words in text for words in ("one viewer", "viewers kept", "valid viewer", "one vote"))
    assert results.evaluation.metrics[["rmse_star", "f_null"]].isna().all(axis=None)


@pytest.mark.parametrize(
    ("values", "fit", "expected"),
    [([1, 1, 1, 1], "linear", "do not vary"), ([1, 2, 3, 4], "cubic", "too few to judge")],
)
def test_a_model_is_not_praised_for_a_fit_that_shows_nothing(values, fit, expected):
    analysis = api.analyze(
        votes_with({("s", hrc): x for hrc, x in zip("abcd", (20, 30, 50, 80), strict=True)})
    )
    models = analysis.trials[["source", "hrc"]].assign(psnr=values)
    assert expected in model_findings(analysis, api.evaluate(analysis, models, fit))[0]
