"""A viewer withdraws consent."""

import json
import shutil
import struct
from dataclasses import replace

import pytest

from midgrey.errors import MidgreyError
from midgrey.record import write
from midgrey.record.file import writing
from midgrey.study.logs import Reading
from midgrey.study.methods import METHODS
from midgrey.study.viewers import Viewer
from midgrey.tasks.paper.booklet import print_booklets
from midgrey.tasks.results.analyze import analyze
from midgrey.tasks.results.export import export_study
from midgrey.tasks.run.status import study_status
from midgrey.tasks.study.restoring import prepare_restore, restore
from midgrey.tasks.viewers.enrolling import enroll
from midgrey.tasks.viewers.erasing import erase
from midgrey.tasks.viewers.generated import Cleaning, clean_generated
from support import formats
from support.commands import midgrey
from support.permissions import read_only
from support.records import all_rows, amend, sat_study, sit, small_study, votes
from support.studies import read_csv

SECRETS = (b'"age": 117', b"my own words", struct.pack(">d", 12.3456789), b"Subject 2 is flagged")


def plant_secrets(study):
    enroll(study, [Viewer(2, 1, 2, age=117)])
    with writing(study.folder) as record:
        write.add_row(record, "answers", 2, "consent", "remarks", "my own words " * 900)
        write.add_row(record, "requests", 1, 2, 0.0, "score", "A", 12.3456789)
        write.add_readings(record, 1, [Reading(0, 2, "A", 12.3456789)])
        write.add_event(record, 1, "warning", "Subject 2 is flagged: colour vision not normal.")
        write.add_event(record, 1, "warning", "Subject 21 is flagged: is an expert.")


def holding_secrets(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.name for path in files if any(secret in path.read_bytes() for secret in SECRETS)}


def test_the_table_of_clips_is_not_named_as_a_file_that_may_hold_the_viewer(tmp_path):
    study = sat_study(tmp_path)
    (tmp_path / "clips.csv").write_text("source,hrc,file\n")
    material = study.settings.material.model_copy(update={"clips": "clips.csv"})
    cleaning = Cleaning()
    clean_generated(
        replace(study, settings=study.settings.model_copy(update={"material": material})), {"2"}, cleaning
    )
    assert cleaning.left == []


def test_nothing_of_the_viewer_is_left_in_the_study_or_the_second_folder(tmp_path):
    (share := tmp_path / "share").mkdir()
    study = sat_study(tmp_path / "study", backups={"folder": str(share)})
    folder = study.folder
    plant_secrets(study)
    before = votes(study)
    export_study(study, out=folder / "for the client")
    analyze([folder], folder / "report")
    booklets = print_booklets(study).booklets
    for name in (
        "record.format1.sqlite",
        "record.damaged-20260101-120000-1.sqlite",
        ".record.77.part.sqlite",
    ):
        shutil.copy(folder / "record.sqlite", folder / name)
    (folder / "panel.csv").write_text("subject,group,seat\n2,1,2\n")
    assert len(holding_secrets(tmp_path)) > 5

    assert "12 votes in 1 run" in midgrey("erase", folder, 2, status=1).stdout
    assert votes(study) == before
    said = midgrey("erase", folder, 2, "--yes").stdout

    assert holding_secrets(tmp_path) == set()
    assert [line.split(":")[0].strip() for line in said.splitlines() if "does not manage" in line] == [
        str(folder / "panel.csv")
    ]
    for export in ("export", "for the client"):
        assert {row["viewer"] for row in read_csv(folder / export / "votes.csv")} == {"1", "3", "4"}
    assert votes(study) == [row for row in before if row["viewer"] != "2"]
    assert not [path for path in (folder / "report").rglob("*") if path.is_file()]
    assert [path.exists() for path in booklets] == [True, False, True, True]
    assert {row["subject"] for row in read_csv(folder / "booklets" / "marks.csv")} == {"1", "3", "4"}
    rows = all_rows(study)
    assert {(row[0], row[2]) for row in rows["readings"]} == {(1, 1), (2, 1), (2, 2)}
    assert any("Subject 21" in row[-1] for row in rows["events"])
    assert len(list(share.rglob("*.sqlite"))) == len(list((folder / "backups").glob("*.sqlite"))) == 1
    with pytest.raises(MidgreyError, match="has withdrawn"):
        enroll(study, [Viewer(2, 1, 2)])


