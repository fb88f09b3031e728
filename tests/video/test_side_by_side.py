"""Two clips of different formats, side by side, as a raster draws them."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from midgrey.display.base import Picture, Surround
from midgrey.display.raster import Raster
from midgrey.errors import MidgreyError
from midgrey.room.settings import DisplaySettings
from midgrey.video.formats import PIXELS, FormatHint, VideoFormat
from midgrey.video.packing import Planes, pack
from midgrey.video.reading import open_clip
from midgrey.video.side_by_side import Half, SideBySide

SCREEN = VideoFormat(200, 32, Fraction(25), PIXELS["yuv422p10le"])


def noise(folder, pixels, width=96):
    """A clip of one frame, and its planes as 10-bit codes."""
    hint = FormatHint(size=f"{width}x16", pixels=pixels)
    format, rng = hint.headerless(), np.random.default_rng(len(pixels))
    shift, shapes = 10 - format.pixels.depth, ((16, width), format.chroma_shape, format.chroma_shape)
    planes = [rng.integers(64, 940, shape) >> shift for shape in shapes]
    (folder / f"{pixels}.yuv").write_bytes(b"".join(each.tobytes() for each in pack(Planes(*planes), format)))
    return open_clip(folder / f"{pixels}.yuv", hint), [plane << shift for plane in planes]


def drawn(left, right, screen=SCREEN, border=0):
    pair = SideBySide(left, right)
    return Raster(screen, Surround(128, border), DisplaySettings(scaling="fit")).planes(
        Picture(next(pair.frames()), pair.format)
    )


@pytest.mark.parametrize(("part", "first"), [(None, 0), ("left", 0), ("centre", 24), ("right", 48)])
@pytest.mark.parametrize("pixels", [("v210", "uyvy422"), ("yuv422p", "yuv422p10le")])
def test_both_keep_their_samples_and_are_not_enlarged(tmp_path, pixels, part, first):
    clips, planes = zip(*(noise(tmp_path, each) for each in pixels), strict=True)
    width = 48 if part else 96
    shown = drawn(*(Half(clip, part) if part else clip for clip in clips))
    for index, step in enumerate((1, 2, 2)):
        expected = np.full((32, 200 // step), 512)
        both = np.hstack([each[index][:, first // step : (first + width) // step] for each in planes])
        expected[8:24, (100 - width) // step : (100 + width) // step] = both
        assert np.array_equal(shown[index], expected)


def test_each_has_its_own_border(tmp_path):
    clip, _ = noise(tmp_path, "yuv422p")
    luma = drawn(clip, clip, border=4).y
    assert (luma[:, 96:104] == 512).all()
    assert np.array_equal(luma[:, 4:100], luma[:, 100:196])


def test_two_that_do_not_fit_are_refused_with_the_sizes_and_are_not_shrunk(tmp_path):
    clip, _ = noise(tmp_path, "yuv420p")
    with pytest.raises(MidgreyError, match=r"Two 96x16 clips .* need 192x16 .* has 100x32.*design.half"):
        drawn(clip, clip, replace(SCREEN, width=100))
    with pytest.raises(MidgreyError, match=r"Two 48x16 halves .* need 96x16 .* has 80x32.*larger screen"):
        drawn(Half(clip, "left"), Half(clip, "left"), replace(SCREEN, width=80))


def test_two_sizes_are_refused(tmp_path):
    with pytest.raises(MidgreyError, match="cannot stand side by side"):
        SideBySide(noise(tmp_path, "yuv420p")[0], noise(tmp_path, "yuv422p", 48)[0])
