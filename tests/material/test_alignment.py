import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage

from midgrey.material.alignment import align
from midgrey.material.findings import Unmeasurable
from midgrey.material.normalization import normalized_format, normalized_frames
from midgrey.material.pair import Pair
from midgrey.material.psnr import difference_picture
from midgrey.material.verdict import judge
from midgrey.progress import Cancelled, silent
from midgrey.tasks.material.align import preset_limits
from midgrey.video.packing import Planes
from midgrey.video.reading import open_clip
from support.footage import public_data, real_clip
from support.impairments import footage, impaired, luma_only, mpeg2, shifted, video_format, written

QCIF = video_format()
TFF = video_format(pixels="yuv422p", scan="tff")
NONE = (0, 0, 1, 0)
FAULTS = {"y": (2.3, -1.6, 0.93, 7), "cb": (-1.4, 0.7, 1.05, -4), "cr": (0.6, 2.2, 0.9, 10)}


@pytest.fixture
def paired(tmp_path):
    def pair(reference, processed, format=QCIF, processed_format=None, name="processed"):
        return Pair(
            open_clip(written(tmp_path / "reference.y4m", format, reference)),
            open_clip(written(tmp_path / f"{name}.y4m", processed_format or format, processed)),
        )

    return pair


def normalized(pair, found):
    return list(normalized_frames(pair, found, normalized_format(pair), silent))


def assert_planes(found, y=NONE, cb=NONE, cr=NONE):
    for plane, (x, down, gain, offset) in zip(found.planes, (y, cb, cr), strict=True):
        assert (plane.shift_x, plane.shift_y) == pytest.approx((x, down), abs=0.1)
        assert plane.gain == pytest.approx(gain, abs=0.01)
        assert plane.offset == pytest.approx(offset, abs=1.5 * found.code_step)


def outcomes(found, preset="rrnr-tv"):
    return {check.name: check.outcome for check in judge(found, preset_limits(preset)).checks}


@pytest.mark.parametrize(
    ("format", "name", "delay"),
    [
        (video_format(720, 576, "yuv422p", "tff"), "bigbuckbunny.mp4", 3),
        (video_format(352, 288), "carphone_pristine.mp4", -4),
    ],
)
def test_known_faults_are_found_through_mpeg2_and_normalized_away(paired, format, name, delay):
    frames = footage(format, 24, name)
    reference, processed = (
        frames[4:20],
        mpeg2(impaired(frames[4 - delay : 20 - delay], format, **FAULTS), format),
    )
    pair = paired(reference, processed, format)
    found = align(pair)
    assert (found.timing.delay, found.timing.dropped, found.timing.repeated) == (delay, (), ())
    assert_planes(found, **FAULTS)
    assert found.psnr.after > found.psnr.before + 10
    assert judge(found, preset_limits("rrnr-tv")).outcome == "fail"

    again = align(paired(reference, normalized(pair, found), format, name="normalized"))
    assert again.timing.delay == 0
    assert_planes(again)
    assert judge(again, preset_limits("vqeg-phase1")).reasons == []


def test_a_starved_coder_that_lets_chroma_lag_does_not_mislead(paired):
    format = video_format(352, 288)
    frames, faults = (
        footage(format, 24, "bigbuckbunny.mp4"),
        dict.fromkeys(("y", "cb", "cr"), (0.75, 1, 1, 0)),
    )
    found = align(
        paired(frames, mpeg2(impaired(frames, format, **faults), format, 700_000, b_frames=0), format)
    )
    assert [(each.shift_x, each.shift_y) for each in found.planes] == [pytest.approx((0.75, 1), abs=0.1)] * 3


def test_ten_bit_offsets_are_in_ten_bit_codes(paired):
    format = video_format(pixels="yuv444p10le")
    faults = {"y": (-0.5, 0.5, 1.04, -30), "cb": (3, 0, 1, 12)}
    assert_planes(
        align(paired(footage(format, 8), impaired(footage(format, 8), format, **faults), format)), **faults
    )


@pytest.mark.parametrize("order", [1, -1])
def test_clips_may_differ_in_depth_and_chroma_sampling(paired, order):
    formats = (video_format(pixels="yuv422p10le"), QCIF)[::order]
    processed = impaired(footage(formats[1], 8), formats[1], cb=(1.5, -0.5, 1, 0))
    found = align(paired(footage(formats[0], 8), processed, *formats))
    assert (found.planes[1].shift_x, found.planes[1].shift_y) == pytest.approx((1.5, -0.5), abs=0.1)
    assert (found.planes[0].gain, found.planes[0].offset) == pytest.approx((1, 0), abs=0.6)


