import json

import pandas as pd
import pytest

from support.commands import midgrey
from support.vote_shapes import MEANS, VIEWERS, by_stimulus

VOTES = by_stimulus(f"video,bitrate,{VIEWERS},viewer6", "{name},{h},{votes},0")


def test_read_says_what_each_column_is(tmp_path):
    (tmp_path / "v.csv").write_text(VOTES)
    said = json.loads(midgrey("read", tmp_path / "v.csv", "--json", "--missing", "0").stdout)
    assert [column["role"] for column in said["columns"]] == ["stimulus", "property", *["score"] * 6]
    assert (said["votes"], said["scale"]) == (20, [1, 5])


def test_a_guess_is_printed_and_heads_the_report(tmp_path):
    (tmp_path / "v.csv").write_text(VOTES)
    done = midgrey("analyze", tmp_path / "v.csv", "--out", tmp_path / "out", "--exclude", "viewer6")
    head, _, rest = (tmp_path / "out" / "report.html").read_text().partition('id="findings"')
    assert "--column score=bitrate" in done.stderr and "--column score=bitrate" in head
    assert "viewer6 was excluded" in rest
    assert sorted(pd.read_csv(tmp_path / "out" / "scores.csv")["mean"]) == sorted(MEANS)


def test_a_model_is_judged_against_means_alone(tmp_path):
    (tmp_path / "v.csv").write_text(by_stimulus("video,MOS,CI", "{name},{mos},{sd}"))
    (tmp_path / "m.csv").write_text(by_stimulus("src,video_name,psnr,bits", "{src},{name},{mos},{n}"))
    midgrey("evaluate", tmp_path / "v.csv", tmp_path / "m.csv", "--out", tmp_path / "out", "--ignore", "bits")
    (row,) = pd.read_csv(tmp_path / "out" / "metrics.csv").itertuples()
    assert row.pearson == pytest.approx(1) and pd.isna(row.outlier_ratio) and row.note
