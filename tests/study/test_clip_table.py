from pathlib import Path

import pytest

from midgrey.errors import MidgreyError
from midgrey.study.clip_table import ClipRow, read_clip_table, write_clip_table
from midgrey.video.formats import FormatHint


def table(folder: Path, text: str, encoding: str = "utf-8") -> Path:
    (folder / "clips.csv").write_bytes(text.encode(encoding))
    return folder / "clips.csv"


@pytest.mark.parametrize("name", ["clips.csv", "clips.xlsx"])
def test_a_written_table_reads_back(tmp_path, name):
    rows = (
        ClipRow("park", "ref", "a b/park.yuv", hint=FormatHint(size="64x36", rate="50"), extras={"by": ""}),
        ClipRow("park", "low", "=park,1.mp4", "x264", 1500.5, extras={"by": "Ana"}),
    )
    write_clip_table(tmp_path / name, rows)
    assert read_clip_table(tmp_path / name).rows == rows


def test_a_table_is_read_as_a_german_excel_saves_it(tmp_path):
    text = "Source;HRC;File;Codec;Bitrate (Mbit/s);Größe\r\n"
    text += "Süd;REF;a\\s.y4m;;0;\r\nSüd;1;a\\1.mp4;AV1;1,5;7\r\n;;;;;\r\n"
    assert read_clip_table(table(tmp_path, text, "cp1252")).rows == (
        ClipRow("Süd", "ref", "a/s.y4m", extras={"Größe": ""}),
        ClipRow("Süd", "1", "a/1.mp4", "AV1", 1500, extras={"Größe": "7"}),
    )


@pytest.mark.parametrize("cell", ["1500", "1500k", "1.5M", "1500 kbit/s", "1.5 Mbps", "1500000 bps"])
def test_a_bit_rate_may_name_its_unit(tmp_path, cell):
    path = table(tmp_path, f"source,hrc,file,bitrate\na,1,a.mp4,{cell}\n")
    assert read_clip_table(path).rows[0].bitrate == 1500


@pytest.mark.parametrize(
    ("row", "cause", "fix"),
    [
        (",2,b.mp4,,", "source is missing", "Fill it in"),
        ("a,2,,,", "file is missing", "Fill it in"),
        ("a,1,b.mp4,,", "in line 2 too", "Delete one"),
        ("a,2,A.mp4,,", "in line 2 too", "its own file"),
        ("a,2,b.mp4,fast,", "'fast' is not a number", "Write one like"),
        ("a,2,b.mp4,-3,", "not above 0", "kbit/s"),
        ("a,2,b.yuv,,big", "no picture size", "1920x1080"),
    ],
)
def test_a_bad_row_gets_its_file_line_cause_and_fix(tmp_path, row, cause, fix):
    path = table(tmp_path, f"source,hrc,file,bitrate,size\na,1,a.mp4,100,\n{row}\n")
    with pytest.raises(MidgreyError, match=f"clips.csv, line 3.*{cause}.*{fix}"):
        read_clip_table(path)


def test_loose_votes_need_no_files_and_no_format(tmp_path):
    path = table(tmp_path, "source,hrc,size\na,1,12 MB\na,2,3 MB\n")
    assert read_clip_table(path, for_study=False).by_pair["a", "2"].extras == {"size": "3 MB"}
    with pytest.raises(MidgreyError, match="no column is headed file"):
        read_clip_table(path)


def test_a_stimulus_is_found_by_any_name_that_only_it_has(tmp_path):
    path = table(tmp_path, "source,hrc,file\na,1,av1/a.mkv\na,2,vp9/a.mkv\na,3,x/a_1.5M.mp4\n")
    clips = read_clip_table(path, for_study=False)
    assert [clips.named(name).hrc for name in ("vp9\\a.mkv", "av1/a", "A_1.5M", "a_1.5M.yuv")] == list("2133")
    assert clips.named("a.mkv") is None
    assert clips.named("b") is None
