"""The guided start, up to the study that it makes. Sessions are in ../test_ladder_to_verdict.py."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from midgrey.study.folder import load_study
from midgrey.tasks.run.preparing import Request, prepare_sitting
from midgrey.tasks.study.creating import create_study
from midgrey.tasks.viewers.enrolling import enrolled
from support.console import quick_study
from support.ladders import encode, ladder_folder


@pytest.fixture
def clips(tmp_path):
    return ladder_folder(tmp_path / "encodes")


def create(console, folder):
    console.type("Study folder", folder)
    console.click("Create only")
    return load_study(folder)


def test_a_dropped_folder_becomes_a_study_that_starts_with_no_warning(open_console, clips, tmp_path):
    console = open_console()
    console.drop(clips)
    matrix, notes = console.dialog.found.matrix, console.dialog.found.notes
    assert not any(matrix.item(row, column).icon().isNull() for row in range(2) for column in range(3))
    said = " ".join(notes.item(row).text() for row in range(notes.count()))
    assert "Left out encode.log" in said
    assert "1 Y4M source tagged C420jpeg" in said
    assert "material." not in said
    assert not console.find("SSCQE").isEnabled()

    console.click("DCR")
    console.type_number("Viewers", 3)
    console.click_cell(matrix, 0, 1)
    study = create(console, tmp_path / "T")
    assert study.settings.preset == "dcr"
    assert [(v.subject, v.group, v.seat) for v in enrolled(study)] == [(1, 1, 1), (2, 2, 1), (3, 3, 1)]
    assert console.find("Start group 1")
    assert prepare_sitting(study, Request(1, simulate=True)).warnings == ()


def test_pairings_are_corrected_in_the_matrix(open_console, clips, tmp_path):
    one, other = clips / "Crowd_Run_x264_crf28.mp4", clips / "Park_Joy_2_x264_crf28.mp4"
    encode(one, scene=1)
    encode(other, scene=0)
    encode(clips / "final.mp4", "libx265", scene=0)
    console = open_console()
    console.click("Start from a folder of clips")
    console.choose(clips)
    found = console.dialog.found

    def click_note(words):
        (note,) = found.notes.findItems(words, Qt.MatchFlag.MatchStartsWith)
        found.notes.scrollToItem(note)
        console.click_cell(found.notes, found.notes.row(note), 0)

    click_note(f"Check {one.name}")
    console.pick("Its source", "Park_Joy_2")
    console.click("Move")
    click_note("Left out final.mp4")
    console.pick("Its source", "Crowd_Run")
    QTest.keyClicks(console.find("Its HRC"), "best")
    console.click("Move")
    study = create(console, tmp_path / "T")
    assert study.clip_path("Park_Joy_2", "x264_crf28") == one
    assert study.clip_path("Crowd_Run", "x264_crf28") == other
    assert study.clip_path("Crowd_Run", "best") == clips / "final.mp4"


def test_one_of_five_sources_is_kept_for_training_and_the_card_counts_it(open_console, tmp_path):
    for scene, name in enumerate(("ant", "bee", "cat", "dog", "elk")):
        for file in (f"{name}.y4m", f"{name}_100k.mp4", f"{name}_200k.mp4"):
            encode(tmp_path / "clips" / file, size=(64, 36), rate=2, frames=range(20), scene=scene)
    console = open_console()
    console.drop(tmp_path / "clips")
    console.click("ACR")
    promised = console.find("ACR").time.text()
    study = create(console, tmp_path / "T")
    assert study.settings.material.training == ("elk",)
    assert study.settings.material.sources == ("ant", "bee", "cat", "dog")
    parts = prepare_sitting(study, Request(1, simulate=True)).parts
    minutes = sum(trial.seconds for part in parts for trial in part.whole) / 60
    assert promised == f"About {-(-minutes // 1):.0f} min a viewer"


def test_a_folder_with_nothing_to_pair_cannot_start(open_console, tmp_path):
    encode(tmp_path / "clips" / "alone.mp4")
    console = open_console()
    console.drop(tmp_path / "clips")
    assert "No clip here pairs up" in console.text()
    assert not console.find("Start").isEnabled()


def test_a_dropped_study_opens(open_console, tmp_path):
    console = open_console()
    console.drop(quick_study(tmp_path).folder)
    assert console.find("Start group 1")


def test_a_folders_own_table_is_kept_and_its_siting_settled(open_console, tmp_path):
    for name in ("a.y4m", "b.mp4", "c.mp4"):
        encode(tmp_path / "clips" / name)
    (tmp_path / "clips" / "clips.csv").write_text("source,hrc,file\ns,ref,a.y4m\ns,low,b.mp4\ns,high,c.mp4\n")
    console = open_console()
    console.drop(tmp_path / "clips")
    material = create(console, tmp_path / "T").settings.material
    assert (material.hrcs, material.siting) == (("low", "high"), "left")
    assert "C420jpeg" in " ".join(create_study(tmp_path / "U", "acr", tmp_path / "clips")[1])