@pytest.mark.parametrize("lead_in", ["black", "held", "wrapped"])
@pytest.mark.parametrize("delay", [-3, 2, 13])
def test_whatever_pads_a_delay_is_no_slip(paired, lead_in, delay):
    frames = footage(QCIF)
    (black,) = luma_only([np.full((144, 176), 16)], QCIF)
    padding = {
        "black": lambda n: black,
        "held": lambda n: frames[-(n > 0)],
        "wrapped": lambda n: frames[n % 30],
    }
    processed = [frames[n] if 0 <= n < 30 else padding[lead_in](n) for n in range(-delay, 30 - delay)]
    found = align(paired(frames, processed))
    assert (found.timing.delay, found.timing.dropped, found.timing.repeated) == (delay, (), ())
    assert found.psnr.after == 100


def test_a_short_cut_is_found_far_into_its_source(paired):
    frames = footage(QCIF, 110)
    found = align(paired(frames, frames[95:105]))
    assert found.timing.delay == -95
    assert found.notes == ("The reference has 110 frames, and the processed clip 10.",)


def test_dropped_and_repeated_frames(paired):
    frames = footage(QCIF, 60)
    shown = [*range(30), *range(32, 40), 39, 39, 39, *range(40, 50), 49, *range(51, 59)]
    found = align(paired(frames, mpeg2([frames[n] for n in shown], QCIF)))
    assert (found.timing.delay, found.timing.worst) == (0, 0)
    assert found.timing.dropped == ((30, 2), (52, 1))
    assert found.timing.repeated == ((38, 3), (51, 1))
    assert (outcomes(found)["dropped_frames"], outcomes(found, "vqeg-phase1")["dropped_frames"]) == (
        None,
        "fail",
    )


def test_a_delay_that_grows_for_good_fails(paired):
    frames = footage(QCIF, 60)
    found = align(paired(frames, [*frames[:35], *[frames[34]] * 4, *frames[35:56]]))
    assert (found.timing.delay, found.timing.worst, outcomes(found)["delay"]) == (0, 4, "fail")


def woven(top, bottom):
    return Planes(
        *(np.stack(pair, axis=1).reshape(-1, pair[0].shape[1]) for pair in zip(top, bottom, strict=True))
    )


def field(planes, parity, down=0):
    return [np.roll(plane[parity::2], down, axis=0) for plane in planes]


@pytest.mark.parametrize(
    ("weave", "swapped", "delay", "shift"),
    [
        (lambda now, before: woven(field(now, 1), field(now, 0)), True, 0, 0),
        (lambda now, before: woven(field(now, 1, down=1), field(now, 0)), True, 0, 1),
        (lambda now, before: woven(field(now, 0), field(before, 1)), True, 0.5, 0),
        (lambda now, before: woven(field(before, 1, down=1), field(now, 0)), False, 0.5, 1),
    ],
    ids=["lines change places", "one line down", "bottom field late", "one field late"],
)
def test_fields_are_put_back(paired, weave, swapped, delay, shift):
    frames = footage(TFF, 13)
    pair = paired(frames[1:], list(map(weave, frames[1:], frames)), TFF)
    found = align(pair)
    assert (found.timing.swapped_fields, found.timing.exact_delay) == (swapped, delay)
    assert outcomes(found)["swapped_fields"] == ("fail" if swapped else "pass")
    assert_planes(found, *[(0, shift, 1, 0)] * 3)
    for restored, original in zip(normalized(pair, found)[5], frames[6], strict=True):
        assert np.array_equal(restored[: 144 - shift], original[: 144 - shift])


def test_a_wrong_field_order_tag_swaps_the_fields(paired):
    assert align(
        paired(footage(TFF, 13), footage(TFF, 13), TFF, replace(TFF, scan="bff"))
    ).timing.swapped_fields


@pytest.mark.parametrize("down", [1, -1.4])
def test_film_moved_as_whole_frames_has_no_swapped_fields(paired, down):
    format = video_format(256, 208, "yuv422p", "tff")
    frames = footage(replace(format, scan="progressive"), 8)
    faults = dict.fromkeys(("y", "cb", "cr"), (0.3, down, 1, 0))
    found = align(paired(frames, impaired(frames, format, **faults, by_field=False), format))
    assert (found.timing.delays, found.timing.swapped_fields) == ((0, 0), False)
    assert_planes(found, **faults)


