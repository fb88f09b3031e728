from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from midgrey.errors import MidgreyError
from midgrey.video.conforming import MEASURES, conformed, measures_needed, mismatch, what_was_done
from midgrey.video.formats import PIXELS, FormatHint, VideoFormat
from midgrey.video.packing import Planes
from midgrey.video.reading import open_clip, read_planes
from midgrey.video.writing import write_clip
from support.ladders import encode, numbers

FROZEN = [*range(8), *range(14, 24)]


@pytest.fixture
def source(tmp_path):
    return open_clip(encode(tmp_path / "source.y4m"))


def opened(path):
    return open_clip(path, may_vary=True)


def raw(path, format, frames):
    write_clip(path, format, frames)
    size = f"{format.width}x{format.height}"
    return open_clip(path, FormatHint(size=size, pixels=format.pixels.name, scan=format.scan))


@pytest.mark.parametrize(
    ("codec", "suffix"),
    [("libx264", "264"), ("libx265", "mp4"), ("libvpx-vp9", "webm"), ("libsvtav1", "ivf"), ("libx264", "ts")],
)
def test_a_small_slow_encode_plays_at_its_sources_size_and_rate(tmp_path, source, codec, suffix):
    clip = opened(encode(tmp_path / f"a.{suffix}", codec, (128, 72), 15, range(12)))
    shown = conformed(clip, source, ("size", "rate"))
    assert mismatch(shown, source) is None
    assert numbers(shown) == [number // 2 for number in range(24)]
    assert np.abs(next(shown.frames())[0][:100] - next(source.frames())[0][:100].astype(int)).mean() < 4
    assert measures_needed(clip, source) == ["size", "rate"]
    assert what_was_done(shown) == (
        "scaled from 128x72 to 256x144 with the Lanczos-3 filter; "
        "taken from 15 to 30 frames a second by repeating frames"
    )


@pytest.mark.parametrize(
    ("codec", "suffix"), [("libx264", "mp4"), ("libx264", "mkv"), ("libvpx-vp9", "webm"), ("ffv1", "avi")]
)
def test_a_freeze_plays_as_it_was_recorded_and_only_where_asked(tmp_path, source, codec, suffix):
    path = encode(tmp_path / f"a.{suffix}", codec, frames=FROZEN)
    shown = conformed(opened(path), source, ["rate"])
    assert numbers(shown) == [*range(8), *[7] * 6, *range(14, 24)]
    assert numbers(conformed(opened(path), opened(path), ["rate"]))[:24] == numbers(shown)
    for ours, theirs in zip(shown.frames(10, 16), list(shown.frames())[10:16], strict=True):
        assert np.array_equal(ours[0], theirs[0])
    with pytest.raises(MidgreyError, match=r"rate varies.*material\.conform"):
        open_clip(path)


def test_a_truncated_file_does_not_pass_for_a_varying_rate(tmp_path):
    path = encode(tmp_path / "a.mkv", "ffv1", frames=FROZEN)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 3 // 4])
    with pytest.raises(MidgreyError, match="truncated"):
        opened(path)


@pytest.mark.parametrize(
    ("count", "expected", "words"),
    [(21, [*range(21), 20, 20, 20], "lengthened by 3 frames"), (26, [*range(24)], "shortened by 2 frames")],
)
def test_a_few_frames_are_made_up_or_cut(tmp_path, source, count, expected, words):
    clip = opened(encode(tmp_path / "a.mp4", frames=range(count)))
    assert numbers(shown := conformed(clip, source, ["length"])) == expected
    assert words in what_was_done(shown)
    assert conformed(clip, source, ["size", "rate"]) is clip


@pytest.mark.parametrize(
    ("changes", "measure"), [({"frames": range(17)}, "length"), ({"size": (96, 72)}, "size")]
)
def test_a_larger_difference_or_another_shape_is_left(tmp_path, source, changes, measure):
    shown = conformed(opened(encode(tmp_path / "a.mp4", **changes)), source, MEASURES)
    assert mismatch(shown, source)[0] == measure


@pytest.mark.parametrize("pixels", PIXELS)
def test_scaling_keeps_every_level(tmp_path, pixels):
    format = VideoFormat(48, 32, Fraction(25), PIXELS[pixels])
    levels = [level << format.pixels.depth - 8 for level in (180, 110, 140)]
    shapes = [(32, 48), format.chroma_shape, format.chroma_shape]
    clip = raw(tmp_path / "a.yuv", format, [Planes(*map(np.full, shapes, levels))])
    source = replace(clip, format=replace(format, width=144, height=96))
    for ours, theirs in zip(
        next(read_planes(conformed(clip, source, ["size"]))), next(read_planes(clip)), strict=True
    ):
        assert ours.shape[0] == 3 * theirs.shape[0]
        assert np.abs(ours - theirs[0, 0].astype(int)).max() <= (pixels == "gbrp10le")


def test_the_filter_is_lanczos_3_and_chroma_stays_where_it_is_sited(tmp_path):
    format = VideoFormat(64, 32, Fraction(25), PIXELS["yuv420p"])
    line = np.random.default_rng(1).integers(80, 180, 64)
    chroma = np.tile(line[:32], (16, 1))
    clip = raw(tmp_path / "a.yuv", format, [Planes(np.tile(line, (32, 1)), chroma, chroma)])
    source = replace(clip, format=replace(format, width=192, height=96))
    luma, blue, _ = next(conformed(clip, source, ["size"]).frames())
    for plane, step in ((luma, 1), (blue, 2)):
        places = ((step * np.arange(plane.shape[1]) + 0.5) / 3 - 0.5) / step
        distances = places[:, None] - np.arange(64)
        weights = np.sinc(distances) * np.sinc(distances / 3) * (abs(distances) < 3)
        assert np.abs(plane[8] - weights @ line / weights.sum(1))[12:-12].max() < 2


def test_fields_are_scaled_apart_and_a_held_frame_stands_still(tmp_path):
    format = VideoFormat(48, 32, Fraction(25), PIXELS["yuv422p"], "tff")
    luma, chroma = np.tile([[50], [200]], (16, 48)), np.full((32, 24), 128)
    clip = raw(tmp_path / "a.yuv", format, [Planes(luma, chroma, chroma)] * 7)
    source = replace(clip, format=replace(format, width=96, height=64), offsets=range(8))
    *_, last, held = conformed(clip, source, MEASURES).frames()
    assert (set(last[0][::2].flat), set(last[0][1::2].flat), set(held[0].flat)) == ({50}, {200}, {200})
