"""Restoring, erasing and merging in the console."""

import shutil

import pytest

from midgrey.study.folder import load_study
from support.console import Console
from support.records import all_rows, sat_study, sit, small_study, votes


@pytest.fixture
def opened(qtbot):
    consoles = []
    yield lambda study: consoles.append(Console(qtbot, study.folder)) or consoles[-1]
    for console in consoles:
        console.close()


def test_a_damaged_study_is_offered_a_restore_on_opening_and_while_open(opened, tmp_path):
    study = sat_study(tmp_path / "study")
    rows, record = all_rows(study), study.folder / "record.sqlite"
    record.write_bytes(b"")
    console = opened(study)
    console.wait(lambda: console.dialog)
    assert "is damaged" in console.text() and "Nothing will be lost" in console.text()
    console.click("Restore")
    console.wait(lambda: console.window.workspace)
    assert all_rows(study) == rows and not console.find("Restore…")

    record.write_bytes(record.read_bytes().replace(b"processed", b"procassed", 1))
    console.click("Restore…")
    assert "midgrey restore" not in console.text()
    console.click("Restore")
    console.wait(lambda: not console.find("Restore…"))
    assert all_rows(study) == rows


def test_another_room_is_merged_and_a_viewer_erased(opened, tmp_path):
    study = small_study(tmp_path / "a")
    sit(load_study(shutil.copytree(study.folder, tmp_path / "b")), 2)
    console = opened(study)
    panel = console.open("results", "Record")
    console.click("Merge…")
    console.choose(tmp_path / "b")
    assert "Took in 1 run and 24 votes" in console.text()
    console.pick("Viewer to erase", "Subject 3")
    console.click("Erase…")
    assert "12 votes in 1 run" in console.text()
    console.click("Erase for good")
    assert "Subject 3 is erased" in console.text() and len(panel.backups.rows) == 1
    assert {row["viewer"] for row in votes(study)} == {"4"}
    console.click("Check and restore…")
    assert "The record is sound" in console.text()
