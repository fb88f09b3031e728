"""Folders as encoders and public data sets leave them. Names alone are tried first, then real files."""

import pytest

from midgrey.study.clip_folder.file_names import FileName
from midgrey.study.clip_folder.labels import codec_names
from midgrey.study.clip_folder.matching import match_names
from midgrey.study.clip_folder.survey import survey_folder
from support.ladders import encode

# Each line is a file, with its source and HRC; or with nothing, where it must be left out.
FOLDERS = {
    "side by side": """
        Crowd_Run_1920x1080_50fps_10bit.y4m Crowd_Run ref
        Crowd_Run_av1_720p_1500k.mkv Crowd_Run av1_720p_1500k
        Crowd_Run_x264_crf28.mp4 Crowd_Run x264_crf28
        Crowd_Run_2_1920x1080_50fps_10bit.y4m Crowd_Run_2 ref
        Crowd_Run_2_x264_crf28.mp4 Crowd_Run_2 x264_crf28
        Park_Joy_1920x1080_50fps.y4m
        Ducks_x264_crf28.mp4""",
    "a folder for each codec": """
        sources/old_town_1080p50.y4m old_town ref
        sources/old_town_cross_1080p50.y4m old_town_cross ref
        encodes/x264/old_town_1500k.mp4 old_town x264_1500k
        encodes/x264/old_town_cross_1500k.mp4 old_town_cross x264_1500k
        encodes/svt-av1/OldTown-1.5M.ivf old_town svt-av1_1.5M
        encodes/x265/720p/old_town_x265_crf_30.mkv old_town 720p_x265_crf_30""",
    "a folder for each source": """
        park/source.mov park ref
        park/h264_500k.mp4 park h264_500k
        park/vp9/500k.webm park vp9_500k
        news/source.mov news ref
        news/news_h264_500k.mp4 news h264_500k""",
    "the source's whole name is kept": """
        BasketballDrive_1920x1080_50.yuv BasketballDrive ref
        BasketballDrive_1920x1080_50_HM_QP22.yuv BasketballDrive HM_QP22
        BasketballDrive_1920x1080_50_VTM_QP22.266 BasketballDrive VTM_QP22
        BQMall_832x480_60.yuv BQMall ref
        BQMall_832x480_60_HM_QP22.yuv BQMall HM_QP22""",
    "its mark as a source is kept too": """
        park_original.y4m park ref
        park_original_x264_500k.mp4 park x264_500k
        park_original_x264_500k_v2.webm park x264_500k_v2""",
    "like Netflix's public set": """
        ref/BigBuckBunny_25fps.yuv BigBuckBunny ref
        ref/ElFuente1_30fps.yuv ElFuente1 ref
        dis/BigBuckBunny_20_288_375.yuv BigBuckBunny 20_288_375
        dis/ElFuente1_10_288_375.yuv ElFuente1 10_288_375""",
    "like AVT-VQDB-UHD-1": """
        src_videos/american_football_8s.mkv american_football ref
        src_videos/water_netflix_8s.mkv water_netflix ref
        segments/american_football_200kbps_360p_59.94fps_h264.mp4 american_football 200kbps_360p_59.94fps_h264
        segments/water_netflix_200kbps_360p_60.0fps_h264.mp4 water_netflix 200kbps_360p_60.0fps_h264""",
    "like MCL-JCV": """
        videoSRC01_1920x1080_30.yuv videoSRC01 ref
        videoSRC01_1920x1080_30_qp_25.264 videoSRC01 qp_25
        videoSRC02_1920x1080_24.yuv videoSRC02 ref
        videoSRC02_1920x1080_24_qp_25.264 videoSRC02 qp_25""",
    "like VQEG HDTV": """
        vqeghd1_src01_hrc00.avi 1 ref
        vqeghd1_src01_hrc04.avi 1 4""",
    "each has its own rate": """
        park_50fps.y4m park ref
        news_25fps.y4m news ref
        park_x264_50fps_1M.mp4 park x264_1M
        news_x264_25fps_1M.mkv news x264_1M""",
    "the codec comes first": """
        ref_park.mp4 park ref
        x264_1000k_park.mp4 park x264_1000k
        vp9_1000k_park.webm park vp9_1000k""",
    "coded sources with no mark": """
        park.mp4 park ref
        park_joy.mp4 park_joy ref
        park_crf30.mp4 park crf30
        park_joy_crf30.mp4 park_joy crf30
        park_joy_crf40.mkv park_joy crf40
        park.jpg""",
    "an encode is not the source of a longer name": """
        park.y4m park ref
        park_x264.mp4 park x264
        park_x264_fast.mp4 park x264_fast
        park_x264_slow.mkv park x264_slow""",
    "numbers for names": """
        1.y4m 1 ref
        2.y4m 2 ref
        1_x264_pass_2.mp4 1 x264_pass_2
        2_vp9_1.webm 2 vp9_1""",
    "accents as macOS stores them": """
        cafe\u0301_1080p.y4m café ref
        CAFÉ-x264-1M.MP4 café x264_1M""",
    "processed, not coded": """
        lake.y4m lake ref
        lake_blur.y4m lake blur
        lake_noise_high.avi lake noise_high""",
}


