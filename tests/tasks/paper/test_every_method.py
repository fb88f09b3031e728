import re

import pytest

from midgrey.errors import MidgreyError
from midgrey.record.file import reading
from midgrey.study.languages import languages
from midgrey.study.settings import REFERENCE
from midgrey.tasks.paper.booklet import print_booklets
from midgrey.tasks.paper.enter import enter_file, read_sheets
from midgrey.tasks.paper.typing_marks import Typing
from support import paper_methods as methods
from support.booklets import trials_of
from support.paper_methods import study_by
from support.pdfs import page_ink, page_texts

HEADER = "subject,session,trial,mark\n"


def enter(study, text):
    (study.folder / "typed.csv").write_text(text, encoding="utf-8")
    return enter_file(study, study.folder / "typed.csv")


def stored(study):
    with reading(study.folder) as record:
        return [tuple(row) for row in record.execute("SELECT hrc, against, score FROM votes ORDER BY id")]


@pytest.mark.parametrize(
    ("method", "column", "label"),
    [
        (methods.Graded, "5 4 3 2 1", "Excellent"),
        (methods.Nine, "9 8 7 6 5 4 3 2 1", "Fair"),
        (methods.Eleven, "10 9 8 7 6 5 4 3 2 1 0", "Severely annoying everywhere"),
        (methods.Compared, "+3 +2 +1 0 −1 −2 −3", "About the same"),
        (methods.Chosen, "1 2", "Which looked better?"),
        (methods.BothGraded, "A 5 4 3 2 1 B 5 4 3 2 1", "Poor"),
    ],
)
def test_each_trial_has_a_box_for_each_grade(qapp, tmp_path, monkeypatch, method, column, label):
    (path,) = print_booklets(study_by(method, tmp_path, monkeypatch), "letter", groups=[2]).booklets
    pages = page_texts(path)
    session = " ".join(page for page in pages if "subject 7, session 2" in page)
    assert re.findall(rf"(\d+) {re.escape(column)}", session) == [str(number) for number in range(1, 18)]
    assert label in session and "100 mm" not in session and "tick one box" in pages[0]
    ink = page_ink(path, 3, 2)
    assert ink.sum() == ink[20:-20, 20:-20].sum()


@pytest.mark.parametrize("language", languages())
def test_one_question_is_printed_in_each_language_without_a_letter(qapp, tmp_path, monkeypatch, language):
    study = study_by(methods.Line, tmp_path, monkeypatch, f'language = "{language}"')
    pages = page_texts(*print_booklets(study, groups=[2]).booklets)
    assert languages()[language].question(study.method.scale)[-3:] in pages[2] and "100 mm" in pages[2]
    assert not re.search(r"\b[AB]\b", pages[0] + pages[2])


def test_the_form_of_one_question_is_kept_once_begun_and_can_be_entered(qapp, tmp_path, monkeypatch):
    study = study_by(methods.Graded, tmp_path, monkeypatch)
    form = print_booklets(study, groups=[2]).form
    assert form.read_text().startswith(HEADER + "1,0,1,\n")
    form.write_text(form.read_text().replace("\n7,2,1,\n", "\n7,2,1,4\n"))
    assert print_booklets(study, groups=[2]).form == form
    assert str(enter_file(study, form)) == "Stored 1 new mark, 16 missing."


@pytest.mark.parametrize(
    ("method", "typed", "source_first", "source_second"),
    [
        (methods.Graded, "4", 4, 4),
        (methods.Nine, "8.0", 8, 8),
        (methods.Eleven, "0", 0, 0),
        (methods.Eleven, "10", 10, 10),
        (methods.Line, "25", 2, 2),
        (methods.Compared, "-2", -2, 2),
        (methods.Compared, "−3", -3, 3),
        (methods.Compared, "+1", 1, -1),
        (methods.Chosen, "1", 1, 0),
        (methods.Chosen, "2", 0, 1),
        (methods.ComparedOnLine, "75", 1.5, -1.5),
    ],
)
def test_a_mark_is_stored_as_its_score_and_shown_again_as_typed(
    tmp_path, monkeypatch, method, typed, source_first, source_second
):
    study = study_by(method, tmp_path, monkeypatch)
    trials, against = trials_of(study, 2), REFERENCE if method.measure == "comparison" else None
    text = HEADER + "".join(f"7,2,{trial.number},{typed}\n" for trial in trials)
    assert enter(study, text).new == 17
    assert {trial.order for trial in trials} == ({"SP", "PS"} if against else {""})
    assert stored(study) == [
        (trial.hrc, against, source_second if trial.order == "PS" else source_first) for trial in trials
    ]
    assert str(enter(study, text)) == "Stored 0 new marks, 17 already there."
    typing = Typing(next(sheet for sheet in read_sheets(study) if sheet.stored), study.method)
    assert {float(typing.stored(cell)) for cell in range(17)} == {float(typed.replace("−", "-"))}


