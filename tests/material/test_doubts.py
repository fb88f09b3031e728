"""What a clip's content and its source's tags say against the way it would be shown."""

from dataclasses import replace
from itertools import islice

import av
import numpy as np
import pytest

from midgrey.errors import MidgreyError
from midgrey.material.doubts import content_doubts, source_doubts
from midgrey.video.formats import PIXELS, FormatHint
from midgrey.video.reading import open_clip
from support.footage import public_data, real_clip
from support.impairments import footage, luma_only, mpeg2, video_format, written

QCIF = video_format()
YUV = [name for name, pixels in PIXELS.items() if pixels.layout != "rgb"]


def cures(path, **hint):
    return [(doubt.setting, doubt.value) for doubt in content_doubts(open_clip(path, FormatHint(**hint)))]


def woven_by_ffmpeg(path, name, order, codec="rawvideo", pixels="yuv420p"):
    """Real footage, interlaced by FFmpeg's own filters, in a file that does not say so."""
    with av.open(real_clip(name)) as source, av.open(path, "w") as target:
        graph = av.filter.Graph()
        graph.link_nodes(
            graph.add_buffer(template=source.streams.video[0]),
            graph.add("setfield", order),
            graph.add("separatefields"),
            graph.add("select", "eq(mod(n,4),0)+eq(mod(n,4),3)"),
            graph.add("weave", "top" if order == "tff" else "bottom"),
            graph.add("setfield", "prog"),
            graph.add("buffersink"),
        ).configure()
        stream, decoder = target.add_stream(codec, 25), source.streams.video[0].codec_context
        coder = stream.codec_context
        coder.width, coder.height = decoder.width, decoder.height
        coder.pix_fmt, coder.bit_rate = pixels, 4_000_000
        for number, picture in enumerate(islice(source.decode(video=0), 120)):
            graph.push(picture)
            if number and number % 2 == 0:  # a frame's second field comes out with the next frame
                frame = graph.pull()
                frame.pts, frame.time_base = number // 2 - 1, 1 / QCIF.rate
                target.mux(stream.encode(frame))
        target.mux(stream.encode())
    return path


@pytest.mark.parametrize(
    "name", ["bikes.mp4", "bigbuckbunny.mp4", "carphone_pristine.mp4", "carphone_distorted.mp4"]
)
@pytest.mark.parametrize("scan", [None, "tff", "bff"])
def test_real_progressive_footage_raises_no_doubt_even_when_carried_as_fields(name, scan):
    assert cures(real_clip(name), scan=scan) == []


@pytest.mark.parametrize("name", ["test_original.avi", "test_processed.avi"])
def test_the_public_uncompressed_clips_raise_no_doubt(name):
    assert cures(public_data("video", name)) == []


def test_noise_and_thin_moving_lines_are_not_taken_for_combing(tmp_path):
    noise = np.random.default_rng(0).integers(16, 236, (12, 144, 176))
    lines = np.full((12, 144, 176), 30)
    for number, luma in enumerate(lines):
        luma[number % 9 :: 9] = 220
    for name, lumas in {"noise.y4m": noise, "lines.y4m": lines}.items():
        assert cures(written(tmp_path / name, QCIF, luma_only(lumas, QCIF))) == []


@pytest.mark.parametrize(("order", "other"), [("tff", "bff"), ("bff", "tff")])
@pytest.mark.parametrize(
    ("name", "codec", "pixels"),
    [
        ("carphone_pristine.mp4", "rawvideo", "uyvy422"),
        ("bikes.mp4", "rawvideo", "yuv420p"),
        ("bikes.mp4", "mpeg4", "yuv420p"),
    ],
)
def test_combing_and_a_wrong_field_order_are_found_and_cured(tmp_path, name, codec, pixels, order, other):
    path = woven_by_ffmpeg(tmp_path / "a.avi", name, order, codec, pixels)
    assert open_clip(path).format.scan == "progressive"
    assert open_clip(path, FormatHint(scan=order)).format.scan == order
    assert cures(path) == cures(path, scan=other) == [("scan", order)]
    assert cures(path, scan=order) == []


def test_a_wrong_tag_is_contradicted_through_heavy_coding(tmp_path):
    true = video_format(640, 272, scan="bff")
    frames = mpeg2(footage(true, 40, "bikes.mp4"), true, 600_000)
    path = written(tmp_path / "a.y4m", replace(true, scan="tff"), frames)
    assert (cures(path), cures(path, scan="bff")) == ([("scan", "bff")], [])


