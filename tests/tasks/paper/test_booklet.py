import re
import unicodedata

import numpy as np
import pytest

from midgrey.errors import MidgreyError
from midgrey.record import write
from midgrey.record.file import writing
from midgrey.study.languages import languages
from midgrey.study.viewers import Viewer
from midgrey.tasks.paper.booklet import print_booklets
from support.booklets import paper_study
from support.commands import midgrey
from support.pdfs import page_ink, page_texts
from support.studies import read_csv

DOTS = 10


def runs_of(line):
    """The start and end of each stretch of True."""
    return np.flatnonzero(np.diff(line, prepend=False, append=False)).reshape(-1, 2)


def scales_on(ink):
    """For each long upright line, the heights in millimetres of the ticks that cross it."""
    for left, right in runs_of(ink.sum(axis=0) > 90 * DOTS):
        for top, bottom in runs_of(ink[:, (left + right) // 2]):
            if bottom - top > 50 * DOTS:
                yield runs_of(ink[top - 3 : bottom + 3, right + DOTS // 2]).mean(axis=1) / DOTS


@pytest.mark.parametrize(("paper", "size"), [("a4", (297, 210)), ("letter", (279.4, 215.9))])
def test_every_scale_measures_100_mm_in_five_equal_parts(qapp, tmp_path, paper, size):
    printed = print_booklets(paper_study(tmp_path), paper, groups=[3])
    ink = page_ink(printed.booklets[0], 3, DOTS)
    assert np.array(ink.shape) / DOTS == pytest.approx(size, abs=0.3)
    scales = list(scales_on(ink))
    assert len(scales) == 2 * 17
    for ticks in scales:
        assert ticks - ticks[0] == pytest.approx([0, 20, 40, 60, 80, 100], abs=0.11)
    margin = 10 * DOTS
    assert ink.sum() == ink[margin:-margin, margin:-margin].sum()


def test_each_viewer_has_a_booklet_in_their_own_order_that_gives_nothing_away(qapp, tmp_path):
    printed = print_booklets(paper_study(tmp_path, top="tape = 4"))
    assert [path.name for path in printed.booklets] == [
        "501011.pdf",
        "501022.pdf",
        "502071.pdf",
        "503133.pdf",
    ]
    pages = page_texts(printed.booklets[2])
    assert "Example" in pages[0] and "Practice" in pages[1]
    assert [re.search(r"subject 7, session (\d)", page)[1] for page in pages[1:]] == ["0", "2", "3", "1"]
    for filled in ("Part 1 of 3", "502071", "2 / 1", "41 / M", "4: 2-3-1", "Excellent", "Citizenship"):
        assert filled in pages[2]
    assert re.findall(r"(\d+) A B", pages[2]) == [str(number) for number in range(1, 18)]
    assert not re.search(r"scene\d|codec|practice\d|stabili|source|processed|HRC|SP|PS", " ".join(pages))


def test_a_long_session_goes_on_over_pages(qapp, tmp_path):
    printed = print_booklets(paper_study(tmp_path, sources=10, hrcs=9), groups=[1], together=True)
    pages = page_texts(*printed.booklets)
    assert len(pages) == 2 * (1 + 1 + 3 * 2)
    assert re.findall(r"(\d+) A B", pages[2] + pages[3]) == [str(number) for number in range(1, 36)]


def test_the_command_prints_japanese_with_no_screen(tmp_path):
    paper_study(tmp_path / "評価 é", top='language = "ja"')
    midgrey("booklet", tmp_path / "評価 é", "--group", 2, "--paper", "Letter")
    text = page_texts(tmp_path / "評価 é/booklets/502071.pdf")[2]
    page = unicodedata.normalize("NFKC", text).replace(" ", "")  # a kanji and its radical share a glyph
    assert "非常に良い良い普通悪い非常に悪い" in page and "評価者番号" in page


@pytest.mark.parametrize("language", sorted(set(languages()) - {"en", "ja"}))
def test_each_language_has_its_adjectives_and_header(qapp, tmp_path, language):
    printed = print_booklets(paper_study(tmp_path, top=f'language = "{language}"'), groups=[3])
    page = page_texts(*printed.booklets)[1]
    assert " ".join(languages()[language].adjectives) in page and "Citizenship" not in page


def test_a_labs_own_instructions_are_printed_whole_and_as_text(qapp, tmp_path):
    lines = [f"<b>Line {number}</b>" for number in range(90)]
    (tmp_path / "words.txt").write_text("\n".join(lines))
    printed = print_booklets(paper_study(tmp_path, top='instructions = "words.txt"'), groups=[3])
    assert re.findall(r"<b>.*?</b>", " ".join(page_texts(*printed.booklets))) == lines


def test_letters_that_no_font_has_are_refused_rather_than_printed_as_boxes(qapp, tmp_path):
    (tmp_path / "words.txt").write_text("\U00030edd\U0002ebe0\U00016b40\U00018b00", encoding="utf-8")
    with pytest.raises(MidgreyError, match="no font on this computer"):
        print_booklets(paper_study(tmp_path, top='instructions = "words.txt"'))


def test_printing_again_spares_the_marks_typed_so_far(qapp, tmp_path):
    study = paper_study(tmp_path)
    form = print_booklets(study, groups=[3]).form
    assert form.read_text().splitlines()[:2] == ["subject,session,trial,A,B", "1,0,1,,"]
    form.write_bytes(b"subject,session,trial,A,B\n")
    assert "13,3,17,," in print_booklets(study, groups=[3]).form.read_text()
    typed = form.read_text().replace("1,0,1,,", "1,0,1,40,60", 1).replace("\n13,", "\n503133,")
    form.write_text(typed)
    assert print_booklets(study, groups=[3]).form == form and form.read_text() == typed


def test_a_viewer_enrolled_after_typing_began_gets_a_further_form(qapp, tmp_path):
    study = paper_study(tmp_path)
    first = print_booklets(study, groups=[3]).form
    typed = first.read_text().replace("1,0,1,,", "1,0,1,40,60", 1).replace(",", ";")
    first.write_text(typed)
    with writing(study.folder) as record:
        write.add_viewer(record, Viewer(14, 3, 1))
    second = print_booklets(study, groups=[3]).form
    assert second.name == "marks_2.csv" and first.read_text() == typed
    assert [row["subject"] for row in read_csv(second)] == ["14"] * (4 + 3 * 17)


@pytest.mark.parametrize(
    ("settings", "groups", "cause"),
    [
        ({"viewers": ()}, (), "midgrey enroll"),
        ({"top": 'method = "sscqe"'}, (), "cannot be voted on paper"),
        ({}, [9], "nobody is enrolled in group 9"),
    ],
)
def test_what_cannot_be_printed_says_why(qapp, tmp_path, settings, groups, cause):
    with pytest.raises(MidgreyError, match=cause):
        print_booklets(paper_study(tmp_path, **settings), groups=groups)