@pytest.mark.parametrize("name", FOLDERS)
def test_each_file_finds_its_source_and_hrc_or_a_reason(name):
    rows = [line.split() for line in FOLDERS[name].strip().splitlines()]
    found = match_names([row[0] for row in rows], by_test=False)
    assert found.pairs == {file: tuple(pair) for file, *pair in rows if pair}
    assert set(found.left_out) == {file for file, *pair in rows if not pair}
    assert found.doubts == []


@pytest.mark.parametrize(
    ("files", "chosen"),
    [
        (["park_1080p.y4m", "park_2160p.y4m", "park_x264_1M.mp4"], None),
        (["park_1080p.y4m", "park_2160p.y4m", "park_x264_2160p.mp4"], "park_2160p.y4m"),
        (["a/park.y4m", "b/park.y4m", "c/d/park_x264_1M.mp4"], None),
        (["news.y4m", "park.y4m", "x264_1M_park_news.mp4"], None),
        (["park.y4m", "park.yuv", "park_1M.mp4"], "park.y4m"),
        (["Netflix_Aerial_4K.y4m", "aerial_x264.mp4"], "Netflix_Aerial_4K.y4m"),
    ],
)
def test_no_source_is_guessed_in_silence(files, chosen):
    (doubt,) = match_names(files, by_test=False).doubts
    assert (doubt.file, doubt.candidates, doubt.chosen) == (files[-1], tuple(files[:-1]), chosen)


@pytest.mark.parametrize(
    ("words", "kbits"),
    [("1500k", 1500), ("1.5M", 1500), ("1M5", 1500), ("2_Mbps", 2000), ("b800kbps", 800), ("4K_crf20", None)],
)
def test_a_name_gives_its_bit_rate(words, kbits):
    assert FileName(f"park_{words}_720p.mp4").bitrate == kbits


def test_two_ladders_of_one_standard_are_two_codecs():
    hrcs = [
        "x264_fast_1M",
        "x264_fast_2M",
        "x264_slow_1M",
        "x264_slow_2M",
        "A_1M",
        "A_2M",
        "B_1M",
        "B_2M",
        "low",
    ]
    streams = dict.fromkeys(hrcs, "h264") | {"low": "vp9"}
    codecs = codec_names({hrc: hrc for hrc in hrcs}, streams)
    assert list(dict.fromkeys(codecs.values())) == ["x264_fast", "x264_slow", "A", "B", "vp9"]


