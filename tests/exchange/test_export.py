import json
from pathlib import Path

import openpyxl
import pytest
from timecode import Timecode

from midgrey.errors import MidgreyError
from midgrey.record import read, write
from midgrey.record.file import writing
from midgrey.study.folder import load_study
from midgrey.study.timeline import Segment, TrialTimeline
from midgrey.study.viewers import Viewer
from midgrey.tasks.plan.planning import make_plan
from midgrey.tasks.results.export import export_study
from midgrey.tasks.viewers.enrolling import enroll
from support.studies import make_study, read_csv, read_dat, simulate


def half_voted(folder, sources="[10, 9]", hrcs="[2, 1]"):
    """One viewer marks A 10 × the trial's number and B 1.26, in the first of two sessions."""
    (folder / "study.toml").write_text(
        f'preset = "vqeg-phase1"\nlab = 5\ntape = 3\n[material]\nsources = {sources}\nhrcs = {hrcs}\n'
        "[design]\nsessions = 2\nstabilization = 1\n",
        encoding="utf-8",
    )
    study = load_study(folder)
    plan = make_plan(study)
    enroll(study, [Viewer(7, 1, 5, age=31, gender=2), Viewer(8, 2, 1)])
    with writing(folder) as record:
        run = write.add_run(record, 1, 1, {5: 7}, {})
        for trial in plan.session(1, 1):
            showing = write.add_showing(record, run, TrialTimeline(trial, 0, 25, (Segment("vote", 1),)))
            write.add_votes(
                record,
                showing,
                7,
                study.method.votes_at(trial, {"A": 10.0 * trial.number, "B": 1.26}),
                "slider",
            )
        day = read.runs(record)[0].at
    return study, plan, day


def test_phase_1s_files_of_a_half_finished_test(tmp_path):
    study, plan, day = half_voted(tmp_path)
    folder = export_study(study).folder
    assert read_dat(folder / "subjects.dat") == [
        ["Subject Number", "Tape Number", "Month", "Day", "Year", "Age", "Gender"],
        ["501072", "03", f"{day:%m}", f"{day:%d}", f"{day:%y}", "31", "2"],
        ["502081", "03", "NaN", "NaN", "NaN", "NaN", "0"],
    ]
    labels = [f"{'STAB:' * (t.number == 1)}S{t.source}HRC{t.hrc}" for t in plan.trials for _ in "AB"]
    shown = [{"S": "source", "P": "process"}[letter] for t in plan.trials for letter in t.order]
    votes = ["10.0", "1.3", "20.0", "1.3", "30.0", "1.3", *["NaN"] * 6]
    assert read_dat(folder / "raw.dat") == [["Subject Number", *labels], ["", *shown], ["501072", *votes]]
    headings, row = read_dat(folder / "sorted_difference.dat")
    assert headings == ["Subject Number", "Tape", "Age", "Gender", "S9HRC1", "S9HRC2", "S10HRC1", "S10HRC2"]
    tests = plan.session(1, 1)[1:]
    expected = {
        f"S{t.source}HRC{t.hrc}": f"{(10 * t.number - 1.3) * (1 if t.order == 'SP' else -1):.1f}"
        for t in tests
    }
    assert row == ["501072", "03", "31", "2", *(expected.get(label, "NaN") for label in headings[4:])]
    sureal = json.loads((folder / "sureal.json").read_text())
    assert {each["path"]: each["os"] for each in sureal["dis_videos"]} == {
        k: {"501072": float(v)} for k, v in expected.items()
    }
    assert not (folder / "SIMULATED.txt").exists()


def test_names_in_any_script_get_distinct_ascii_labels_and_stay_text(tmp_path):
    study, _, _ = half_voted(tmp_path, '["公園", "海"]', '["=1+1", "café noir"]')
    folder = export_study(study).folder
    labels = read_dat(folder / "sorted_source.dat")[0][4:]
    assert len(set(labels)) == 4
    assert [row["label"] for row in read_csv(folder / "labels.csv")] == labels
    assert "'=1+1" in {row["hrc"] for row in read_csv(folder / "labels.csv")}
    book = openpyxl.load_workbook(folder / "results.xlsx")
    assert {
        cell.data_type for sheet in book for row in sheet.rows for cell in row if cell.value == "=1+1"
    } == {"s"}


def test_rrnr_tapes_carry_drop_frame_time_code_and_the_same_votes_as_the_other_files(tmp_path):
    study = make_study(
        tmp_path,
        "rrnr-tv",
        sources=2,
        hrcs=1,
        training=1,
        frames=150,
        rate="30000/1001",
        size=(256, 16),
        groups=2,
        design={"stabilization": 12, "training_trials": 0},
    )
    folder = export_study(simulate(study)).folder
    votes = {
        (row["subject"], row["source"], row["hrc"], row["offset"]): row["score"]
        for row in read_csv(folder / "votes.csv")
        if row["kind"] == "test"
    }
    for subject in "12":
        rows = read_dat(folder / f"raw_tape0{subject}.dat")
        assert rows[0] == ["Test name:", "T", "tape number:", f"0{subject}"]
        assert rows[4] == ["Number of Votes:", "160"]
        for clip in range(16):
            head, columns, *samples = rows[7 + 12 * clip : 19 + 12 * clip]
            assert columns == ["Time Code", subject]
            frames = [150 * clip + k * 15000 // 1001 for k in range(1, 11)]
            assert [code for code, _ in samples] == [str(Timecode("29.97", frames=n + 1)) for n in frames]
            assert head[1].startswith("STAB:") == (clip < 12)
            if clip >= 12:
                assert [score for _, score in samples] == [
                    votes[subject, head[5], head[3], str(k)] for k in range(1, 11)
                ]
    headings, *rows = read_dat(folder / "sorted.dat")
    assert headings == ["Clip", "Offset", "1", "2"]
    assert {
        (s, *label.split("_")[1:], offset): v
        for label, offset, *both in rows
        for s, v in zip("12", both, strict=True)
    } == votes
    assert (folder / "SIMULATED.txt").exists()
    assert {row["simulated"] for row in read_csv(folder / "votes.csv")} == {"true"}


def test_an_export_keeps_the_operators_files_and_names_one_held_open(tmp_path, monkeypatch):
    study, _, _ = half_voted(tmp_path)
    folder = export_study(study).folder
    (folder / "notes.txt").write_text("mine")
    export_study(study)
    before = {path.name: path.read_bytes() for path in folder.iterdir()}
    assert before["notes.txt"] == b"mine"

    def as_on_windows(path, target):
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(Path, "rename", as_on_windows)
    with pytest.raises(MidgreyError, match="Close it in Excel"):
        export_study(study)
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == before
    assert not list(tmp_path.glob(".export*"))
