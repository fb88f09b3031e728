import json
import math
import re
import subprocess
import sys
import tracemalloc
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.fft import idctn

from midgrey.material.criticality import coded_pictures
from midgrey.material.cuts import scene_cuts
from midgrey.material.motion import motion_vectors
from midgrey.material.quantities import QUANTITIES
from midgrey.material.siti import perceptual
from midgrey.material.spectrum import energy_and_entropy
from midgrey.material.statistics import measure
from midgrey.progress import Cancelled
from midgrey.video.formats import PIXELS, FormatHint
from midgrey.video.reading import open_clip
from support.footage import real_clip
from support.impairments import footage, luma_only, video_format, written

SMALL = video_format(64, 48)
INTERLACED = video_format(64, 48, scan="tff")


@pytest.fixture
def measured(tmp_path):
    def of(lumas, format=SMALL, **options):
        return measure(open_clip(written(tmp_path / "a.y4m", format, luma_only(lumas, format))), **options)

    return of


def texture(rows, columns, levels=256):
    return np.random.default_rng(0).integers(0, levels, (rows, columns), np.uint8)


@pytest.mark.parametrize("pixels", ["yuv420p", "yuv422p10le"])
def test_si_and_ti_equal_those_of_siti_tools(tmp_path, pixels):
    format = video_format(256, 128, pixels)
    path = written(tmp_path / "a.y4m", format, footage(format, 12, "bikes.mp4", 24))
    command = [sys.executable, "-m", "siti_tools", "--legacy", "-r", "full", "-q", path]
    theirs = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    ours = measure(open_clip(path), ["si", "ti"])
    assert ours.series["si"] == pytest.approx(theirs["si"], abs=0.001)
    assert ours.series["ti"] == pytest.approx([None, *theirs["ti"]], abs=0.001)
    assert ours.overall("si") == pytest.approx(max(theirs["si"]), abs=0.001)
    assert ours.overall("ti") == pytest.approx(max(theirs["ti"]), abs=0.001)


@pytest.mark.parametrize(
    ("pixels", "hint", "options"),
    [
        ("yuv420p", {}, []),
        ("yuv420p", {"levels": "full"}, ["-r", "full"]),
        ("yuv422p10le", {}, ["-b", "10"]),
        ("yuv422p10le", {"transfer": "pq"}, ["-b", "10", "-m", "hdr10"]),
    ],
)
def test_si_and_ti_since_2022_equal_those_of_siti_tools(tmp_path, pixels, hint, options):
    format, step = video_format(256, 128, pixels), 4 if "10" in pixels else 1
    lumas = [each.y.clip(16 * step, 235 * step) for each in footage(format, 6, "bikes.mp4", 27)]
    path = written(tmp_path / "a.y4m", format, luma_only(lumas, format))
    command = [sys.executable, "-m", "siti_tools", *options, "-q", path]
    theirs = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    ours = measure(open_clip(path, FormatHint(**hint)), ["si_2022", "ti_2022"])
    assert ours.series["si_2022"] == pytest.approx(theirs["si"], abs=0.001)
    assert ours.series["ti_2022"] == pytest.approx([None, *theirs["ti"]], abs=0.001)
    for name in ("si", "ti"):
        mean = theirs["aggregated_statistics"][name]["mean"]
        assert ours.overall(f"{name}_2022") == pytest.approx(mean, abs=0.001)


def test_hlg_reference_white_and_peak_meet_their_pq_levels_and_codes_beyond_are_held():
    format = replace(video_format(64, 48, "yuv420p10le"), transfer="hlg")
    white, peak, beyond = perceptual(np.array([[721, 940, 1023]], np.uint16), format)[0] / 255
    assert (white, peak) == pytest.approx((0.5807, 0.7518), abs=0.0005)  # 203 and 1,000 cd/m², as in BT.2408
    assert beyond == peak