def test_a_clip_that_is_made_again_is_looked_at_again(tmp_path):
    path = written(tmp_path / "a.y4m", QCIF, footage(replace(QCIF, scan="tff"), 60))
    assert cures(path) == [("scan", "tff")]
    assert cures(written(path, QCIF, footage(QCIF, 60))) == []


@pytest.mark.parametrize("pixels", YUV)
def test_the_right_depth_raises_no_doubt_on_footage_or_on_black(tmp_path, pixels):
    format = video_format(192, 144, pixels)
    blacks = [luma_only(np.full((4, 144, 192), level), format) for level in (0, 16)]
    for number, frames in enumerate((footage(format, 4), *blacks)):
        assert cures(written(tmp_path / f"{number}.yuv", format, frames), size="192x144", pixels=pixels) == []


@pytest.mark.parametrize(
    ("true", "taken"),
    [
        ("yuv420p10le", "yuv420p"),
        ("yuv422p10le", "yuv422p"),
        ("yuv444p10le", "yuv444p"),
        ("yuv422p10le", "uyvy422"),
        ("v210", "uyvy422"),
        ("uyvy422", "v210"),
    ],
)
def test_another_depth_is_told_from_the_content(tmp_path, true, taken):
    format = video_format(192, 144, true)
    path = written(tmp_path / "a.yuv", format, footage(format, 12))
    assert cures(path, size="192x144", pixels=taken) == [("pixels", true)]


def test_eight_bits_in_words_of_sixteen_have_no_setting_that_cures_them(tmp_path):
    path = written(tmp_path / "a.yuv", QCIF, footage(QCIF, 4))
    np.fromfile(path, np.uint8).astype("<u2").tofile(path)
    assert cures(path, size="176x144", pixels="yuv420p10le") == [("pixels", "")]


def test_a_sample_beyond_the_depth_is_refused_wherever_it_lies(tmp_path):
    samples, hint = np.full((5, 32 * 48), 1023, "<u2"), FormatHint(size="32x32", pixels="yuv420p10le")
    samples[4, -1] = 1024
    samples.tofile(tmp_path / "a.yuv")
    clip = open_clip(tmp_path / "a.yuv", hint)
    assert len(list(clip.frames(0, 4))) == 4
    with pytest.raises(MidgreyError, match="frame 5 holds a sample of 1024"):
        list(clip.frames())


@pytest.mark.parametrize(
    ("change", "cure"),
    [
        ({"tagged_matrix": "bt709"}, [("matrix", "bt709")]),
        ({"tagged_matrix": "bt601"}, []),
        ({"full_range": True}, [("levels", "limited")]),
        ({"transfer": "pq"}, [("transfer", "pq")]),
        ({"siting": "center"}, [("siting", "left")]),
        ({"siting": "center", "pixels": PIXELS["yuv444p"]}, []),
        ({"siting": "topleft", "pixels": PIXELS["yuv422p"]}, []),
        ({"scan": "bff"}, [("scan", "bff")]),
        ({"pixels": PIXELS["yuv420p10le"]}, []),
    ],
)
def test_only_tags_that_change_the_picture_count_and_their_cure_works(change, cure):
    clip = replace(QCIF, **change)
    assert [(doubt.setting, doubt.value) for doubt in source_doubts(clip, QCIF)] == cure
    hint = FormatHint(**dict(cure))
    assert source_doubts(hint.overriding(clip), hint.overriding(QCIF)) == []


@pytest.mark.parametrize(
    ("stored", "factor", "looks"),
    [
        ("<u2", 256, "16 bits"),
        ("<u2", 64, "16 bits"),
        ("<u2", 0, "16 bits"),
        (">u2", 4, "big-endian 10 bits"),
        (">u2", 16, "big-endian 12 bits"),
        ("<u2", 16, "12 bits"),
    ],
)
def test_words_that_no_pixel_format_reads_are_named(tmp_path, stored, factor, looks):
    path = written(tmp_path / "a.yuv", QCIF, footage(QCIF, 4))
    samples, rng = np.fromfile(path, np.uint8).astype(int), np.random.default_rng(0)
    if factor in (0, 64):  # all 16 bits in use, or the top 10
        samples = samples * 256 + (rng.integers(0, 256, samples.size) & (192 if factor else 255))
    else:
        samples *= factor
    samples.astype(stored).tofile(path)
    (doubt,) = content_doubts(open_clip(path, FormatHint(size="176x144")))
    assert (doubt.value, f"looks like {looks}," in doubt.cause) == ("", True)
    with pytest.raises(MidgreyError, match=f"looks like {looks},") as refusal:
        open_clip(path, FormatHint(size="176x144", pixels="yuv420p10le"))
    assert "--pixels" not in str(refusal.value)
