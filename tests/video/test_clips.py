from dataclasses import replace
from fractions import Fraction

import av
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from midgrey.errors import MidgreyError
from midgrey.video import y4m
from midgrey.video.formats import PIXELS, FormatHint, VideoFormat, parse_rate
from midgrey.video.packing import Planes
from midgrey.video.reading import open_clip, read_planes
from midgrey.video.writing import write_clip
from support.footage import public_data, real_clip

YUV = [name for name, pixels in PIXELS.items() if pixels.layout != "rgb"]


def noise(format, count=3):
    rng, step = np.random.default_rng(1), 1 << format.pixels.depth - 8
    shapes = [(format.height, format.width), format.chroma_shape, format.chroma_shape]
    return [
        Planes(*(rng.integers(step, 255 * step, shape).astype(format.pixels.dtype) for shape in shapes))
        for _ in range(count)
    ]


@pytest.mark.parametrize("suffix", [".yuv", ".y4m", ".mkv", ".avi"])
@pytest.mark.parametrize("pixels", YUV)
def test_a_written_clip_reads_back_exactly(tmp_path, pixels, suffix):
    hint = FormatHint(size="100x36", rate="29.97", pixels=pixels, scan="bff")
    frames, path = noise(hint.headerless()), tmp_path / f"clip{suffix}"
    write_clip(path, hint.headerless(), frames)
    clip = open_clip(path, hint)
    assert (clip.length, clip.format.rate, clip.format.scan) == (3, Fraction(30000, 1001), "bff")
    for read, written in zip(read_planes(clip, 1), frames[1:], strict=True):
        assert all(map(np.array_equal, read, written))


def test_big_yuv_is_cb_y_cr_y(tmp_path):
    path = tmp_path / "a.yuv"
    path.write_bytes(bytes([10, 20, 30, 40]) * (829_440 // 4))
    clip = open_clip(path, FormatHint(format="625/50"))
    y, cb, cr = next(read_planes(clip))
    assert (clip.format.scan, y.shape, cb.shape) == ("tff", (576, 720), (576, 360))
    assert (y[5, 0], y[5, 1], cb[5, 0], cr[5, 0]) == (20, 40, 10, 30)


def test_colour_tags_are_read_and_settings_override_them(tmp_path):
    format = VideoFormat(64, 48, Fraction(25), PIXELS["yuv420p"], "tff", "bt2020", full_range=True)
    write_clip(tmp_path / "a.mkv", format, noise(format))
    assert open_clip(tmp_path / "a.mkv").format == format
    told = open_clip(tmp_path / "a.mkv", FormatHint(matrix="bt709", levels="limited")).format
    assert told == replace(format, tagged_matrix="bt709", full_range=False)


def test_real_footage_has_the_frames_that_ffmpeg_decodes():
    path = real_clip("carphone_pristine.mp4")
    with av.open(path) as container:
        expected = [frame.to_ndarray()[:144] for frame in container.decode(video=0)]
    clip = open_clip(path)
    assert clip.length == len(expected)
    assert np.array_equal(next(read_planes(clip, 50)).y, expected[50])


def test_uncompressed_avi_keeps_its_packing():
    clip = open_clip(public_data("video", "test_original.avi"))
    assert (clip.format.width, clip.format.pixels.name) == (176, "uyvy422")
    assert sum(1 for _ in clip.frames()) == clip.length


def test_a_still_is_held(tmp_path):
    format = VideoFormat(64, 48, Fraction(25), PIXELS["yuv444p"])
    write_clip(
        tmp_path / "a.png", format, [Planes(*(np.full((48, 64), v, np.uint8) for v in (235, 128, 128)))]
    )
    frames = list(open_clip(tmp_path / "a.png", still_seconds=2).frames())
    assert len(frames) == 50
    assert {int(plane.min()) for plane in frames[-1]} == {255}


@pytest.mark.parametrize("suffix", [".yuv", ".y4m", ".mkv", ".avi"])
def test_a_truncated_clip_is_refused_when_opened(tmp_path, suffix):
    hint, path = FormatHint(size="64x48"), tmp_path / f"a{suffix}"
    write_clip(path, hint.headerless(), noise(hint.headerless(), 10))
    path.write_bytes(path.read_bytes()[:-12_000])
    with pytest.raises(MidgreyError, match=r"(?i)a\..*copy"):
        open_clip(path, hint)


def test_a_clip_cut_short_after_opening_raises(tmp_path):
    hint, path = FormatHint(size="64x48"), tmp_path / "a.yuv"
    path.write_bytes(bytes(4608 * 3))
    clip = open_clip(path, hint)
    path.write_bytes(bytes(4608 * 2))
    with pytest.raises(MidgreyError, match="frame 3 of 3"):
        list(clip.frames())


def test_an_unknown_format_lists_those_that_fit(tmp_path):
    (tmp_path / "a.yuv").write_bytes(bytes(699_840))
    with pytest.raises(MidgreyError, match="fit: 525/60; 720x486 as yuv422p, uyvy422"):
        open_clip(tmp_path / "a.yuv")


def test_y4m_frames_may_carry_parameters(tmp_path):
    (tmp_path / "a.y4m").write_bytes(b"YUV4MPEG2 W2 H2 F25:1\nFRAME Ip\nabcdefFRAME\nghijkl")
    assert [each.y.tobytes() for each in read_planes(open_clip(tmp_path / "a.y4m"))] == [b"abcd", b"ghij"]


@pytest.mark.parametrize("text", ["29.97", "29,97", "30000/1001", "30000:1001"])
def test_ntsc_rates_are_exact(text):
    assert parse_rate(text) == Fraction(30000, 1001)


NUMBERS = st.sampled_from(
    ["", "0", "1", "7", "-3", "8193", "9" * 12, "25:1", "1:0", "0:0", "420", "422p10", "t", "?"]
)
WORDS = st.builds(str.__add__, st.sampled_from("WHFIACX"), NUMBERS)


@given(st.lists(WORDS, max_size=5), st.binary(max_size=20), st.booleans())
def test_any_y4m_header_is_a_format_or_a_clear_error(words, junk, sound_start):
    line = b"YUV4MPEG2 " + b"W8 H8 F25:1 " * sound_start + " ".join(words).encode() + junk + b"\n"
    try:
        assert y4m.parse_header(line).frame_bytes > 0
    except MidgreyError as error:
        assert str(error).endswith(".")


def test_a_freeze_that_lies_in_the_time_stamps_is_not_played_away(tmp_path):
    with av.open(tmp_path / "a.mp4", "w") as container:
        stream = container.add_stream("mpeg4", 25)
        stream.codec_context.width, stream.codec_context.height = 64, 48
        for pts in (*range(10), *range(15, 25)):
            picture = av.VideoFrame(64, 48, "yuv420p")
            picture.pts = pts
            container.mux(stream.encode(picture))
        container.mux(stream.encode())
    with pytest.raises(MidgreyError, match="frame 10 lasts 240 ms"):
        open_clip(tmp_path / "a.mp4")