@pytest.mark.parametrize(("pixels", "step"), [("yuv420p", 1), ("yuv420p10le", 4)])
def test_blocks_of_half_black_and_half_white_have_all_the_energy(measured, pixels, step):
    bars = np.tile(np.repeat([16 * step, 235 * step], 4), (48, 8))
    found = measured([bars, bars], video_format(64, 48, pixels, "tff"))
    assert found.series["ac_energy_field"] == pytest.approx([1] * 4)
    assert found.series["ac_energy_frame"] == pytest.approx([1] * 2)
    for name in ("ac_energy_fd", "ac_energy_mcfd", "spectral_entropy_fd", "motion_mean_x", "motion_sd_y"):
        assert found.series[name] == [None, None, 0, 0]
    assert found.overall("prediction_error") == -100


def test_a_black_field_and_a_white_one_have_energy_only_as_a_frame(measured):
    found = measured([np.tile([[16], [235]], (24, 64))], INTERLACED)
    assert found.overall("ac_energy_frame") == pytest.approx(1)
    assert found.overall("ac_energy_field") == pytest.approx(0, abs=1e-9)
    assert found.overall("spectral_entropy_field") == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("sizes", "bits"), [([9], 0), ([9, -9], 1), ([8, 4, -4], 1.5), ([5] * 4, 2), ([-3] * 64, 6)]
)
def test_spectral_entropy_is_the_mean_square_of_the_blocks_entropies(sizes, bits):
    coefficients = np.zeros(64)
    coefficients[: len(sizes)] = sizes
    block = idctn(coefficients.reshape(8, 8), norm="ortho")
    energy, entropy = energy_and_entropy(np.hstack([block, np.zeros((8, 8))]).astype(np.float32))
    assert entropy == pytest.approx(bits**2 / 2, abs=1e-3)
    assert energy == pytest.approx(sum(size**2 for size in sizes[1:]) / 2 / (64 * 109.5**2), abs=1e-9)


@pytest.mark.parametrize("levels", [2, 256])
def test_vectors_are_those_of_a_plain_exhaustive_search(levels):
    previous, current = np.split(texture(2 * 27, 53, levels), 2)
    padded = np.pad(previous.astype(int), ((2, 2), (5, 5)), "edge")
    vectors = motion_vectors(current, previous, (5, 2))
    assert vectors.shape == (3, 3, 2)
    for row, column in product(range(3), range(3)):
        block = current[8 * row :, 16 * column :][:8, :16]
        costs = {
            (u, v): (
                abs(block - padded[8 * row + 2 - v :, 16 * column + 5 - u :][:8, :16]).sum(),
                u * u + v * v,
            )
            for u, v in product(range(-5, 6), range(-2, 3))
        }
        assert costs[tuple(vectors[row, column])] == min(costs.values())


def test_a_moving_patch_gives_the_means_and_deviations_worked_out_on_paper(measured):
    """One of each field's 12 blocks moves 3 left and 2 field lines down."""
    before, after = np.full((2, 48, 64), 100)
    patch = texture(8, 8)
    before[16:24, 23:31], after[20:28, 20:28] = patch, patch
    found = measured([before, after], INTERLACED)
    assert found.series["motion_mean_x"][2:] == pytest.approx([3 / 12] * 2)
    assert found.overall("motion_mean_y") == pytest.approx(4 / 12)
    assert found.overall("motion_sd_x") == pytest.approx(math.sqrt(3**2 / 12 - (3 / 12) ** 2))
    assert found.overall("motion_sd_y") == pytest.approx(math.sqrt(4**2 / 12 - (4 / 12) ** 2))
    assert found.overall("ac_energy_mcfd") == 0 < found.overall("ac_energy_fd")
    assert measured([before, after], INTERLACED, search=(2, 2)).overall("ac_energy_mcfd") > 0


