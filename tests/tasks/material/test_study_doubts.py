"""Warnings of wrong pictures, in each command that opens clips."""

import json
from dataclasses import replace

import av
import numpy as np
import pytest

from midgrey.errors import MidgreyError
from midgrey.study.folder import load_study
from midgrey.tasks.material.inventory import take_inventory
from midgrey.tasks.material.study_doubts import doubt_warnings
from midgrey.tasks.plan.planning import change_settings
from midgrey.tasks.run.preparing import Request, prepare_sitting
from midgrey.tasks.study.demo import build_demo
from support.commands import midgrey
from support.footage import public_data
from support.impairments import footage, video_format, written
from support.studies import make_study


def encoded_study(folder, preset="vqeg-phase1", **tags):
    """Untagged sources. The HRC is x264, which tags the clips of source 2 with FFmpeg's numbers."""
    study = make_study(folder, preset, sources=2, hrcs=1)
    for source in "12":
        with (
            av.open(study.clip_path(source, "ref")) as original,
            av.open(folder / "clips" / f"{source}_1.mp4", "w") as coded,
        ):
            stream = coded.add_stream("libx264", 25, width=320, height=96)
            for name, value in tags.items() if source == "2" else ():
                setattr(stream.codec_context, name, value)
            for picture in original.decode(video=0):
                coded.mux(stream.encode(picture))
            coded.mux(stream.encode())
    return changed(study, processed="clips/{source}_{hrc}.mp4", siting="left")


def changed(study, **material):
    change_settings(study, {f"material.{key}": value for key, value in material.items()})
    return load_study(study.folder)


def before_a_run(study):
    warnings = prepare_sitting(study, Request(1, output="none", simulate=True)).warnings
    return [warning for warning in warnings if "material." in warning]


@pytest.mark.parametrize("preset", ["vqeg-phase1", "rrnr-tv"])
@pytest.mark.parametrize(
    ("tags", "key", "value"),
    [
        ({"colorspace": 1}, "matrix", "bt709"),
        ({"color_range": 2}, "levels", "limited"),
        ({"color_trc": 13}, "transfer", "bt709"),
    ],
)
def test_a_run_names_the_clip_its_source_and_a_setting_that_cures_it(tmp_path, preset, tags, key, value):
    study = encoded_study(tmp_path, preset, **tags)
    (warning,) = before_a_run(study)
    assert warning.startswith("2_1.mp4 (source src2_ref.y4m): ")
    assert f'material.{key} to "{value}"' in warning
    assert before_a_run(changed(study, **{key: value})) == []


def test_check_align_and_render_warn_of_another_matrix(tmp_path, screen):
    study = encoded_study(tmp_path / "s", colorspace=1)
    findings = json.loads(midgrey("check", study.folder, "--json", status=None, env=screen.env).stdout)
    (found,) = (each for each in findings if each["name"] == "Pictures")
    assert found["result"] == "warning"
    assert "taken as BT.709, and the source's as BT.601" in found["detail"]
    assert found["detail"] in midgrey("align", study.folder, status=None).stderr
    assert found["detail"] in midgrey("render", study.folder, "--out", tmp_path, "--leader", 1).stderr


@pytest.mark.parametrize("method", ["dscqs", "sscqe"])
def test_the_demo_raises_no_doubt(tmp_path, method):
    inventory = take_inventory(build_demo(tmp_path, method))
    assert (len(inventory.clips), inventory.doubts, inventory.faults) == (9, {}, {})


def test_a_study_at_the_wrong_depth_is_warned_of_or_refused(tmp_path):
    study = make_study(tmp_path, sources=2, hrcs=1)
    names = {"reference": "{source}.yuv", "processed": "{source}_{hrc}.yuv", "size": "176x144"}

    def write(pixels):
        format = video_format(pixels=pixels)
        for name in ("1", "2", "1_1", "2_1"):
            written(tmp_path / f"{name}.yuv", format, footage(format, 4))

    write("yuv420p10le")
    (warning,) = before_a_run(study := changed(study, **names))
    assert 'material.pixels to "yuv420p10le"' in warning
    assert "looks like 10 bits" in midgrey("stats", tmp_path, "--only", "si").stderr
    study = changed(study, pixels="yuv420p10le")
    assert before_a_run(study) == []
    write("yuv420p")
    with pytest.raises(MidgreyError, match="10 bits reach only 1023"):
        before_a_run(study)