def test_the_files_tell_what_the_names_do_not(tmp_path):
    encode(tmp_path / "park_256x144_30fps.yuv")
    encode(tmp_path / "park_small.webm", "libvpx-vp9", (128, 72), 15, range(12))
    bare = encode(tmp_path / "park_crf28.264", frames=range(22))
    encode(tmp_path / "park_HM_qp30.yuv").with_suffix(".bin").write_bytes(bytes(50_000))
    encode(tmp_path / "park_x265_900k.mp4", "libx265")
    survey = survey_folder(tmp_path)
    rows = {row.hrc: row for row in survey.clips}
    assert {hrc: row.codec for hrc, row in rows.items()} == {
        "ref": "", "small": "vp9", "crf28": "h264", "HM_qp30": "hm", "x265_900k": "x265",
    }  # fmt: skip
    assert rows["crf28"].bitrate == pytest.approx(8 * bare.stat().st_size / (22 / 30) / 1000, abs=0.01)
    assert (rows["HM_qp30"].bitrate, rows["x265_900k"].bitrate) == (500, 900)
    assert {str(rows[hrc].hint.headerless()) for hrc in ("ref", "HM_qp30")} == {
        "256x144 yuv420p 30 fps progressive"
    }
    assert survey.hrcs[-2:] == ["HM_qp30", "x265_900k"]
    assert survey.needs == {
        "size": ("park_small.webm",),
        "rate": ("park_small.webm",),
        "length": ("park_crf28.264",),
    }


@pytest.mark.parametrize(
    ("name", "frame_bytes", "format"),
    [
        ("park.yuv", 55_296, "256x144 yuv420p 30 fps"),
        ("park.yuv", 2 * 55_296, "256x144 yuv420p10le 30 fps"),
        ("park_256x144_30_10bit_422.yuv", 147_456, "256x144 yuv422p10le 30 fps"),
        ("park_512x288p30.uyvy", 294_912, "512x288 uyvy422 30 fps"),
        ("park_1080p30.yuv", 3_110_400, "1920x1080 yuv420p 30 fps"),
    ],
)
def test_a_headerless_source_is_read_by_its_name_and_its_encodes(tmp_path, name, frame_bytes, format):
    encode(tmp_path / "park_x264_1M.mp4")
    with (tmp_path / name).open("wb") as file:
        file.truncate(24 * frame_bytes)
    survey = survey_folder(tmp_path)
    assert str(survey.clips[0].hint.headerless()).startswith(format)
    assert (name in survey.warnings) == ("10bit" not in name and "uyvy" not in name)


def test_every_file_is_kept_or_has_a_reason(tmp_path):
    encode(tmp_path / "park.y4m")
    whole = encode(tmp_path / "x264" / "park_1M.mp4").read_bytes()
    encode(tmp_path / "x264" / "park_1M.264")
    encode(tmp_path / "x264" / "park_2M.mp4", frames=range(10))
    encode(tmp_path / "x264" / "park_night_1M.mp4", scene=3)
    for name, data in {
        "park_3M.mp4": whole[:999],
        "park_4M.mp4": b"",
        "a.log": b"",
        "._park_1M.mp4": b"x",
    }.items():
        (tmp_path / "x264" / name).write_bytes(data)
    (tmp_path / "loop").symlink_to(tmp_path)
    survey = survey_folder(tmp_path)
    reasons = {
        "loop/": "read already",
        "x264/._park_1M.mp4": "hidden",
        "x264/a.log": "not a video",
        "x264/park_1M.264": "same source and HRC as x264/park_1M.mp4",
        "x264/park_2M.mp4": "its length is 10 frames",
        "x264/park_3M.mp4": "cannot be read",
        "x264/park_4M.mp4": "empty",
    }
    assert list(survey.left_out) == list(reasons)
    assert [file for file, words in reasons.items() if words not in survey.left_out[file]] == []
    assert [(each.file, "looks unlike" in each.why) for each in survey.doubts] == [
        ("x264/park_night_1M.mp4", True)
    ]


def test_the_operator_settles_a_doubt_and_leaves_a_file_out(tmp_path):
    for name in ("a/park.y4m", "b/park.y4m", "park_x264_1M.mp4", "park_x264_2M.mkv"):
        encode(tmp_path / name)
    assert [each.chosen for each in survey_folder(tmp_path).doubts] == [None, None]
    word = {"b/park.y4m": ("park", "ref"), "park_x264_1M.mp4": ("park", "low"), "park_x264_2M.mkv": None}
    survey = survey_folder(tmp_path, corrections=word)
    assert [(row.file, row.hrc, row.codec) for row in survey.clips] == [
        ("b/park.y4m", "ref", ""),
        ("park_x264_1M.mp4", "low", "x264"),
    ]
    assert (survey.doubts, set(survey.left_out)) == ((), {"a/park.y4m", "park_x264_2M.mkv"})
