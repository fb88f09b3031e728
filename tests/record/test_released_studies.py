"""A study of each preset as commit 7f9a507 stored it, with the SHA-256 of each file that it wrote from it."""

import hashlib
import json
import shutil
from contextlib import nullcontext

import pytest

from midgrey.record.file import reading
from midgrey.tape.layout import mark_of
from midgrey.tasks.plan.planning import current_plan, make_plan
from midgrey.tasks.results.analyze import analyze
from midgrey.tasks.results.export import export_study
from midgrey.tasks.run.preparing import Request
from midgrey.tasks.run.running import run_sitting
from midgrey.tasks.run.status import study_status
from midgrey.tasks.tapes.tape_sitting import timeline_of
from support.formats import FORMATS, restore
from support.permissions import read_only
from support.studies import write_clips


@pytest.fixture(params=["vqeg-phase1", "vqeg-draft", "rrnr-tv", "ntia-hdtv"])
def stored(request):
    return FORMATS / f"1-{request.param}"


@pytest.fixture
def expected(stored):
    return json.loads((stored / "expected.json").read_text(encoding="utf-8"))


@pytest.fixture
def study(stored, expected, tmp_path):
    restored = restore(stored, tmp_path / "study")
    write_clips(restored, **expected["clips"])
    return restored


def digests(folder, names):
    return {name: hashlib.sha256((folder / name).read_bytes()).hexdigest() for name in names}


@pytest.mark.parametrize("is_read_only", [False, True])
def test_it_exports_the_same_bytes_and_is_analysed(study, expected, tmp_path, is_read_only):
    before = (study.folder / "record.sqlite").read_bytes()
    with read_only(study.folder) if is_read_only else nullcontext():
        export = export_study(study, out=tmp_path / "export")
        results = analyze([study.folder], tmp_path / "report")
    assert set(export.files) == {*expected["export"], "results.xlsx"}
    assert digests(export.folder, expected["export"]) == expected["export"]
    assert len(results.analysis.scores) and (tmp_path / "report" / "report.html").is_file()
    kept = "record.sqlite" if is_read_only else "record.format1.sqlite"
    assert (study.folder / kept).read_bytes() == before


def test_it_goes_on_where_it_stopped(study, expected):
    for _ in range(2):
        run_sitting(study, Request(2, output="none", simulate=True, pages=False))
    assert all(each.finished for each in study_status(study).viewers)
    wanted = expected["export when finished"]
    assert digests(export_study(study).folder, wanted) == wanted


def test_its_tapes_are_still_recognised(study, expected):
    plan = current_plan(study)
    assert [mark_of(timeline_of(study, plan, key)) for key in plan.sessions] == expected["tape marks"]


def test_its_seed_gives_the_same_plan(study, expected):
    migrated = current_plan(study)
    (study.folder / "record.sqlite").unlink()
    shutil.rmtree(study.folder / "backups")
    assert make_plan(study).trials == migrated.trials
    assert digests(study.folder, ["plan.csv"])["plan.csv"] == expected["plan.csv"]


def test_two_copies_agree_on_the_identity_of_each_run(study, tmp_path):
    def identities(folder):
        with reading(folder) as record:
            return record.execute("SELECT uid FROM runs").fetchall()

    copy = shutil.copytree(study.folder, tmp_path / "copy")
    assert identities(study.folder) == identities(copy)
    assert len(set(identities(copy))) == 5
