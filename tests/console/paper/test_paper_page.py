import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from midgrey.console.paper import page as paper_page
from midgrey.presenter.live import State
from support.booklets import paper_study, play, trials_of, votes
from support.paper_methods import Compared, study_by
from support.pdfs import page_texts


@pytest.fixture
def study(tmp_path):
    """Group 1, which is subjects 1 and 2, has sat session 1 of 17 trials."""
    made = paper_study(tmp_path)
    play(made, 1, 1)
    return made


def keys(page, *marks):
    for mark in marks:
        QTest.keyClicks(page.grid, str(mark))
        QTest.keyClick(page.grid, Qt.Key.Key_Enter)


def test_a_sheet_typed_blind_is_stored_on_its_clips_and_the_next_one_opens(open_console, study):
    console = open_console(study.folder)
    page = console.open("paper")
    assert "Subject 1 (501011), session 1" in console.text()
    scores = [{"S": f"{70 + trial.number},5", "P": trial.number} for trial in trials_of(study, 1)]
    keys(
        page,
        *(
            each[clip]
            for each, trial in zip(scores, trials_of(study, 1), strict=True)
            for clip in trial.order
        ),
    )
    console.settle()
    table = votes(study)
    assert len(table) == 34 and set(table["viewer"]) == {1}
    assert (table["score"] == table["trial"] + 70.5 * (table["shown"] == "source")).all()
    assert "Subject 2 (501022), session 1" in console.text() and not page.unsaved()


def test_a_bad_mark_shifts_no_other_and_stops_the_sheet_until_it_is_mended(open_console, study):
    console = open_console(study.folder)
    page = console.open("paper")
    keys(page, 10, 140, "-", 40)
    assert "Trial 1B: a mark of 140 mm is off the scale" in page.notice.text()
    console.click("Store the marks")
    assert votes(study).empty and page.unsaved() == "4 typed marks"
    QTest.keyClick(page.grid, Qt.Key.Key_Backspace)
    console.click("Store the marks")
    assert [page.typing.stored(cell) for cell in range(5)] == ["10", "14", "-", "40", ""]

    page.grid.go(0)
    keys(page, 11)
    console.click("Store the marks")
    assert 11 in set(votes(study)["score"]) and 10 in set(votes(study, superseded=True)["score"])


def test_pasted_cells_keep_their_places_and_typing_outlasts_a_change_of_sheet(open_console, study):
    page = open_console(study.folder).open("paper")
    first = page.sheets.currentIndex().row()
    for text in ("1\t2\n\t\n\t6\n", "1\n2\n"):
        QApplication.clipboard().setText(text)
        QTest.keyClick(page.grid, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    assert "Copy two columns" in page.notice.text()
    page.sheets.selectRow(first + 1)
    assert not page.typing.typed
    page.sheets.selectRow(first)
    assert page.typing.typed == {0: "1", 1: "2", 5: "6"}


def test_marks_for_a_session_not_shown_need_the_operators_word(open_console, study):
    console = open_console(study.folder)
    page = console.open("paper")
    page.sheets.selectRow(2)
    keys(page, 10, 20)
    console.click("Store the marks")
    assert "tick “Played without Midgrey”" in page.notice.text() and votes(study).empty
    console.click("Played without Midgrey")
    console.click("Store the marks")
    assert list(votes(study)["session"]) == [2, 2]


def test_marks_typed_during_a_session_are_stored_when_it_ends(open_console, study):
    console = open_console(study.folder)
    page = console.open("paper")
    keys(page, 10, 20)
    console.study_model.set_live(State(stage="playing", group=2, session=2), is_busy=False)
    page.save()
    assert "stored when it ends" in page.notice.text() and votes(study).empty
    console.study_model.set_live(None, is_busy=False)
    console.settle()
    assert len(votes(study)) == 2


def test_booklets_are_printed_and_a_file_of_marks_is_taken(open_console, study, monkeypatch):
    opened = []
    monkeypatch.setattr(paper_page, "reveal", lambda path, notice: opened.append(path))
    console = open_console(study.folder)
    page = console.open("paper")
    console.click("Print booklets")
    assert len(page_texts(*opened)) == 4 * 5
    (study.folder / "typed.csv").write_text("subject,session,trial,A,B\n1,1,1,10,20\n")
    console.click("Take marks from a file…")
    console.choose(study.folder / "typed.csv")
    assert [page.typing.stored(cell) for cell in range(2)] == ["10", "20"]


def test_with_no_viewers_the_page_says_what_it_waits_for(open_console, tmp_path):
    console = open_console(paper_study(tmp_path, viewers=()).folder)
    console.open("paper")
    assert "viewers enrolled" in console.text()


def test_a_comparison_takes_one_signed_grade_a_trial(open_console, tmp_path, monkeypatch):
    study = study_by(Compared, tmp_path, monkeypatch)
    console = open_console(study.folder)
    page = console.open("paper")
    assert "the number in the ticked box (-3 to 3)" in console.text()
    keys(page, 4)
    assert "Trial 1: '4' is off the scale" in page.notice.text()
    QTest.keyClick(page.grid, Qt.Key.Key_Down)
    assert page.grid.cell == 6
    page.grid.go(0)
    keys(page, *[-2] * 16, "-")
    console.settle()
    assert [page.typing.stored(cell) for cell in range(17)] == ["-2"] * 16 + ["-"]
    scores = votes(study).dropna(subset="score").set_index("trial")["score"].to_dict()
    assert scores == {trial.number: -2 if trial.order == "SP" else 2 for trial in trials_of(study, 2)[:16]}
