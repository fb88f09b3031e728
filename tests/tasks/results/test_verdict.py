"""From real encodes, or from a loose vote file and a table of clips, to the verdict in the report."""

import re

import pandas as pd
import pytest

from midgrey import api
from midgrey.devices.simulated import SAVINGS
from midgrey.study.viewers import Viewer
from midgrey.tasks.plan.planning import make_plan
from midgrey.tasks.results.analyze import analyze, results_of
from midgrey.tasks.results.evaluate import with_models
from midgrey.tasks.results.hints import Hints
from midgrey.tasks.study.creating import create_study
from midgrey.tasks.viewers.enrolling import enroll
from support.commands import midgrey
from support.encoder_votes import ladder, votes_on
from support.ladders import encode
from support.studies import simulate

CLIPS = ladder()
VOTES = votes_on(CLIPS, {"av1": 0.3})


@pytest.fixture
def loose(tmp_path):
    """Votes that know their stimuli only by name, and the table that knows the rest."""
    VOTES.pivot(index="file", columns="subject", values="score").add_prefix("user").rename_axis(
        "video_name"
    ).to_csv(tmp_path / "votes.csv")
    CLIPS.to_csv(tmp_path / "clips.csv", index=False)
    return tmp_path / "votes.csv", tmp_path / "clips.csv"


def test_a_loose_file_gets_its_verdict_through_a_table_of_clips(loose, tmp_path):
    out = tmp_path / "out"
    said = midgrey("analyze", loose[0], "--clips", loose[1], "--anchor", "av1", "--out", out).stdout
    assert re.match(r"x264 needs \d+% more bits than av1 for the same score \(95%: \d+ to \d+\)\.\n", said)
    table = pd.read_csv(out / "encoders.csv")
    assert list(table)[:7] == ["source", "codec", "anchor", "bd_rate", "bd_score", "low", "high"]
    assert list(table.source.fillna("")) == ["scene0", "scene1", "scene2", ""]
    assert table.low[3] < 100 / 0.7 - 100 < table.high[3]
    assert len(pd.read_csv(out / "differences.csv")) == 28
    assert {"encoders", "differences"} <= {plot.stem for plot in (out / "figures").iterdir()}
    again = api.analyze(api.read_votes(loose[0], clips=loose[1]), anchor="av1").encoders
    assert list(again.bd_rate) == pytest.approx(list(table.bd_rate))


def test_models_may_name_the_stimuli_as_the_votes_do(loose, tmp_path):
    CLIPS[["file", "bitrate"]].set_axis(["video_name", "vmaf"], axis=1).to_csv(
        tmp_path / "m.csv", index=False
    )
    results = with_models(results_of(loose[:1], hints=Hints(clips=loose[1])), [tmp_path / "m.csv"], "linear")
    assert len(results.evaluation.points) == len(CLIPS)


def test_what_the_table_lacks_is_said(loose):
    CLIPS.assign(bitrate=CLIPS.bitrate.mask(CLIPS.index == 1))[1:].to_csv(loose[1], index=False)
    warnings = " ".join(results_of(loose[:1], hints=Hints(clips=loose[1])).warnings)
    assert "no row for these stimuli of votes.csv, which keep their names: take0-x264-500" in warnings
    assert "lacks a codec or a bit rate for scene0 with HRC x264_1000k" in warnings


@pytest.mark.parametrize(
    ("clips", "message"),
    [
        (CLIPS.assign(file="other" + CLIPS.file), "no row names a stimulus of votes.csv, such as take0"),
        (CLIPS.assign(bitrate="fast"), r"clips\.csv, line 2.*bit rate"),
    ],
)
def test_a_table_that_does_not_fit_is_refused(loose, clips, message):
    clips.to_csv(loose[1], index=False)
    with pytest.raises(api.MidgreyError, match=message):
        results_of(loose[:1], hints=Hints(clips=loose[1]))


def test_two_stimuli_are_never_taken_for_one_clip():
    votes = pd.DataFrame(
        {"subject": 1, "source": ["a/take0-x264-500.mp4", "b/take0-x264-500.mp4"], "score": 3}
    )
    with pytest.raises(api.MidgreyError, match="line 2: this row fits both"):
        api.analyze(votes, clips=CLIPS)


def test_a_real_ladders_report_finds_the_saving_that_its_simulated_viewers_were_given(tmp_path):
    small = {"size": (128, 72), "frames": range(3)}
    for scene, name in enumerate(("Crowd_Run", "Park_Joy", "Old_Town")):
        encode(tmp_path / "encodes" / f"{name}.y4m", scene=scene, **small)
        for codec, encoder in (("x264", "libx264"), ("vp9", "libvpx-vp9")):
            for rate in (100, 250, 600):
                path = tmp_path / "encodes" / f"{name}_{codec}_{rate}k.mkv"
                encode(path, encoder, scene=scene, b=f"{rate}k", **small)
    study = create_study(tmp_path / "study", "dscqs", tmp_path / "encodes")[0]
    make_plan(study)
    enroll(study, [Viewer(number + 1, number // 3 + 1, number % 3 + 1) for number in range(12)])
    simulate(study)
    document = analyze([study.folder], tmp_path / "out", "none").document
    opening = r"vp9 needs (\d+)% fewer bits than \S*264 for the same score \(95%: (\d+) to (\d+)\)\."
    saving, low, high = map(int, re.fullmatch(opening, document.findings[0]).groups())
    assert low <= 100 * SAVINGS["vp9"] <= high and saving == pytest.approx(100 * SAVINGS["vp9"], abs=10)
    assert document.findings[0] in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert api.analyze(api.read_votes(study.folder), "none").encoders.bd_rate.iloc[-1] == pytest.approx(
        -saving, abs=3
    )
