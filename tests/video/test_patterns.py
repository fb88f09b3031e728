from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from midgrey.errors import MidgreyError
from midgrey.video.formats import PIXELS, STANDARDS, VideoFormat
from midgrey.video.packing import unpack
from midgrey.video.patterns import PATTERNS, pattern_clip

HD = VideoFormat(1920, 1080, Fraction(25), PIXELS["yuv422p"])
SD = STANDARDS["625/50"]


def picture(name, format):
    return unpack(next(pattern_clip(name, format).frames()), format)


def test_pluge_has_its_patches_where_bt814_puts_them():
    expected = np.full((1080, 1920), 16)
    expected[468:612, 888:1032] = 235
    expected[324:468, 1320:1608] = 20
    expected[612:756, 1320:1608] = 12
    expected[345:735, 312:600] = np.repeat([20, 16] * 10 + [12, 16] * 10, 10)[:390, None]
    y, cb, cr = picture("pluge", HD)
    assert (y == expected).all() and (cb == 128).all() and (cr == 128).all()
    assert (picture("pluge", replace(HD, pixels=PIXELS["v210"])).y == 4 * expected).all()
    assert set(np.unique(picture("pluge", SD).y)) == {12, 16, 20, 235}


def test_the_grey_scale_has_nine_equal_squares_on_170():
    levels, counts = np.unique(picture("Gray_Scale", SD).y, return_counts=True)
    assert list(levels) == [16, 48, 80, 112, 144, 170, 176, 208, 235, 255]
    assert len(set(counts[levels != 170])) == 1


def test_briggs_has_nine_targets_whose_checks_differ_by_six():
    y = picture("briggs", SD).y.astype(int)
    for cell in (cell for third in np.split(y, 3) for cell in np.split(third, 3, axis=1)):
        target = cell[np.ix_((cell != 112).any(axis=1), (cell != 112).any(axis=0))]
        for band, side in zip(np.split(target, 4), (1, 2, 4, 8), strict=True):
            for board, level in zip(np.split(band, 3, axis=1), (48, 128, 208), strict=True):
                assert board.mean() == level and (board[:side, :side] == board[0, 0]).all()
                assert (abs(board[:, side:] - board[:, :-side]) == 6).all()
                assert (abs(board[side:] - board[:-side]) == 6).all()


@pytest.mark.parametrize(("standard", "lines"), [("625/50", 548), ("525/60", 458)])
def test_the_overscan_border_leaves_the_plans_active_region(standard, lines):
    y = picture("overscan", STANDARDS[standard]).y
    assert (y != 235).sum() == 692 * lines and (y[14:-14, 14:-14] != 235).all()


@pytest.mark.parametrize(
    ("format", "luma", "red"),
    [
        (SD, [235, 210, 170, 145, 106, 81, 41, 16], (90, 240)),
        (HD, [235, 219, 188, 173, 78, 63, 32, 16], (102, 240)),
    ],
)
def test_colour_bars_have_the_well_known_codes(format, luma, red):
    y, cb, cr = picture("colour-bars", format)
    assert list(y[-1, format.width // 16 :: format.width // 8]) == luma
    middle = format.width * 11 // 32
    assert (cb[0, middle], cr[0, middle]) == red


def test_the_bursts_have_the_plans_frequencies_at_full_amplitude():
    line = picture("multiburst", SD).y[0] - 125.5
    for slot, megahertz in zip(np.split(line[102:714], 6), (0.5, 1, 2, 4, 4.8, 5.75), strict=True):
        assert abs(np.fft.rfft(slot, 13500)).argmax() / 1000 == pytest.approx(megahertz, abs=0.02)
        assert np.ptp(slot) == pytest.approx(219, abs=2)


def test_the_ramp_sets_every_10_bit_code_above_8_bit_steps():
    y = picture("ramp", replace(HD, pixels=PIXELS["yuv422p10le"])).y
    assert list(np.unique(y[0])) == list(range(64, 941))
    assert list(np.unique(y[-1])) == list(range(64, 941, 4))


@pytest.mark.parametrize(("standard", "first_lines"), [("625/50", (0, 1)), ("525/60", (1, 0))])
def test_the_bar_takes_one_equal_step_a_field_also_across_the_loop(standard, first_lines):
    clip = pattern_clip("moving-bar", STANDARDS[standard])
    fields = [planes.y[line] == 235 for planes in clip.planes() for line in first_lines]
    step = int(fields[1].argmax())
    assert step > 0 and fields[0].argmax() == 0
    for earlier, later in zip(fields, fields[1:] + fields[:1], strict=True):
        assert (later[step:] == earlier[:-step]).all()


def test_full_range_has_black_at_0_and_white_at_the_top():
    y = picture("pluge", replace(HD, full_range=True, pixels=PIXELS["yuv444p10le"])).y
    assert list(np.unique(y)) == [0, 19, 1023]


@pytest.mark.parametrize("pixels", PIXELS)
def test_every_pattern_fits_every_layout_at_the_least_and_at_an_odd_size(pixels):
    for size in ((176, 144), (178 + (pixels not in ("uyvy422", "v210")), 201)):
        format = VideoFormat(*size, Fraction(25), PIXELS[pixels], "tff")
        for name in PATTERNS:
            _, frame = pattern_clip(
                name, replace(format, transfer="pq" if PATTERNS[name].hdr else "bt709"), seconds=1
            ).frames(3, 5)
            assert tuple(array.shape for array in frame) == format.stored_shapes
            assert {array.dtype for array in frame} == {format.stored_dtype}


def test_a_wrong_name_or_a_tiny_size_is_explained():
    with pytest.raises(MidgreyError, match="Did you mean pluge"):
        pattern_clip("plug", SD)
    with pytest.raises(MidgreyError, match="too small"):
        pattern_clip("briggs", replace(SD, width=64))
