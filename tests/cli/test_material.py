import csv
import json
import os
import sys

import numpy as np
import pytest

from midgrey.study.folder import load_study
from midgrey.video.formats import STANDARDS
from support.commands import midgrey
from support.impairments import footage, impaired, luma_only, material_study, video_format, written

QCIF = video_format()


def table(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def answer(*arguments, **options):
    return json.loads(midgrey(*arguments, "--json", **options).stdout)


@pytest.fixture
def pair(tmp_path):
    frames = footage(QCIF, 12)
    processed = impaired(frames[2:], QCIF, y=(1.5, -1, 0.9, 8))
    return written(tmp_path / "a.y4m", QCIF, frames[:-2]), written(tmp_path / "b.mkv", QCIF, processed)


def test_stats_lists_one_object_a_clip(tmp_path):
    """A bar of 100 codes has a Sobel magnitude of 400 in 4 of 174 columns. It then covers 8 of 176."""
    flat, bar = np.full((2, 144, 176), 50)
    bar[:, 40:48] = 150
    moving = written(tmp_path / "moving.yuv", QCIF, luma_only([flat, bar], QCIF))
    single = written(tmp_path / "single.y4m", QCIF, luma_only([bar], QCIF))
    done = midgrey(
        "stats", moving, single, "--size", "176x144", "--only", "si,ti", "--json", "--csv", tmp_path / "s.csv"
    )
    first, second = json.loads(done.stdout)
    assert first["si"] == second["si"] == pytest.approx(400 * np.sqrt(4 * 170) / 174)
    assert (first["ti"], second["ti"]) == (pytest.approx(100 * np.sqrt(8 * 168) / 176), None)
    assert "criticality" not in first
    assert "single.y4m: It is a single frame" in done.stderr
    assert [row["ti"] for row in table(tmp_path / "s.csv")] == ["", "20.829890", ""]


def test_align_and_write_big_yuv(tmp_path):
    format = STANDARDS["625/50"]
    frames = footage(format, 6)
    clips = [
        written(tmp_path / "a.yuv", format, frames[1:]),
        written(tmp_path / "b.yuv", format, impaired(frames[:-1], format, y=(-3, 2, 1, -5), cr=(2, 0, 1, 0))),
    ]
    before = clips[1].read_bytes()
    found = answer("align", *clips, "--format", "625/50", "--write", tmp_path / "c.yuv")
    assert (found["delay"], found["verdict"]) == (1, "fail")
    assert found["y"] == pytest.approx({"shift_x": -3, "shift_y": 2, "gain": 1, "offset": -5}, abs=0.01)
    assert (found["cb"]["shift_x"], found["cr"]["shift_x"]) == pytest.approx((0, 2), abs=0.01)
    assert {"name": "shift_x", "value": -3, "limit": 1, "outcome": "fail"}.items() <= found["checks"][
        2
    ].items()
    source, restored = (
        np.fromfile(tmp_path / name, np.uint8).reshape(5, 576, 1440) for name in ("a.yuv", "c.yuv")
    )
    assert np.array_equal(source[:4, :-2, 8:-8], restored[:4, :-2, 8:-8])
    assert clips[1].read_bytes() == before


def test_align_prints_each_limit_beside_its_value(pair):
    lines = [
        " ".join(line.split())
        for line in midgrey("align", *pair, "--preset", "vqeg-phase1").stdout.splitlines()
    ]
    assert "Delay in frames: -2" in lines
    assert "Horizontal shift (pixels) 1.5 0.1 fail" in lines
    assert "Peak level (%) -7.1 1 fail" in lines
    assert lines[-1] == "Verdict against vqeg-phase1: fail"


def test_an_original_is_never_written_to(pair, tmp_path):
    os.link(pair[1], tmp_path / "link.mkv")
    for target in (pair[0], tmp_path / "link.mkv"):
        assert "never changed" in midgrey("align", *pair, "--write", target, status=1).stderr


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
@pytest.mark.parametrize("name", ["c.y4m", "c.mkv"])
def test_a_full_disk_leaves_no_file(pair, tmp_path, name):
    import resource

    def fill():
        resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))

    done = midgrey("align", *pair, "--write", tmp_path / name, status=1, preexec_fn=fill)
    assert f"{name}: the disk is full" in done.stderr
    assert sorted(tmp_path.iterdir()) == list(pair)


def test_unrelated_clips_are_a_fault_and_nothing_is_written(pair, tmp_path):
    other = written(tmp_path / "other.y4m", QCIF, footage(QCIF, 8, "bikes.mp4"))
    done = midgrey("align", pair[0], other, "--json", "--write", tmp_path / "c.y4m", status=1)
    assert (done.stdout, "unrelated" in done.stderr, (tmp_path / "c.y4m").exists()) == ("", True, False)


def test_wrong_calls(pair):
    assert "Did you mean criticality?" in midgrey("stats", pair[0], "--only", "criticalty", status=2).stderr
    assert "processed clip" in midgrey("align", pair[0], status=2).stderr


def test_stats_ranks_a_study_and_writes_its_register(tmp_path):
    study = material_study(tmp_path, '[register.car]\ntitle = "=Car, phone"\nmotion = "Slow"\n')
    found = answer("stats", study, "--take-ranking")
    by_rank = sorted(found, key=lambda each: each["rank"])
    assert by_rank[0]["criticality"] > by_rank[1]["criticality"] > by_rank[2]["criticality"]
    assert load_study(study).settings.material.sources == ("ride", "car", "bikes")
    assert "# a first guess" in (study / "study.toml").read_text()
    car = table(study / "material" / "register.csv")[1]
    assert (car["Scene No."], car["Title"], car["Motion"], car["Proposed rank"]) == (
        "car",
        "'=Car, phone",
        "Slow",
        "2",
    )
    assert float(car["AC energy, field DCT-MCFD"]) == pytest.approx(found[1]["ac_energy_mcfd"], abs=1e-6)
    assert len(table(study / "material" / "statistics.csv")) == 3 * 26


def test_a_study_is_aligned_and_its_psnr_can_be_evaluated(tmp_path):
    study = material_study(tmp_path / "study")
    done = midgrey("align", study, "--write", tmp_path / "normalized", status=1)
    assert "3 of 6 pairs lie outside the limits" in done.stderr
    rows = table(study / "material" / "alignment.csv")
    assert {(row["hrc"], row["verdict"], float(row["delay"])) for row in rows} == {
        ("late", "fail", 3),
        ("coded", "pass", 0),
    }
    assert [row["offset"] for row in table(study / "material" / "psnr_half_seconds.csv")] == ["1", "2"] * 6

    simulated = [
        f"{viewer},{row['source']},{row['hrc']},{0.8 * float(row['PSNR']) + viewer}"
        for row in table(study / "material" / "psnr.csv")
        for viewer in range(1, 5)
    ]
    (tmp_path / "votes.csv").write_text("\n".join(["subject,source,hrc,score", *simulated]))
    model = study / "material" / "psnr.csv"
    midgrey("evaluate", tmp_path / "votes.csv", model, "--out", tmp_path / "out", "--screening", "none")
    (metrics,) = table(tmp_path / "out" / "metrics.csv")
    assert (metrics["model"], int(metrics["n"]), float(metrics["pearson"])) == (
        "PSNR",
        6,
        pytest.approx(1, abs=1e-3),
    )

    for clip in (tmp_path / "normalized").iterdir():
        clip.replace(study / "clips" / clip.name)
    assert [each["verdict"] for each in answer("align", study)] == ["pass"] * 6
