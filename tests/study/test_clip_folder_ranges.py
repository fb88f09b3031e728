"""Folders of HDR clips, some of whose files cannot say so, and folders with sound."""

import pytest

from midgrey.study.clip_folder.survey import survey_folder
from midgrey.study.clips import inspect_clips
from midgrey.study.folder import load_study
from midgrey.tasks.study.folder_notes import survey_notes
from support.commands import midgrey
from support.hdr import flat_clip


@pytest.mark.parametrize(
    ("files", "given"),
    [
        ({"park.y4m": "pq", "park_x265_1M.mkv": "pq"}, ["pq", None]),
        ({"park_ref.mkv": "hlg", "park_x265_1M.y4m": "hlg"}, [None, "hlg"]),
        ({"park_HLG_64x64_10bit.yuv": "hlg", "park_x265_1M.y4m": "hlg"}, ["hlg", "hlg"]),
        ({"park_ref.mkv": "pq", "park_sdr_x265_1M.y4m": "bt709"}, [None, None]),
        ({"park.y4m": "bt709", "park_x265_1M.mkv": "bt709"}, [None, None]),
        ({"park.y4m": "pq", "park_x265_1M.mkv": "pq", "park_x265_2M.mkv": "hlg"}, [None, None, None]),
    ],
)
def test_an_untagged_clip_takes_its_transfer_from_its_name_or_from_relatives_that_agree(
    tmp_path, files, given
):
    for name, transfer in files.items():
        flat_clip(tmp_path / name, transfer)
    found = {row.file: row.hint.transfer for row in survey_folder(tmp_path).clips}
    assert found == dict(zip(files, given, strict=True))


def test_the_new_study_shows_an_untagged_source_as_hdr_and_says_so(tmp_path):
    for name in ("park.y4m", "park_x265_1M.mkv"):
        flat_clip(tmp_path / "clips" / name, "pq")
    said = midgrey("new", tmp_path / "study", "--preset", "dcr", "--clips", tmp_path / "clips").stdout
    assert "The clips are PQ" in said and "such as park.y4m" in said
    (source,) = inspect_clips(load_study(tmp_path / "study"), [("park", "ref")])[0].values()
    assert (source.format.transfer, source.format.matrix) == ("pq", "bt2020")


def test_mixed_ranges_and_a_clips_sound_are_named(tmp_path):
    for name, transfer in (("ref", "pq"), ("x265_1M", "pq"), ("x265_2M", "hlg")):
        flat_clip(tmp_path / f"park_{name}.mkv", transfer)
    for name in ("park_ref.wav", "other.wav"):
        (tmp_path / name).touch()
    said = " ".join(survey_notes(survey_folder(tmp_path)))
    assert "2 clips of PQ and 1 clip of HLG, such as park_x265_2M.mkv" in said
    assert "park_ref.wav: no clip, but the sound of one" in said and "other.wav: not a video" in said
