"""Backups: when they are made, where, and what a restore says it will lose."""

import os
import shutil
import stat
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from midgrey import files
from midgrey.errors import DamagedRecord, MidgreyError
from midgrey.record import write
from midgrey.record.connections import file_digest
from midgrey.record.file import connect, exclusive, reading, transaction, writing
from midgrey.record.ledger import read_ledger
from midgrey.record.restoring import put_back
from midgrey.study.folder import load_study
from midgrey.study.viewers import Viewer
from midgrey.tasks.run.status import study_status
from midgrey.tasks.study.restoring import prepare_restore, restore
from midgrey.tasks.viewers.enrolling import enroll
from support.commands import midgrey
from support.records import all_rows, sat_study, small_study


def backups(folder):
    return sorted(folder.rglob("record-*.sqlite"))


def test_each_change_is_backed_up_in_both_folders_and_the_oldest_go(tmp_path):
    (share := tmp_path / "share").mkdir()
    study = sat_study(tmp_path / "study", backups={"keep": 3, "folder": str(share)})
    for subject in (7, 8):
        enroll(study, [Viewer(subject, subject, 1)])
        for place in (study.folder, share):
            assert len(backups(place)) == 3
            assert backups(place)[-1].read_bytes() == (study.folder / "record.sqlite").read_bytes()
    before = backups(tmp_path)
    with exclusive(study.folder):
        pass
    assert backups(tmp_path) == before


def test_a_lost_disk_is_restored_from_the_second_folder(tmp_path):
    (share := tmp_path / "share").mkdir()
    study = sat_study(tmp_path / "study", backups={"folder": str(share)})
    rows, (kept,) = all_rows(study), share.iterdir()
    shutil.rmtree(study.folder)
    (tmp_path / "new").mkdir()
    shutil.copy(kept / "study.toml", tmp_path / "new")
    assert "cannot tell" in midgrey("restore", tmp_path / "new", "--from", kept, "--yes").stdout
    assert all_rows(load_study(tmp_path / "new"))["votes"] == rows["votes"]


def test_a_restore_that_windows_refuses_keeps_the_record_and_its_summary(tmp_path, monkeypatch):
    study = sat_study(tmp_path)
    rows, ledger = all_rows(study), read_ledger(tmp_path)

    def refuse(path, target):
        raise PermissionError(13, "The file is being used by another process")

    monkeypatch.setattr(Path, "rename", refuse)
    with pytest.raises(MidgreyError, match="access was refused"):
        put_back(tmp_path, backups(tmp_path)[0])
    assert ledger and read_ledger(tmp_path) == ledger
    assert all_rows(study) == rows


def test_a_share_that_is_away_stops_nothing_and_is_caught_up(tmp_path):
    study = sat_study(tmp_path / "study", backups={"folder": str(tmp_path / "share")})
    assert "not to the second folder" in midgrey("status", study.folder).stderr
    (tmp_path / "share").mkdir()
    with exclusive(study.folder):
        pass
    assert not study_status(study).warnings
    assert len(backups(tmp_path / "share")) == 1


def test_a_damaged_backup_is_passed_over_and_the_loss_is_named(tmp_path):
    study = sat_study(tmp_path)
    newest = backups(tmp_path)[-1]
    newest.write_bytes(newest.read_bytes().replace(b"processed", b"procassed", 1))
    (tmp_path / "record.sqlite").write_bytes(b"")
    said = midgrey("restore", tmp_path, "--yes").stdout
    assert "damaged too: 1 backup" in said
    assert "the run of group 2, session 1" in said and "24 votes" in said  # 2 viewers, 6 trials, 2 scales
    assert [group.next_session for group in study_status(study).groups] == [None, 1]
    assert "24 votes" in all_rows(study)["events"][-1][-1]


def test_what_a_killed_presenter_stored_is_named_as_lost_or_backed_up_next_time(tmp_path):
    study = small_study(tmp_path / "one")
    with closing(connect(study.folder / "record.sqlite")) as record, transaction(record):
        write.add_run(record, 1, 1, {1: 1}, {})
    other = load_study(shutil.copytree(study.folder, tmp_path / "two"))
    with exclusive(other.folder):
        assert backups(other.folder)[-1].read_bytes() == (other.folder / "record.sqlite").read_bytes()
    (study.folder / "record.sqlite").write_bytes(b"")
    restoration = prepare_restore(study)
    assert "will be lost: the run of group 1, session 1" in restoration.loss
    restore(study, restoration)
    (study.folder / "record.sqlite").write_bytes(b"")
    assert prepare_restore(study).loss == "Nothing will be lost."


def test_damage_during_a_run_is_reported_and_displaces_no_backup(tmp_path):
    sat_study(tmp_path)
    before, record = backups(tmp_path), tmp_path / "record.sqlite"
    with pytest.raises(DamagedRecord, match=r"record\.sqlite: the record is damaged"), exclusive(tmp_path):
        record.write_bytes(record.read_bytes().replace(b"processed", b"procassed", 1))
    assert backups(tmp_path) == before


def test_reading_the_bytes_of_a_record_keeps_its_lock(tmp_path):
    small_study(tmp_path)
    attempt = "import sqlite3; sqlite3.connect('record.sqlite', timeout=0).execute('BEGIN IMMEDIATE')"
    with writing(tmp_path), reading(tmp_path):
        file_digest(tmp_path / "record.sqlite")
        done = subprocess.run([sys.executable, "-c", attempt], cwd=tmp_path, capture_output=True, text=True)
    assert "database is locked" in done.stderr


def test_the_folder_is_synced_after_a_rename(tmp_path, monkeypatch):
    seen, fsync = [], os.fsync

    def watched(handle):
        if stat.S_ISDIR(os.fstat(handle).st_mode):
            seen.append(sorted(entry.name for entry in os.scandir(handle)))
        fsync(handle)

    monkeypatch.setattr(os, "fsync", watched)
    files.write_text(tmp_path / "file", "")
    assert seen[-1] == ["file"]
    with files.whole_folder(tmp_path / "folder"):
        pass
    assert seen[-1] == ["file", "folder"]


def test_an_older_record_put_in_its_place_is_noticed_unless_it_is_restored_on_purpose(tmp_path):
    study = sat_study(tmp_path)
    rows, older = all_rows(study), backups(tmp_path)[-2]
    shutil.copy(older, tmp_path / "record.sqlite")
    with pytest.raises(DamagedRecord, match="lacks 1 run"):
        study_status(study)
    restore(study, prepare_restore(study))
    assert all_rows(study) == rows
    restore(study, prepare_restore(study, older))
    assert [group.next_session for group in study_status(study).groups] == [None, 1]


def test_the_second_folder_goes_on_when_the_studys_own_backups_were_deleted(tmp_path):
    (share := tmp_path / "share").mkdir()
    study = sat_study(tmp_path / "study", backups={"keep": 2, "folder": str(share)})
    shutil.rmtree(study.folder / "backups")
    enroll(study, [Viewer(7, 7, 1)])
    assert backups(share)[-1].read_bytes() == (study.folder / "record.sqlite").read_bytes()
    (study.folder / "record.sqlite").write_bytes(b"")
    assert prepare_restore(study).loss == "Nothing will be lost."