def test_prediction_error_is_a_mean_of_powers_in_db_below_255_squared(measured):
    found = measured([np.full((48, 64), level) for level in (100, 110, 130)])
    assert found.series["prediction_error"] == pytest.approx([None, -28.1308, -22.1102], abs=1e-4)
    assert found.overall("prediction_error") == pytest.approx(10 * math.log10(250 / 255**2))


def test_the_earlier_field_comes_first(measured):
    busy_top = np.full((48, 64), 16)
    busy_top[::2, ::2] = 235
    found = measured([busy_top], video_format(64, 48, scan="bff"))
    assert found.series["ac_energy_field"] == pytest.approx([0, 1], abs=1e-6)


def test_criticality_comes_from_mpeg2_at_quantizer_6_with_an_i_picture_every_half_second(tmp_path):
    format = video_format(176, 144, "yuv422p10le", "tff")
    frames = footage(format, 26, "bikes.mp4")
    pictures = list(coded_pictures(frames, format))
    # ISO/IEC 13818-2: the picture header's coding type, and the five bits that open each slice.
    kinds = "".join("?IPB"[each[each.index(b"\0\0\1\0") + 5] >> 3 & 7] for each in pictures)
    slices = re.findall(rb"\0\0\x01[\x01-\xaf](.)", b"".join(pictures), re.DOTALL)
    assert kinds == 2 * ("I" + 11 * "P") + "IP"
    assert {first[0] >> 3 for first in slices} == {6}
    found = measure(open_clip(written(tmp_path / "a.y4m", format, frames)), ["criticality"])
    assert found.series["criticality"] == [8 * len(each) / (176 * 144) for each in pictures]


def test_the_cuts_of_real_footage():
    assert measure(open_clip(real_clip("bikes.mp4")), ["cuts"]).cuts == [30, 76, 137, 187, 242]
    assert measure(open_clip(real_clip("carphone_pristine.mp4")), ["cuts"]).cuts == []


@pytest.mark.parametrize("changes", [[0, 1, 50, 50, 1, 1], [0, 30, 0, 0, 30, 0, 0, 30], [0, 20, 25, 30, 22]])
def test_a_flash_a_cartoon_and_fast_motion_are_no_cuts(changes):
    assert scene_cuts(changes) == []


@pytest.mark.parametrize("pixels", PIXELS)
def test_every_layout_and_an_awkward_size_can_be_measured(tmp_path, pixels):
    hint = FormatHint(size="50x37", rate="12.5", pixels=pixels, scan="bff")
    frames = luma_only([texture(37, 50)] * 2, hint.headerless())
    found = measure(open_clip(written(tmp_path / "a.yuv", hint.headerless(), frames), hint))
    assert all(math.isfinite(found.overall(name)) for name in QUANTITIES)


@pytest.mark.parametrize("size", [(1, 1), (2, 2), (15, 9)])
def test_a_tiny_picture_has_no_vectors(measured, size):
    found = measured([texture(*size[::-1])] * 2, video_format(*size, scan="tff"))
    assert (found.overall("motion_mean_x"), found.overall("ti")) == (None, 0)


def test_trimmed_frames_are_not_measured(measured):
    flat, busy = np.full((48, 64), 100), texture(48, 64)
    found = measured([busy, flat, flat, busy], trim=1)
    assert (found.frames, found.overall("si"), found.overall("ti")) == (2, 0, 0)


def test_memory_does_not_hold_the_frames(tmp_path):
    format = video_format(352, 288)
    clip = open_clip(written(tmp_path / "a.y4m", format, luma_only([texture(288, 352, 8)] * 400, format)))
    tracemalloc.start()
    measure(clip, ["ti", "criticality"])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 55 * format.frame_bytes


def test_it_stops_when_cancelled(measured):
    reports = []

    def progress(label, done):
        reports.append(done)
        if done >= 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        measured([texture(48, 64)] * 4, progress=progress)
    assert reports == [0, 0.25, 0.5]