def test_play_and_align_tell_of_the_depth(tmp_path, screen):
    format = video_format(pixels="yuv420p10le")
    ten = written(tmp_path / "ten.yuv", format, footage(format, 4))
    np.full(format.frame_bytes, 128, np.uint8).tofile(eight := tmp_path / "eight.yuv")
    for command, count in (("play", 1), ("align", 2)):
        warned = midgrey(command, *[ten] * count, "--size", "176x144", status=None, env=screen.env)
        assert "give --pixels yuv420p10le" in warned.stderr
        refused = midgrey(command, *[eight] * count, "--size=176x144", "--pixels=yuv420p10le", status=1)
        assert "sample of 32896" in refused.stderr


def test_stats_of_the_two_awkward_files():
    eight, ten = (public_data("awkward", f"{name}-bit_32x32.yuv") for name in ("eight", "ten"))
    options, deep = ("--size", "32x32", "--only", "si,ti", "--json"), ("--pixels", "yuv420p10le")
    assert "give --pixels yuv420p " in midgrey("stats", eight, *options, *deep, status=1).stderr
    assert "looks like 10 bits" in json.loads(midgrey("stats", ten, *options).stdout)[0]["notes"][0]
    for done, si in (
        (midgrey("stats", eight, *options), 28.5205),
        (midgrey("stats", ten, *options, *deep), 114.082),
    ):
        assert (json.loads(done.stdout)[0]["si"], done.stderr) == (pytest.approx(si, abs=1e-3), "")


@pytest.mark.parametrize(
    ("tag", "name"), [(4, "FCC"), (7, "SMPTE 240M"), (8, "YCgCo"), (10, "BT.2020 constant luminance")]
)
def test_a_matrix_that_has_no_equations_is_said_whatever_the_setting(tmp_path, tag, name):
    study = encoded_study(tmp_path, colorspace=tag)
    for each in (study, changed(study, matrix="bt709")):
        (warning,) = all_warnings(each)
        assert warning.startswith(f"2_1.mp4: the colour matrix is tagged as {name}, ")
        assert "Convert the clip" in warning


def all_warnings(study):
    inventory = take_inventory(study)
    assert not inventory.faults
    return doubt_warnings(inventory.doubts, inventory.clips)


def study_of(folder, **clips):
    """Each clip's name, as s1_ref, with its true format and the format that its file states."""
    study = make_study(folder, sources=2, hrcs=1)
    for name, (true, stated) in clips.items():
        written(folder / f"{name}.y4m", stated, footage(true, 40))
    return changed(study, reference="s{source}_ref.y4m", processed="s{source}_{hrc}.y4m")


def test_a_scan_is_not_advised_for_a_study_whose_other_clips_it_would_spoil(tmp_path):
    plain, fields = video_format(), video_format(scan="tff")
    right = (plain, plain)
    study = study_of(tmp_path, s1_ref=right, s1_1=right, s2_ref=(fields, fields), s2_1=(fields, plain))
    warnings = all_warnings(study)
    assert warnings and all("would spoil s1_" in each and "set material" not in each for each in warnings)
    assert {doubt.value for found in take_inventory(study).doubts.values() for doubt in found} == {""}
    (warning,) = all_warnings(changed(study, scan="tff"))
    assert sorted(warning.split(": ")[0].split(", ")) == ["s1_1.y4m", "s1_ref.y4m"]
    assert "material.scan makes it play as fields" in warning


def test_a_scan_is_advised_where_it_suits_every_clip(tmp_path):
    untagged = (video_format(scan="tff"), video_format())
    study = study_of(tmp_path, **dict.fromkeys(("s1_ref", "s1_1", "s2_ref", "s2_1"), untagged))
    (warning,) = all_warnings(study)
    assert 'set material.scan to "tff"' in warning
    assert all_warnings(changed(study, scan="tff")) == []


def test_a_range_is_not_advised_against_the_tags_of_another_source(tmp_path):
    limited, full = ((each, each) for each in (video_format(), replace(video_format(), full_range=True)))
    (warning,) = all_warnings(study_of(tmp_path, s1_ref=full, s1_1=full, s2_ref=limited, s2_1=full))
    assert "would spoil s1_" in warning