@pytest.mark.parametrize("method", METHODS)
def test_every_method_goes_on_without_a_whole_group(tmp_path, method):
    study = small_study(tmp_path, method)
    sit(study, 1)
    for subject in (1, 2):
        erase(study, subject)
    rows = all_rows(study)
    assert rows["votes"] == rows["readings"] == rows["requests"] == []
    sit(study, 2)
    assert {row["viewer"] for row in votes(study)} == {"3", "4"}
    assert [each.viewer.subject for each in study_status(study).viewers] == [3, 4]


@pytest.mark.parametrize("seats", [{1: 2, 2: 1}, {1: 2, 2: 5}, {1: 5}, {2: None}])
@pytest.mark.parametrize("subject", [1, 2])
def test_votes_go_by_who_really_sat_there(tmp_path, seats, subject):
    study = sat_study(tmp_path)
    enroll(study, [Viewer(5, 3, 1)])
    amend(study, 1, "reassign", seats=seats)
    before = votes(study)
    erase(study, subject)
    assert votes(study) == [row for row in before if row["viewer"] != str(subject)]
    rows = all_rows(study)
    assert subject not in {row[3] for row in rows["votes"]}
    named = [json.loads(row[6]) for row in rows["runs"]] + [
        json.loads(row[5])["seats"] for row in rows["amendments"]
    ]
    assert all(subject not in each.values() for each in named)


def test_a_void_run_is_cleaned_too(tmp_path):
    study = sat_study(tmp_path)
    amend(study, 1, "void", "Subject 2 is flagged by the operator")
    erase(study, 2)
    amend(study, 1, "unvoid")
    assert {row["viewer"] for row in votes(study)} == {"1", "3", "4"}
    assert holding_secrets(tmp_path) == set()


def test_a_shared_capture_is_named_and_ones_own_is_deleted(tmp_path):
    study = small_study(tmp_path)
    (tmp_path / "captures").mkdir()
    with writing(tmp_path) as record:
        for name, seats in (("shared", {1: 1, 2: 2}), ("own", {2: 2}), ("others", {1: 1})):
            (tmp_path / "captures" / f"{name}.wav").write_bytes(b"sound")
            write.add_run(record, 1, 1, seats, {"sliders": [{"capture": f"captures/{name}.wav"}]})
    left = " ".join(erase(study, 2).left)
    assert "shared.wav" in left and "others.wav" not in left
    assert {path.stem for path in (tmp_path / "captures").iterdir()} == {"shared", "others"}


def test_a_backup_out_of_reach_is_named_and_cannot_bring_the_viewer_back(tmp_path):
    (share := tmp_path / "share").mkdir()
    study = sat_study(tmp_path / "study", backups={"folder": str(share)})
    plant_secrets(study)
    share.rename(tmp_path / "away")
    assert "out of reach" in " ".join(erase(study, 2).left)
    (tmp_path / "away").rename(share)
    for path in (study.folder / "record.sqlite", *study.folder.glob("backups/*.sqlite")):
        path.write_bytes(b"")
    restore(study, prepare_restore(study))
    assert holding_secrets(study.folder) == set() != holding_secrets(share)
    erase(study, 2)
    assert holding_secrets(tmp_path) == set()


def test_a_folder_that_refuses_is_named_and_a_second_try_finishes(tmp_path):
    study = sat_study(tmp_path)
    own = print_booklets(study).booklets[1]
    with read_only(tmp_path / "booklets"):
        assert "booklets" in " ".join(erase(study, 2).failed)
    assert not erase(study, 2).failed and not own.exists()


def test_a_format_1_study_loses_its_old_copy_and_an_unknown_viewer_is_refused(tmp_path):
    study = formats.restore(formats.FORMATS / "1-sscqe", tmp_path)
    with pytest.raises(MidgreyError, match="never enrolled"):
        erase(study, 77)
    assert (tmp_path / "record.format1.sqlite").exists()
    erase(study, 1)
    assert not (tmp_path / "record.format1.sqlite").exists()
    assert 1 not in {row[3] for row in all_rows(study)["votes"]}


def test_a_new_table_needs_a_place_in_erase_and_merge(tmp_path):
    assert set(all_rows(small_study(tmp_path))) == {
        "plans", "trials", "viewers", "runs", "showings", "completions", "frames", "readings", "votes", "events",
        "amendments", "fingerprints", "answers", "requests", "checksums",
    }  # fmt: skip