def test_a_shift_that_mixes_the_fields_is_measured_too(paired):
    frames = footage(TFF, 8, "bikes.mp4", 35)
    luma = align(paired(frames, impaired(frames, TFF, y=(1.2, -1.5, 1, 0), by_field=False), TFF)).planes[0]
    assert (luma.shift_x, luma.shift_y) == pytest.approx((1.2, -1.5), abs=0.1)


def test_normalizing_keeps_the_fields_apart(paired):
    scenes = zip(footage(TFF, 13), footage(TFF, 8, "bikes.mp4", 35), strict=False)
    frames = [woven(field(one, 0), field(other, 1)) for one, other in scenes]
    pair = paired(frames, impaired(frames, TFF, y=(0, 1, 1, 0)), TFF)
    error = normalized(pair, align(pair))[3].y.astype(int) - frames[3].y
    assert np.abs(error[8:-8]).mean() < 2.5


def test_a_whole_shift_is_undone_exactly_with_black_where_the_picture_moved_away(paired):
    frames = footage(QCIF, 8)
    pair = paired(frames, impaired(frames, QCIF, y=(-12, 6, 1, 0), cb=(-6, 3, 1, 0), cr=(4, 0, 1, 0)))
    found = align(pair)
    y, cb, cr = normalized(pair, found)[2]
    assert np.array_equal(y[:-6, 12:], frames[2].y[:-6, 12:])
    assert {*y[-6:].flat, *y[:, :12].flat} == {16}
    assert {*cb[-3:].flat, *cb[:, :6].flat, *cr[:, -4:].flat} == {128}
    assert found.crop == (12, 0, 0, 6)
    assert set(difference_picture(pair, found, 2)[:-6, 12:].flat) == {128}
    assert difference_picture(pair, None, 2).std() > 30


def test_cropping_counts_only_what_the_reference_showed(paired):
    def masked(frames, left, right, top):
        frames = [Planes(each.y.copy(), each.cb, each.cr) for each in frames]
        for each in frames:
            each.y[:, :left] = each.y[:, 176 - right :] = each.y[:top] = 16
        return frames

    frames = masked(footage(QCIF, 8), 5, 0, 4)
    found = align(paired(frames, mpeg2(masked(impaired(frames, QCIF, y=(0, 0, 0.95, 3)), 21, 19, 4), QCIF)))
    assert found.crop == (16, 19, 0, 0)
    assert (outcomes(found)["crop_x"], outcomes(found)["crop_y"]) == ("fail", "pass")
    assert found.planes[0].gain == pytest.approx(0.95, abs=0.01)


def test_clipped_whites_do_not_pass_for_less_gain(paired):
    frames = footage(QCIF, 8)
    assert_planes(align(paired(frames, impaired(frames, QCIF, y=(0, 0, 1.3, 10)))), y=(0, 0, 1.3, 10))


def test_a_shift_that_changes_and_a_rescaled_picture(paired):
    frames = footage(QCIF, 12)
    found = align(paired(frames, [*frames[:6], *impaired(frames[6:], QCIF, y=(0.4, 0, 1, 0))]))
    assert found.drift == pytest.approx((0.4, 0), abs=0.05)
    assert outcomes(found, "vqeg-phase1")["drift"] == "fail"

    wide = footage(video_format(180, 144), 12)
    found = align(paired(frames, [Planes(y[:, 2:-2], cb[:, 1:-1], cr[:, 1:-1]) for y, cb, cr in wide]))
    assert found.stretch == pytest.approx((4, 0), abs=0.8)
    assert outcomes(found)["stretch"] == "fail"


def test_psnr_of_a_known_error(paired):
    frames = [Planes(each.y.clip(30, 220), each.cb, each.cr) for each in footage(QCIF)]
    chequer = 2 * (np.indices((144, 176)).sum(axis=0) % 2) - 1
    noisy = [
        each._replace(y=(each.y + 10 + chequer * (1 + (n > 12))).astype(np.uint8))
        for n, each in enumerate(frames)
    ]
    psnr = align(paired(frames, noisy)).psnr
    assert psnr.half_seconds == pytest.approx([20 * math.log10(255), 20 * math.log10(255 / 2)])
    assert psnr.after == pytest.approx(10 * math.log10(255**2 * 30 / (13 + 17 * 4)))
    assert psnr.before == pytest.approx(10 * math.log10(255**2 / (100 + (13 + 17 * 4) / 30)))


