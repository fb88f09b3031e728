import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from midgrey.study.folder import load_study
from midgrey.tasks.material.thumbnails import thumbnail
from midgrey.video.formats import FormatHint
from midgrey.video.reading import open_clip
from support import witness
from support.console import LEFT, quick_study
from support.studies import simulate


def material(folder):
    return load_study(folder).settings.material


def drag(header, old, new):
    def middle(section):
        along = header.sectionViewportPosition(section) + header.sectionSize(section) // 2
        return QPoint(along, 10) if header.orientation() == Qt.Orientation.Horizontal else QPoint(10, along)

    start, end = middle(old), middle(new)
    QTest.mousePress(header.viewport(), LEFT, pos=start)
    for step in range(1, 12):
        QTest.mouseMove(header.viewport(), start + (end - start) * step / 10)
    QTest.mouseRelease(header.viewport(), LEFT, pos=start + (end - start) * 1.1)


def test_missing_and_mismatched_clips_are_marked_and_can_be_left_out(open_console, tmp_path):
    study = quick_study(tmp_path)
    study.clip_path("1", "2").unlink()
    witness.write_clip(study.clip_path("3", "1"), 1, (320, 96), "25", 4)
    console = open_console(tmp_path)
    cells = console.open("material").matrix.cells
    assert [cells.mark(pair).text for pair in (("1", "2"), ("3", "1"))] == ["missing", "mismatch"]
    assert cells.mark(("2", "2")) is None
    assert console.study_model.steps["run"].needs == "material"
    console.wait(lambda: len(cells.pictures) == 8)
    console.click("Leave them out")
    assert material(tmp_path).pairs == (("1", "1"), ("2", "1"), ("2", "2"), ("3", "2"))
    assert (console.study_model.steps["material"].state, console.study_model.steps["plan"].state) == (
        "done",
        "ready",
    )


def test_a_click_leaves_a_pair_out_and_another_takes_it_back(open_console, tmp_path):
    console = open_console(quick_study(tmp_path, sources=2).folder)
    matrix = console.open("material").matrix
    console.click_cell(matrix, 0, 1)
    console.wait(lambda: material(tmp_path).pairs == (("1", "2"), ("2", "1"), ("2", "2")))
    console.settle()
    QTest.keyClick(matrix, Qt.Key.Key_Space)
    console.settle()
    assert material(tmp_path).pairs is None
    assert console.study_model.steps["plan"].state == "done"


def test_dragging_or_keys_rank_the_sources_and_the_hrcs(open_console, tmp_path):
    console = open_console(quick_study(tmp_path, sources=3, hrcs=3).folder)
    matrix = console.open("material").matrix
    drag(matrix.verticalHeader(), 0, 2)
    console.settle()
    drag(matrix.horizontalHeader(), 3, 1)
    console.settle()
    assert (material(tmp_path).sources, material(tmp_path).hrcs) == (("2", "3", "1"), ("3", "1", "2"))
    assert (matrix.cells.sources, matrix.cells.hrcs) == (("2", "3", "1"), ("ref", "3", "1", "2"))
    assert [matrix.horizontalHeader().logicalIndex(place) for place in range(4)] == [0, 1, 2, 3]
    matrix.setCurrentIndex(matrix.cells.index(2, 1))
    for _ in range(2):
        QTest.keyClick(matrix, Qt.Key.Key_Up, Qt.KeyboardModifier.ControlModifier)
        console.settle()
    assert material(tmp_path).sources == ("1", "2", "3")


def test_a_source_can_be_kept_for_training(open_console, tmp_path):
    console = open_console(quick_study(tmp_path).folder)
    matrix = console.open("material").matrix
    console.click_cell(matrix, 0, 0)
    menu = console.find("Edit the matrix").menu()
    menu.aboutToShow.emit()
    next(action for action in menu.actions() if "training only" in action.text()).trigger()
    console.settle()
    assert (material(tmp_path).sources, material(tmp_path).training) == (("2", "3"), ("1",))


def test_once_votes_exist_only_the_clips_place_can_change(open_console, tmp_path):
    simulate(quick_study(tmp_path, material={"sources": [3, 1, 2]}))
    (tmp_path / "clips").rename(tmp_path / "moved")
    console = open_console(tmp_path)
    matrix = console.open("material").matrix
    matrix.setCurrentIndex(matrix.cells.index(0, 1))
    QTest.keyClick(matrix, Qt.Key.Key_Space)
    console.click("Choose a folder…")
    console.choose(tmp_path / "moved")
    assert (material(tmp_path).sources, material(tmp_path).pairs) == (("3", "1", "2"), None)
    assert console.study_model.steps["material"].state == "done"


def test_a_thumbnail_has_the_clips_colours_and_true_shape(tmp_path):
    red, blue = bytes([90, 81, 240, 81]), bytes([240, 41, 110, 41])  # BT.601's bars, as Cb Y Cr Y
    (tmp_path / "a.yuv").write_bytes((red * 180 + blue * 180) * 576)
    picture = thumbnail(open_clip(tmp_path / "a.yuv", FormatHint("625/50")), 120)
    assert picture.shape == (88, 120, 3)
    np.testing.assert_allclose(picture[40, [10, 110]], [[255, 0, 0], [0, 0, 255]], atol=1)


def test_a_clip_shown_unlike_its_source_is_marked_and_a_button_cures_it(open_console, tmp_path):
    path = quick_study(tmp_path).clip_path("2", "1")
    path.write_bytes(path.read_bytes().replace(b"\n", b" XCOLORRANGE=FULL\n", 1))
    console = open_console(tmp_path)
    cells = console.open("material").matrix.cells
    assert (cells.mark(("2", "1")).text, cells.mark(("2", "2"))) == ("check range", None)
    assert "src2_hrc1.y4m (source src2_ref.y4m)" in console.text()
    assert "material.levels" not in console.text() + cells.mark(("2", "1")).tip
    console.click("Set Levels to Limited")
    console.wait(lambda: cells.mark(("2", "1")) is None)
    assert material(tmp_path).levels == "limited"
