"""SAMVIQ's plan, its refusals, and its way to a report."""

from statistics import fmean

import pytest

from midgrey.errors import MidgreyError
from midgrey.study.viewers import Viewer
from midgrey.tasks.plan.planning import current_plan
from midgrey.tasks.results.analyze import analyze
from midgrey.tasks.results.export import export_study
from midgrey.tasks.run.preparing import Request, prepare_sitting
from midgrey.tasks.tapes.render import render_study
from midgrey.tasks.viewers.enrolling import enroll
from support.studies import make_study, read_csv, read_dat, simulate


def test_a_trial_has_ten_versions_at_most_with_a_hidden_reference_under_shuffled_letters(tmp_path):
    plan = current_plan(make_study(tmp_path, "samviq", sources=3, hrcs=12, training=1, frames=1))
    trials = plan.session(1, 1)
    assert [(len(each.stimuli), each.stimuli.count("ref")) for each in trials] == [(7, 1)] * 6
    shown = sorted((each.source, int(hrc)) for each in trials for hrc in each.stimuli if hrc != "ref")
    assert shown == [(source, hrc) for source in "123" for hrc in range(1, 13)]
    assert {each.stimuli.index("ref") for each in plan.trials if each.kind == "test"} == set(range(7))
    (practice,) = plan.session(1, 0)
    assert practice.source == "4"
    assert {"1", "12", "ref"} < set(practice.stimuli)


def test_each_version_keeps_its_own_vote_in_every_file(tmp_path):
    study = simulate(make_study(tmp_path / "study", "samviq", hrcs=3, seats=6))
    export = export_study(study).folder
    votes = read_csv(export / "votes.csv")
    assert len(votes) == 6 * 3 * 4
    raw, ordered = read_dat(export / "raw.dat"), read_dat(export / "sorted_processed.dat")
    first = {
        f"{each['source']}_ref" if each["hrc"] == "ref" else f"S{each['source']}HRC{each['hrc']}": each[
            "score"
        ]
        for each in votes
        if each["subject"] == "1"
    }
    assert dict(zip(raw[0][1:], raw[2][1:], strict=True)) == first
    assert dict(zip(ordered[0][4:], ordered[1][4:], strict=True)) == first
    means = [
        fmean(float(each["score"]) for each in votes if each["hrc"] == hrc) for hrc in ("1", "2", "3", "ref")
    ]
    assert means == sorted(means)
    analyze([study.folder], tmp_path / "report")
    assert "SAMVIQ" in (tmp_path / "report" / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "room", ["paper = [1]", '[[sliders]]\nkind = "serial"\ndevice = "/dev/null"\nchannels = ["1A"]']
)
def test_it_needs_the_screen(tmp_path, room):
    (tmp_path / "room.toml").write_text(room)
    with pytest.raises(MidgreyError, match="SAMVIQ needs the buttons on the screen"):
        prepare_sitting(make_study(tmp_path, "samviq"), Request(1, room=tmp_path / "room.toml"))


def test_it_refuses_a_panel_and_a_tape(tmp_path):
    study = make_study(tmp_path, "samviq")
    enroll(study, [Viewer(2, 1, 2)])
    with pytest.raises(MidgreyError, match="only one can sit at a time"):
        prepare_sitting(study, Request(1))
    with pytest.raises(MidgreyError, match="cannot go on a tape"):
        render_study(study, tmp_path / "tapes")
