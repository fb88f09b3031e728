from datetime import date

import pytest

from midgrey.errors import MidgreyError
from midgrey.exchange.viewer_files import parse_viewers, read_viewers
from midgrey.study.viewers import Viewer

TWO = [Viewer(1, 1, 2, 25, 2), Viewer(2, 1, 3)]


def screened(heading, text):
    (viewer,) = parse_viewers(f"subject\tgroup\tseat\t{heading}\n1\t1\t1\t{text}")
    return viewer


def test_a_file_gives_its_viewers_and_not_their_names(tmp_path):
    text = "Panel A\nName;Seat No.;Sex;Subject Number;Age (years);Group\nZoë;2;female;1;25;1\nBo;3;;2;;1\n"
    (tmp_path / "v.csv").write_bytes(text.encode("cp1252"))
    assert read_viewers(tmp_path / "v.csv") == TWO


@pytest.mark.parametrize(
    "text",
    [
        "1\t1\t2\t25\tf\n2\t1\t3\t\t\n",
        "1\tZoë Roe\t1\t2\t25\t2\r\n2\tBo\t1\t3\r\n",
        "1, 1, 2, 25, F\n2, 1, 3",
        "viewer\tgroup\tseat\tage\tgender\n1\t1\t2\t25\tw\n2\t1\t3\tn/a\t0",
        "Panel\t2026\nviewer\tgroup\tseat\tage\tgender\n1\t1\t2\t25\tw\n2\t1\t3",
    ],
)
def test_pasted_rows_need_no_headings(text):
    assert parse_viewers(text) == TWO


@pytest.mark.parametrize(
    ("heading", "text", "field", "value"),
    [
        ("acuity", "20/40", "acuity", 0.5),
        ("Snellen", "6/7,5", "acuity", 0.8),
        ("visual acuity", "20/20-1", "acuity", 1.0),
        ("visus", "1,25", "acuity", 1.25),
        ("acuity", "fail", "acuity", False),
        ("Acuity (logMAR)", "0.3", "acuity", 0.501),
        ("Ishihara", "normal", "colour_vision", True),
        ("Color blind?", "yes", "colour_vision", False),
        ("contrast", "fail", "contrast", False),
        ("language", "yes", "language", True),
        ("expert", "yes", "expert", True),
        ("expert", "pass", "expert", False),
        ("non-expert", "yes", "expert", False),
        ("last test", "4.3.2026", "last_test", date(2026, 3, 4)),
        ("last_test", "never", "last_test", False),
        ("recent test", "yes", "last_test", True),
    ],
)
def test_screening_results_in_a_labs_words(heading, text, field, value):
    found = getattr(screened(heading, text), field)
    assert (found, type(found)) == (value, type(value))


@pytest.mark.parametrize(
    ("heading", "text", "cause"),
    [
        ("acuity", "2026-06-06", "Excel turns 6/6 into a date"),
        ("acuity", "40", "is no visual acuity"),
        ("last test", "03/04/2026", "could be 3 April or 4 March"),
        ("colour visoin", "fail", "If that is colour_vision"),
        ("gender", "q", "line 2, column D: 'q' is not a known gender"),
        ("age", "25\n1\t1\t2", "line 3, column A: subject 1 is listed twice, also on line 2"),
        ("age", "25\n2\t\t2", "line 3, column B: the group is missing"),
    ],
)
def test_a_doubtful_cell_is_named(heading, text, cause):
    with pytest.raises(MidgreyError, match=cause):
        screened(heading, text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1\t2", "without headings"),
        ("subject,group,seat", "lists 0 viewers"),
        ("subject,age\n1,2", "group or seat"),
    ],
)
def test_too_little_is_refused(text, cause):
    with pytest.raises(MidgreyError, match=cause):
        parse_viewers(text)
