from datetime import date

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from midgrey.room.settings import save_room
from midgrey.study.viewers import Viewer
from midgrey.tasks.viewers.enrolling import enrolled
from midgrey.tasks.viewers.roster import COLUMNS, as_cells, as_viewer
from support.console import quick_study
from support.studies import simulate


def type_in(console, page, row, column, text, leave=True):
    index = page.rows.index(row, COLUMNS.index(column))
    page.table.setCurrentIndex(index)
    page.table.edit(index)
    editor = page.table.indexWidget(index)
    QTest.keyClicks(editor, text)
    if leave:
        QTest.keyClick(editor, Qt.Key.Key_Return)
    console.settle()


def places(study):
    return [(each.subject, each.group, each.seat) for each in enrolled(study)]


def test_added_viewers_fill_the_rooms_seats_and_screening_counts(open_console, tmp_path):
    save_room({"paper": [2]})
    study, console = quick_study(tmp_path, groups=0), open_console(tmp_path)
    page = console.open("viewers")
    for _ in range(3):
        console.click("Add a viewer")
    type_in(console, page, 1, "acuity", "20/40")
    type_in(console, page, 2, "age", "31", leave=False)
    console.click("Save")
    assert places(study) == [(1, 1, 1), (2, 1, 2), (3, 2, 1)]
    assert (enrolled(study)[1].acuity, enrolled(study)[2].age) == (0.5, 31)
    assert page.needed.value.text() == "13 of 15"
    assert not page.unsaved()


def test_pasted_and_imported_rows_join_the_list(open_console, tmp_path):
    study, console = quick_study(tmp_path), open_console(tmp_path)
    page = console.open("viewers")
    QApplication.clipboard().setText("1\t1\t2\t44\tf\r\n2\t1\t1\t25\tm\r\n")
    console.click("Paste")
    (tmp_path / "more.csv").write_text("Subject;Name;Group;Seat\n7;Ann;2;1\n")
    console.click("Import…")
    console.choose(tmp_path / "more.csv")
    assert page.unsaved() == "3 changes to the viewers"
    console.click("Save")
    assert places(study) == [(1, 1, 2), (2, 1, 1), (7, 2, 1)]
    QApplication.clipboard().setText("no table")
    console.click("Paste")
    assert page.notice.text()
    assert len(page.rows.rows) == 3


@pytest.mark.parametrize(
    ("column", "text", "words"),
    [("age", "old", "old"), ("seat", "1", "both have seat 1"), ("subject", "100", "Use 1 to 99")],
)
def test_a_fault_stands_in_its_row_and_nothing_is_saved(open_console, tmp_path, column, text, words):
    study, console = quick_study(tmp_path, seats=2), open_console(tmp_path)
    before, page = enrolled(study), console.open("viewers")
    type_in(console, page, 1, column, text)
    console.click("Save")
    standing = [page.rows.index(row, len(COLUMNS)).data() for row in range(2)]
    assert standing[0] == "Valid"
    assert words in standing[1]
    assert enrolled(study) == before


def test_a_viewer_can_be_removed_until_they_have_voted(open_console, tmp_path):
    study, console = quick_study(tmp_path, seats=3), open_console(tmp_path)
    page = console.open("viewers")

    def remove_the_first():
        console.click_cell(page.table, 0, 0)
        console.click("Remove")
        console.click("Save")

    remove_the_first()
    simulate(study)
    remove_the_first()
    assert "must stay" in page.notice.text()
    assert places(study) == [(2, 1, 2), (3, 1, 3)]


@pytest.mark.parametrize(
    "viewer",
    [
        Viewer(1, 2, 3),
        Viewer(9, 1, 1, 40, 2, 1.0, True, False, True, False, date(2025, 3, 4)),
        Viewer(9, 1, 1, 40, 1, False, False, True, False, True, True),
    ],
)
def test_a_row_reads_back_as_its_viewer(viewer):
    assert repr(as_viewer(as_cells(viewer))) == repr(viewer)