@pytest.mark.parametrize(("count", "reason"), [(1, "single frame"), (20, "still")])
def test_a_still_has_a_shift_and_no_delay(paired, count, reason):
    frames = footage(QCIF)[:1] * count
    found = align(paired(frames, mpeg2(impaired(frames, QCIF, y=(0.7, 0, 1, 0)), QCIF)))
    assert found.timing.delay is None
    assert found.planes[0].shift_x == pytest.approx(0.7, abs=0.1)
    assert "cannot be measured" in found.notes[0] and reason in found.notes[0]
    assert judge(found, preset_limits("rrnr-tv")).outcome == "unknown"


def test_grey_bars_have_no_vertical_shift_and_no_chroma_gain(paired):
    frames = luma_only([np.tile(each.y[70], (144, 1)) for each in footage(QCIF, 8)], QCIF)
    y, cb, _ = align(paired(frames, impaired(frames, QCIF, y=(1.5, 2, 1, 0), cb=(0, 0, 1, 3)))).planes
    assert (y.shift_x, y.shift_y) == (pytest.approx(1.5, abs=0.1), None)
    assert (cb.shift_x, cb.shift_y, cb.gain, cb.offset) == (None, None, None, pytest.approx(3))


def test_a_steady_pan_is_not_guessed_at(paired):
    wall = 128 + 300 * ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(144, 260)), 2.5)
    frames = luma_only([shifted(wall, -2 * n, 0)[:, :176].round() for n in range(16)], QCIF)
    found = align(paired(frames[2:], frames[:-2]))
    assert (found.timing.delay, found.ambiguous) == (2, False)
    found = align(paired(frames, impaired(frames, QCIF, y=(2.6, 0, 1, 0))))
    assert judge(found, preset_limits("rrnr-tv")).outcome == "unknown"
    assert "a delay cannot be told from a shift" in found.notes[0]


def test_what_cannot_be_aligned_says_why(paired):
    frames, flat = footage(QCIF, 8), luma_only([np.full((144, 176), 79)] * 8, QCIF)
    small, wide = video_format(16, 16), video_format(180, 144)
    noise = luma_only(np.random.default_rng(0).integers(16, 235, (8, 144, 176)), QCIF)
    for clips, words in [
        ((flat, flat), "processed.y4m: the picture is flat"),
        ((flat, frames), "reference.y4m: the picture is flat"),
        ((frames, footage(QCIF, 8, "bikes.mp4")), "unrelated"),
        ((frames, noise), "unrelated"),
        ((frames, footage(wide, 12), QCIF, wide), "180x144, but .* 176x144"),
        ((footage(small, 2), footage(small, 2), small), "too small"),
    ]:
        with pytest.raises(Unmeasurable, match=words):
            align(paired(*clips))


@pytest.mark.parametrize("size", [(32, 32), (67, 53)])
def test_small_and_odd_interlaced_pictures(paired, size):
    format = video_format(*size, scan="bff")
    frames = footage(format, 10)
    pair = paired(frames[1:], frames[:-1], format)
    found = align(pair)
    assert found.timing.delay == 1
    assert all(map(np.array_equal, normalized(pair, found)[3], frames[4]))


def test_a_very_poor_coding_is_still_in_step():
    found = align(Pair(*(open_clip(real_clip(f"carphone_{name}.mp4")) for name in ("pristine", "distorted"))))
    assert (found.timing.delay, found.timing.dropped, found.timing.repeated) == (0, (), ())
    assert (found.planes[0].shift_x, found.planes[0].shift_y) == pytest.approx((0, 0), abs=0.1)


def test_the_ntia_pair():
    found = align(
        Pair(*(open_clip(public_data("video", f"test_{n}.avi")) for n in ("original", "processed")))
    )
    assert (found.timing.delay, found.crop) == (0, (0, 0, 1, 0))
    assert judge(found, preset_limits("rrnr-tv")).outcome == "pass"


def test_progress_only_grows_and_can_cancel(paired):
    pair, reports = paired(footage(QCIF, 8), footage(QCIF, 8)), []
    align(pair, progress=lambda label, done: reports.append(done))
    assert reports == sorted(reports) and reports[0] < 0.1 < 0.9 < reports[-1]

    def cancel(label, done):
        if done > 0.3:
            raise Cancelled

    with pytest.raises(Cancelled):
        align(pair, progress=cancel)
