"""Planning, enrolling and preparing, through a study's life."""

import json
import shutil
from dataclasses import replace

import pytest

from midgrey.errors import MidgreyError
from midgrey.record.file import exclusive
from midgrey.study import editing
from midgrey.study.folder import load_study
from midgrey.study.sizing import session_minutes
from midgrey.study.viewers import Viewer
from midgrey.tasks.plan.planning import change_settings, current_plan, make_plan
from midgrey.tasks.results.export import export_study
from midgrey.tasks.run import preparing
from midgrey.tasks.run.preparing import Request, prepare_sitting
from midgrey.tasks.run.running import run_sitting
from midgrey.tasks.run.status import study_status
from midgrey.tasks.viewers.enrolling import enroll, enrolled
from support import witness
from support.commands import midgrey
from support.studies import make_study, read_dat, simulate

SIMULATED = Request(1, output="none", simulate=True)


def test_a_plan_follows_study_toml_until_the_first_vote(tmp_path):
    study = make_study(tmp_path, sources=4)
    first = make_plan(study, seed=5)
    assert make_plan(study) == first != make_plan(study, seed=6)
    study = change_settings(study, {"design.sessions": 2})
    assert current_plan(study) is None
    run_sitting(study, SIMULATED)
    frozen = (tmp_path / "plan.csv").read_text()
    with pytest.raises(MidgreyError, match=r"frozen.*the seed \(it was 6\)"):
        make_plan(study, seed=7)
    with pytest.raises(MidgreyError, match=r"frozen.*material.hrcs \(it was \[1, 2\]\)"):
        change_settings(study, {"material.hrcs": [2, 1]})
    edited = editing.save(study, {"material.hrcs": [2, 1]})
    for refused in (make_plan, lambda study: run_sitting(study, SIMULATED)):
        with pytest.raises(MidgreyError, match="frozen"):
            refused(edited)
    export = export_study(edited)
    assert (export.viewers, len(export.warnings)) == (1, 1)
    assert (tmp_path / "plan.csv").read_text() == frozen


def test_a_frozen_study_and_its_clips_can_move(tmp_path):
    run_sitting(make_study(tmp_path / "a", design={"sessions": 2}), SIMULATED)
    (tmp_path / "a").rename(tmp_path / "étude 二")
    (tmp_path / "étude 二" / "clips").rename(tmp_path / "far")
    paths = {
        "material.reference": "../far/src{source}_ref.y4m",
        "material.processed": "../far/src{source}_hrc{hrc}.y4m",
    }
    study = change_settings(load_study(tmp_path / "étude 二"), paths)
    assert run_sitting(study, SIMULATED).session == 2
    assert "NaN" not in read_dat(export_study(study).folder / "sorted_difference.dat")[1]


def test_training_comes_once_and_sessions_in_the_groups_order(tmp_path):
    study = make_study(tmp_path, training=1, groups=2, design={"sessions": 3})
    request = replace(SIMULATED, group=2)
    for expected in ([0, 2], [3], [1]):
        sitting = prepare_sitting(study, request)
        assert ([part.session for part in sitting.parts], bool(sitting.instructions)) == (
            expected,
            0 in expected,
        )
        run_sitting(study, request)
    with pytest.raises(MidgreyError, match="seen every session"):
        prepare_sitting(study, request)
    with pytest.raises(MidgreyError, match="has finished session 1"):
        prepare_sitting(study, replace(request, session=1))
    status = json.loads(midgrey("status", tmp_path, "--json").stdout)
    assert [group["next_session"] for group in status["groups"]] == [1, None]
    assert [viewer["voted"] for viewer in status["viewers"]] == [0, 6]


def test_a_short_break_and_a_long_session_are_warned_of(tmp_path):
    study = make_study(tmp_path, design={"sessions": 2}, timing={"break_minutes": 20})
    assert prepare_sitting(study, SIMULATED).warnings == ()
    run_sitting(study, SIMULATED)
    study = change_settings(study, {"timing.vote": 600.0, "timing.gap": 2.0})
    gap, vote, long, short = prepare_sitting(study, SIMULATED).warnings
    assert "lasts 30.4 minutes" in long
    assert session_minutes(study.settings, 0.2) == pytest.approx([30.44, 30.44])
    assert "break has lasted 0 minutes" in short
    assert "timing.gap has changed from 0.08 to 2" in gap
    assert "timing.vote has changed from 0.2 to 600" in vote


