"""Whatever a study exports gives the study's own scores, and its record reaches the report."""

import html
import shutil
from functools import cache

import pandas as pd
import pytest

from midgrey.errors import MidgreyError
from midgrey.exchange import export
from midgrey.record import read, write
from midgrey.record.file import writing
from midgrey.study.folder import load_study
from midgrey.study.voting import Question, Vote
from midgrey.tasks.plan.planning import change_settings, make_plan
from midgrey.tasks.results.analyze import analyze, results_of
from midgrey.tasks.results.export import export_study
from support.studies import make_study, simulate


@pytest.fixture(scope="module")
def dscqs(tmp_path_factory):
    design = {"sessions": 2, "stabilization": 1, "repeats": 1, "randomizations": 2}
    study = simulate(
        make_study(tmp_path_factory.mktemp("dscqs"), frames=2, groups=2, seats=3, lab=5, design=design)
    )
    with writing(study.folder) as record:
        showing = next(each for each in read.showings(record) if each.trial.kind == "test")
        letter = "B" if showing.trial.order == "SP" else "A"
        write.add_votes(
            record, showing.id, 1, [Vote(Question(letter, showing.trial.hrc, "processed"), None)], "paper"
        )
        write.add_event(record, showing.run, "note", "A <b>door</b> slammed")
        record.execute("UPDATE frames SET state = 'dropped' WHERE showing = ? AND number = 1", (showing.id,))
    export_study(study)
    return study


@pytest.fixture(scope="module")
def sscqe(tmp_path_factory):
    """Its names hold underscores, and letters that a .dat file cannot."""
    folder, names = tmp_path_factory.mktemp("sscqe"), {"1": "big_park", "2": "東京"}
    sizes = {"sources": 2, "frames": 60, "rate": "5", "groups": 2, "seats": 2}
    make_study(folder, "rrnr-tv", **sizes)
    for clip in list((folder / "clips").iterdir()):
        clip.rename(clip.with_name(f"src{names[clip.name[3]]}{clip.name[4:]}"))
    change_settings(load_study(folder), {"name": "My_test", "material.sources": list(names.values())})
    study = load_study(folder)
    make_plan(study)
    export_study(simulate(study))
    return study


def exported(study, tmp_path, *patterns):
    """As another lab gets them: away from the study."""
    folder = shutil.copytree(study.folder / "export", tmp_path / "sent")
    return [path for pattern in patterns for path in sorted(folder.glob(pattern))]


@cache
def analysis_of(folder):
    return results_of([folder]).analysis


def assert_same_scores(study, inputs, measures):
    results = results_of(inputs)
    own, theirs = analysis_of(study.folder), results.analysis
    assert results.gathered.provenance.is_simulated
    assert set(theirs.scores.measure) == set(measures)
    expected = own.scores[own.scores.measure.isin(measures)].reset_index(drop=True)
    pd.testing.assert_frame_equal(theirs.scores, expected, atol=1e-6, check_dtype=False)
    assert list(theirs.viewers.subject) == list(own.viewers.subject)


@pytest.mark.parametrize(
    ("pattern", "measures"),
    [
        *(
            (name, ["source", "processed", "difference"])
            for name in ("votes.csv", "raw*.dat", "sorted_[sp]*", "*.xlsx", "*")
        ),
        *((f"sorted_{name}.dat", [name]) for name in ("source", "processed", "difference")),
        ("sureal.json", ["difference"]),
    ],
)
def test_dscqs_files(dscqs, tmp_path, pattern, measures):
    assert_same_scores(dscqs, exported(dscqs, tmp_path, pattern), measures)


@pytest.mark.parametrize(
    "pattern", ["votes.csv", "raw_tape*", "sorted.dat", "*.xlsx", "sureal.json", "*.dat"]
)
def test_sscqe_files(sscqe, tmp_path, pattern):
    inputs = exported(sscqe, tmp_path, pattern)
    assert_same_scores(sscqe, inputs, ["source", "processed", "difference", "hrr"])


def test_the_workbook_of_a_study_too_large_for_a_sheet_of_votes(sscqe, monkeypatch):
    monkeypatch.setattr(export, "_SHEET_ROWS", 20)
    workbook = export_study(sscqe).folder / "results.xlsx"
    assert_same_scores(sscqe, [workbook], ["source", "processed", "difference", "hrr"])


def test_the_report_tells_what_the_record_holds_and_needs_no_clips(dscqs, tmp_path):
    folder = shutil.copytree(dscqs.folder, tmp_path / "study", ignore=shutil.ignore_patterns("clips"))
    results = analyze([folder], tmp_path / "out")
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    for words in (
        "Simulated votes",
        "VQEG Phase I",
        "5 picture heights",
        "By simulated sliders",
        "1 dropped",
        "3 male and 3 female",
    ):
        assert words in page
    assert html.escape("A <b>door</b> slammed") in page
    assert list(results.analysis.head_count[["lab", "needed"]].iloc[0]) == ["5", 15]
    assert results.analysis.viewers.repeats.max() == 1


def test_a_study_in_its_first_days(tmp_path):
    study = make_study(tmp_path, sources=2, hrcs=1, frames=2, design={"randomizations": 2})
    with pytest.raises(MidgreyError, match="no votes on test trials"):
        results_of([tmp_path])
    results = results_of(sorted(export_study(simulate(study)).folder.glob("raw*.dat")))
    assert "raw_2.dat" in results.warnings[0] and set(results.analysis.scores.n) == {1}
