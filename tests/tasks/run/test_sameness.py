"""Every group sees the same clips under the same conditions, or the operator and the report are told."""

import shutil

import pytest

from midgrey.study import editing
from midgrey.study.folder import load_study
from midgrey.tasks.results.analyze import analyze
from midgrey.tasks.results.export import export_study
from midgrey.tasks.run.preparing import Request, prepare_sitting
from midgrey.tasks.run.running import run_sitting
from midgrey.tasks.run.sameness import ClipsChanged, check_same_clips
from support.commands import midgrey
from support.studies import make_study, read_dat


def request(group, **more):
    return Request(group, output="none", simulate=True, pages=False, **more)


def swap(one, other):
    content = one.read_bytes()
    one.write_bytes(other.read_bytes())
    other.write_bytes(content)


def glitch(clip):
    """Change one sample, where no quick fingerprint looks."""
    content = bytearray(clip.read_bytes())
    content[40_000] ^= 1
    clip.write_bytes(content)


def test_clips_that_trade_names_are_refused_until_accepted_and_the_report_says_who_saw_which(tmp_path):
    study = make_study(tmp_path, groups=3, seats=2)
    run_sitting(study, request(1))
    swap(study.clip_path("1", "1"), study.clip_path("1", "2"))
    run = ("run", tmp_path, "--group", 2, "--simulate", "--yes", "--output", "none")
    assert "src1_hrc1.y4m (it is what src1_hrc2.y4m was)" in midgrey(*run, status=1).stderr
    midgrey(*run, "--accept-changes")
    run_sitting(study, request(3))  # the new clips are now the test's
    analyze([tmp_path], tmp_path / "report")
    report = (tmp_path / "report" / "report.html").read_text(encoding="utf-8")
    table = report.partition("Who had which")[2].partition("</table>")[0]
    assert table.count(">1, 2<") == table.count(">3, 4, 5, 6<") == 2


def test_a_moved_study_with_fresh_copies_is_no_change(tmp_path):
    run_sitting(make_study(tmp_path / "here", groups=2), request(1))
    shutil.copytree(tmp_path / "here", tmp_path / "there", copy_function=shutil.copyfile)
    assert not prepare_sitting(load_study(tmp_path / "there"), request(2)).warnings


def test_check_finds_a_change_of_one_sample(tmp_path):
    study = make_study(tmp_path, groups=2, frames=20)
    run_sitting(study, request(1))
    pairs = [("1", "1"), ("1", "ref")]
    assert [each.result for each in check_same_clips(study, pairs, lambda *_: None)] == ["ok"]
    glitch(study.clip_path("1", "1"))
    with pytest.raises(ClipsChanged, match=r"src1_hrc1\.y4m"):
        list(check_same_clips(study, pairs, lambda *_: None))


def test_a_swap_of_clips_that_differ_in_one_glitch_is_found_before_a_run(tmp_path):
    study = make_study(tmp_path, groups=2, frames=20)
    source, glitched = study.clip_path("1", "ref"), study.clip_path("1", "1")
    glitch(shutil.copyfile(source, glitched))
    run_sitting(study, request(1))
    swap(source, glitched)
    with pytest.raises(ClipsChanged):
        prepare_sitting(study, request(2))


def test_a_changed_trim_is_named_and_cuts_no_sample_out_of_the_files(tmp_path):
    study = make_study(tmp_path, "ntia-hdtv", groups=2, frames=12, rate="4", design={"randomizations": 1})
    run_sitting(study, request(1))
    study = editing.save(study, {"material.trim": 2, "picture.grey": 90})
    assert prepare_sitting(study, request(2)).warnings == (
        "picture.grey has changed from 79 to 90 since the last session.",
        "material.trim has changed from 0 to 2 since the last session.",
    )
    assert not prepare_sitting(study, request(2, accept_changes=True)).warnings
    run_sitting(study, request(2))
    export = export_study(study).folder
    for name, first in (("sorted.dat", 2), ("raw_tape01.dat", 1)):
        rows = [row[first:] for row in read_dat(export / name) if row[0][:2] in ("T_", "00")]
        assert [sum(cell != "NaN" for cell in column) for column in zip(*rows, strict=True)] == [9 * 6, 9 * 4]