def test_a_lab_can_bring_its_own_instructions(tmp_path):
    study = make_study(tmp_path, instructions="ours.txt")
    (tmp_path / "ours.txt").write_text("Schauen Sie <b>genau</b> hin.\r\n", encoding="utf-16")
    assert prepare_sitting(study, Request(1)).instructions == "Schauen Sie <b>genau</b> hin."


@pytest.mark.parametrize(
    ("size", "rate", "frames", "message"),
    [
        ((336, 96), "25", 5, "size is 336x96"),
        ((320, 96), "30", 5, "rate is 30"),
        ((320, 96), "25", 4, "length is 4"),
    ],
)
def test_a_clip_unlike_its_source_is_refused(tmp_path, size, rate, frames, message):
    study = make_study(tmp_path)
    witness.write_clip(study.clip_path("2", "1"), 1, size, rate, frames)
    study.clip_path("3", "2").unlink()
    with pytest.raises(MidgreyError) as caught:
        prepare_sitting(study, SIMULATED)
    assert f"src2_hrc1.y4m: its {message}" in str(caught.value)
    assert "src3_hrc2.y4m: the clip is missing" in str(caught.value)


def test_simulated_and_real_votes_never_mix(tmp_path):
    study = make_study(tmp_path, groups=2)
    run_sitting(study, SIMULATED)
    with pytest.raises(MidgreyError, match="holds simulated votes"):
        prepare_sitting(study, Request(2))
    with pytest.raises(MidgreyError, match="--simulate only"):
        prepare_sitting(study, Request(2, output="none"))


def test_seats_without_a_means_to_vote_and_a_full_disk_are_found_first(tmp_path, monkeypatch):
    study = make_study(tmp_path, seats=2)
    with pytest.raises(MidgreyError, match="Seat 2 has nothing to vote with"):
        prepare_sitting(study, Request(1))
    monkeypatch.setattr(
        preparing.shutil, "disk_usage", lambda _, usage=shutil.disk_usage: usage(tmp_path)._replace(free=1e6)
    )
    with pytest.raises(MidgreyError, match="nearly full"):
        prepare_sitting(study, SIMULATED)


def test_a_second_presenter_is_kept_out(tmp_path):
    make_study(tmp_path)
    with exclusive(tmp_path):
        assert "a session is running" in midgrey("run", tmp_path, "--group", 1, "--simulate", status=1).stderr


def test_enrolment_is_all_or_nothing_and_a_voter_keeps_the_seat(tmp_path):
    study = simulate(make_study(tmp_path))
    for viewers, remove in (([Viewer(2, 2, 1), Viewer(3, 1, 1)], []), ([Viewer(1, 1, 2)], []), ([], [1])):
        with pytest.raises(MidgreyError, match="seat 1"):
            enroll(study, viewers, remove)
    enroll(study, [Viewer(1, 1, 1, age=44), Viewer(2, 2, 1)])
    enroll(study, [], remove=[2])
    assert [(each.subject, each.age) for each in enrolled(study)] == [(1, 44)]


def test_enrol_flags_a_failed_screening_and_stores_no_name(tmp_path):
    make_study(tmp_path, groups=0)
    table = tmp_path / "viewers.csv"
    table.write_text("name,subject,group,seat,age,gender,colour vision\nZebedee,1,1,1,30,m,fail\n")
    assert "subject 1 is flagged: colour vision" in midgrey("enroll", tmp_path, table).stderr
    assert b"Zebedee" not in (tmp_path / "record.sqlite").read_bytes()


def test_a_viewer_who_joins_a_finished_group_has_its_session_to_make_up(tmp_path):
    study = simulate(make_study(tmp_path))
    enroll(study, [Viewer(2, 1, 2)])
    status = study_status(study)
    assert [(each.finished, each.missed) for each in status.viewers] == [(True, ()), (False, (1,))]
    assert (status.valid, status.groups[0].next_session) == (1, None)


def test_a_clip_with_another_scan_than_its_source_is_noticed(tmp_path):
    clip = make_study(tmp_path).clip_path("1", "1")
    clip.write_bytes(clip.read_bytes().replace(b" Ip ", b" It ", 1))
    assert (
        "src1_hrc1.y4m (source src1_ref.y4m): the scan is taken as top field first"
        in prepare_sitting(load_study(tmp_path), SIMULATED).warnings[0]
    )


def test_two_pairs_cannot_share_one_file(tmp_path):
    study = make_study(
        tmp_path, sources=11, hrcs=11, frames=1, material={"processed": "clips/{source}{hrc}.y4m"}
    )
    with pytest.raises(MidgreyError, match=r"111\.y4m: it would be the clip of"):
        prepare_sitting(study, SIMULATED)