def test_correcting_one_of_two_grades_keeps_the_other_and_low_grades_are_no_centimetres(
    tmp_path, monkeypatch
):
    study = study_by(methods.BothGraded, tmp_path, monkeypatch)
    header = "subject,session,trial,A,B\n"
    assert not enter(study, header + "".join(f"7,2,{number},4,2\n" for number in range(1, 18))).warnings
    assert enter(study, header + "7,2,6,,3\n").corrected == 1
    assert [score for *_, score in stored(study)[-2:]] == [4, 3]


@pytest.mark.parametrize(
    "text",
    [
        "subject,session,trial,vote\n7,2,1,5\n,,2,1\n",
        "subject,session,trial,A\n7,2,1,5\n7,2,2,1\n",
        "subject,session,trial,scale,grade\n7,2,1,A,5\n7,2,2,a,1\n",
        "subject,session,1,2\n7,2,5,1\n",
        "subject,session,Trial 2,Trial 1,notes\n7,2,1,5,tired\n",
    ],
)
def test_the_layouts_of_one_question_agree(tmp_path, monkeypatch, text):
    study = study_by(methods.Graded, tmp_path, monkeypatch)
    enter(study, text)
    assert [score for *_, score in stored(study)] == [5, 1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            HEADER + "7,2,1,4\n7,2,2,6\n",
            "line 3, column D: '6' is off the scale, whose grades are 1, 2, 3, 4, 5",
        ),
        (HEADER + "7,2,1,0\n", "line 2, column D: '0' is off the scale"),
        (HEADER + "7,2,1,3.5\n", "line 2, column D: '3.5' is off the scale"),
        (HEADER + "7,2,1,3 mm\n", "line 2, column D: '3 mm' is off the scale"),
        (HEADER + "7,2,1,3\n7,2,1,4\n", "line 3: subject 7, session 2, trial 1 has another mark"),
        ("subject,session,trial,A,B\n7,2,1,4,5\n", "Head the columns subject, session, trial, mark"),
        ("subject,session,trial,A,mark\n7,2,1,4,5\n", "Head the columns"),
        ("subject,session,1A,1B\n7,2,4,5\n", "Head the columns"),
        ("subject,session,trial,scale,mark\n7,2,1,B,5\n", "line 2, column D: 'B' is not a question's letter"),
    ],
)
def test_a_mark_that_the_booklet_cannot_hold_is_refused_with_its_place(tmp_path, monkeypatch, text, cause):
    study = study_by(methods.Graded, tmp_path, monkeypatch)
    with pytest.raises(MidgreyError, match=cause):
        enter(study, text)
    assert not stored(study)


def test_a_choice_is_typed_as_its_key_on_screen_and_never_as_zero(tmp_path, monkeypatch):
    study = study_by(methods.Chosen, tmp_path, monkeypatch)
    with pytest.raises(MidgreyError, match="'0' is off the scale, whose grades are 1, 2"):
        enter(study, HEADER + "7,2,1,2\n7,2,2,0\n")
    assert not stored(study)


def test_a_method_without_paper_says_so_whatever_the_file(tmp_path, monkeypatch):
    study = study_by(methods.ScreenOnly, tmp_path, monkeypatch)
    for attempt in (lambda: print_booklets(study), lambda: enter(study, "nonsense")):
        with pytest.raises(
            MidgreyError, match=r"Graded cannot be voted on paper\. Let each viewer vote on screen"
        ):
            attempt()
