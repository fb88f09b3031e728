"""From a folder of real encodes to a study that plays, and says what it did to them."""

import shutil
from types import SimpleNamespace

import numpy as np
import pytest

from midgrey.errors import MidgreyError
from midgrey.presenter import cache
from midgrey.progress import silent
from midgrey.record import read
from midgrey.record.file import reading
from midgrey.study.clips import clip_as_shown, inspect_clips
from midgrey.study.conditions import matrix_pairs
from midgrey.study.folder import load_study
from midgrey.study.viewers import Viewer
from midgrey.tasks.material.matrix import take_folder
from midgrey.tasks.material.measuring import align_pairs
from midgrey.tasks.plan.planning import change_settings, make_plan
from midgrey.tasks.study.creating import create_study
from midgrey.tasks.viewers.enrolling import enroll
from support.commands import midgrey
from support.ladders import ladder_folder, numbers
from support.studies import simulate

SMALL, SHORT = ("Crowd_Run", "av1_72p_100k"), ("Crowd_Run", "x264_crf28")


@pytest.fixture
def study(tmp_path):
    return create_study(tmp_path / "study", "dscqs", ladder_folder(tmp_path / "encodes"))[0]


def test_a_ladder_runs_and_the_record_and_the_report_say_what_was_done(tmp_path):
    study, notes = create_study(tmp_path / "study", "acr", ladder_folder(tmp_path / "encodes"))
    assert study.settings.material.conform == ("size", "rate", "length")
    assert 'Turned on "size" in material.conform: 2 clips' in " ".join(notes)
    assert "Left out encode.log: not a video" in " ".join(notes)
    make_plan(study)
    enroll(study, [Viewer(1, 1, 1), Viewer(2, 1, 2)])
    simulate(study)
    with reading(study.folder) as record:
        done = {
            (each["source"], each["hrc"]): each["done"] for each in read.runs(record)[0].details["conformed"]
        }
    assert len(done) == 4
    assert done[SHORT] == "lengthened by 2 frames, by holding its last"
    midgrey("analyze", study.folder, "--out", study.folder / "report")
    report = (study.folder / "report" / "report.html").read_text(encoding="utf-8")
    assert "scaled from 128x72 to 256x144 with the Lanczos-3 filter" in report


def test_a_study_that_does_not_ask_stays_strict(study):
    faults = inspect_clips(change_settings(study, {"material.conform": None}), [SMALL, SHORT])[1]
    assert "its size is 128x72, but that of its source" in faults[SMALL]
    assert 'add "length" to material.conform' in faults[SHORT]


def test_align_and_play_get_the_conformed_clip(study):
    assert numbers(clip_as_shown(study, study.clip_path(*SMALL))) == [number // 2 for number in range(24)]
    survey = align_pairs(change_settings(study, {"material.pairs": [SMALL]}))
    assert (list(survey.alignments), survey.faults) == ([SMALL], {})


def test_rows_added_and_deleted_in_the_table_change_the_matrix(study):
    table = study.clip_table.path
    lines = [line for line in table.read_text().splitlines() if not line.startswith(",".join(SHORT))]
    table.write_text("\n".join([*lines, "Crowd_Run,new,gone.mp4"]))
    study = load_study(study.folder)
    assert {hrc for source, hrc in matrix_pairs(study.settings) if source == "Crowd_Run"} == {SMALL[1], "new"}
    assert "clips.csv, line 7" in inspect_clips(study, [("Crowd_Run", "new")])[1]["Crowd_Run", "new"]


def test_a_table_that_is_brought_is_used_where_it_lies(study, tmp_path):
    (tmp_path / "encodes" / "clips.csv").write_text(
        "hrc;source;file;size;rate\nref;A;Crowd_Run_256x144_30fps.yuv;256x144;30\nlow;A;Crowd_Run_x264_crf28.mp4\n"
    )
    brought = create_study(tmp_path / "other", "dscqs", tmp_path / "encodes")[0]
    assert brought.settings.material.conform == ("length",)
    assert inspect_clips(brought, [("A", "low")])[0]["A", "low"].length == 24


def test_moved_clips_are_found_again_and_keep_their_rows(study, tmp_path):
    (tmp_path / "encodes").rename(tmp_path / "moved")
    take_folder(study, tmp_path / "moved", paths_only=True)
    moved = load_study(study.folder)
    assert moved.clip_path(*SMALL) == tmp_path / "moved" / "av1" / "Crowd_Run_72p_100k.mkv"
    assert moved.clip_table.by_pair.keys() == study.clip_table.by_pair.keys()


def test_scaling_ahead_gives_the_same_frames_and_first_needs_room_for_all(study, monkeypatch, tmp_path):
    clips, steps = inspect_clips(study, [SMALL, SHORT])[0], []
    needed = (12 + 22) * 256 * 144 * 3 // 2 + 500_000_000
    monkeypatch.setenv("MIDGREY_HOME", str(tmp_path / "home"))
    monkeypatch.setattr(cache, "HEADROOM", 1e9)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=needed - 1))
    with pytest.raises(MidgreyError, match="and 1 other clip: too slow"):
        cache.all_playable(clips, silent)
    assert not list((tmp_path / "home").rglob("*.raw"))
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=needed))
    for pair, cached in cache.all_playable(clips, lambda *step: steps.append(step)).items():
        assert (cached.path.suffix, cached.format) == (".raw", clips[pair].format)
        for ours, theirs in zip(cached.frames(), clips[pair].frames(), strict=True):
            assert all(map(np.array_equal, ours, theirs))
    assert sum("ahead" in label for label, _ in steps) == 12 + 22
