"""A tape is tagged with one range, so it takes no clip of another."""

import pytest

from support.commands import midgrey
from support.hdr import flat_clip


@pytest.mark.parametrize(("transfer", "named"), [("hlg", "HLG"), ("bt709", "SDR")])
def test_a_session_that_mixes_ranges_gets_no_tape(tmp_path, transfer, named):
    for name, own in (("ref", "pq"), ("x265_1M", "pq"), ("x265_2M", transfer)):
        flat_clip(tmp_path / "clips" / f"park_{name}.mkv", own)
    midgrey("new", tmp_path / "study", "--preset", "acr", "--clips", tmp_path / "clips")
    done = midgrey("render", tmp_path / "study", "--out", tmp_path / "tapes", status=1)
    assert f"park_x265_2M.mkv is {named}" in done.stderr and "park_x265_1M.mkv is PQ" in done.stderr
    assert not list(tmp_path.glob("tapes/*"))
