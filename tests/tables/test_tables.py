import contextlib
import csv
import io
import zipfile
from datetime import date, datetime

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from midgrey import limits
from midgrey.errors import MidgreyError
from midgrey.tables import values
from midgrey.tables.grids import parse_grid, read_grid
from midgrey.tables.reading import read_table, table_of

COLUMNS = {"subject": ("viewer", "id"), "source": (), "score": ("vote",)}
ROWS = [["1", "Müller café", "42.5"], ["2", "tree", ""], ["3", "tree", "-0.25"]]


def parse_table(text, columns, required=()):
    return table_of(parse_grid(text), columns, required)


def dates(table):
    day_first = values.day_comes_first(table.texts("day"))
    return table.parsed("day", lambda text: values.calendar_date(text, day_first))


def read(path):
    table = read_table(path, COLUMNS, COLUMNS)
    scores = [None if np.isnan(score) else score for score in table.numbers("score")]
    return list(zip(table.texts("subject"), table.texts("source"), scores, strict=True))


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@settings(max_examples=300)
@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]),
    delimiter=st.sampled_from([",", ";", "\t", "|", "aligned"]),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    decimal=st.sampled_from(".,"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    title=st.sampled_from(["", "Votes", "Votes, lab 5; Monday", "# made by hand\nscore sheet"]),
    headings=st.sampled_from([("subject", "source", "score"), ("Viewer", " SOURCE", "Vote (0-100)")]),
    missing=st.sampled_from(["", "NaN", "n/a", "#N/A", "-"]),
    order=st.permutations(range(3)),
    gaps=st.booleans(),
)
def test_however_it_was_saved_a_table_reads_the_same(
    tmp_path, encoding, delimiter, end, decimal, quoting, title, headings, missing, order, gaps
):
    rows = [headings, *([a, b, c.replace(".", decimal) or missing] for a, b, c in ROWS)]
    rows = [[row[column] for column in order] for row in rows]
    if gaps:
        rows = [rows[0], rows[1], ["", "", ""], [], *rows[2:], []]
    if delimiter == "aligned":
        text = "\n".join("".join(cell.strip().ljust(15) for cell in row).rstrip() for row in rows)
    else:
        written = io.StringIO()
        csv.writer(written, delimiter=delimiter, quoting=quoting, lineterminator="\n").writerows(rows)
        text = written.getvalue()
    path = tmp_path / "votes.txt"
    path.write_bytes((f"{title}\n{text}" if title else text).replace("\n", end).encode(encoding))
    assert read(path) == [("1", "Müller café", 42.5), ("2", "tree", None), ("3", "tree", -0.25)]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp932", ["花火", "男", "サッカー"]),
        ("cp1251", ["Футбол", "Осенние листья", "Парусник"]),
        ("cp1252", ["Größe", "l’été", "naïve – café"]),
    ],
)
def test_code_pages_are_told_apart_and_the_guess_is_owned_up_to(tmp_path, encoding, names):
    (tmp_path / "t.csv").write_bytes("".join(f"1,{name}\n" for name in names).encode(encoding))
    grid = read_grid(tmp_path / "t.csv")
    assert (grid.texts(1), grid.guessed_encoding) == (names, encoding)


def test_a_workbooks_table_is_found_on_any_sheet_and_anywhere_on_it(tmp_path):
    rows = [[], [None, "Votes"], [None, "id", "source", "score"], [None, 1.0, "tree", 0.1 + 0.2]]
    path = workbook(tmp_path / "renamed.dat", notes=[["read me"]], votes=[*rows, [None, 2, " car ", None]])
    assert read(path) == [("1", "tree", 0.3), ("2", "car", None)]
    path = workbook(path, notes=[["read me"]], votes=[*rows, [None, 2, "car", "#DIV/0!"]])
    with pytest.raises(MidgreyError, match="sheet votes, row 5, column D: '#DIV/0!' is not a number"):
        read(path)


def test_a_formula_that_was_never_worked_out_is_not_taken_as_missing(tmp_path):
    with pytest.raises(MidgreyError, match="formula in C2 has no value"):
        read(workbook(tmp_path / "t.xlsx", votes=[list(COLUMNS), [1, "tree", "=40+2"]]))


def test_dates_come_from_a_workbook_and_one_plain_date_settles_its_column(tmp_path):
    path = workbook(tmp_path / "t.xlsx", a=[["id", "day"], [1, datetime(2026, 3, 4)]])
    assert dates(read_table(path, {"day": ()})) == [date(2026, 3, 4)]
    assert dates(parse_table("day\n03/04/2026\n03/31/2026", {"day": ()}))[0] == date(2026, 3, 4)
    with pytest.raises(MidgreyError, match=r"line 2, column A: .* could be 3 April or 4 March"):
        dates(parse_table("day\n03/04/2026\n05/05/2026", {"day": ()}))


def test_lines_are_counted_through_titles_gaps_and_cells_of_several_lines():
    table = parse_table('Title\n\nid,source,score\n1,"a\nb",3\n\n# aside\nid,source,score\n2,c,x\n', COLUMNS)
    assert [(row.line, row.text("source")) for row in table] == [(4, "a\nb"), (9, "c")]
    with pytest.raises(MidgreyError, match="Pasted text, line 9, column C: 'x' is not a number"):
        table.numbers("score")


def test_a_grid_keeps_two_header_rows_and_their_empty_cells():
    grid = parse_grid("Subject Number\tS1HRC1\tS1HRC1\n\tsource\tprocess\n111011\t95.1\tNaN\t\n")
    assert grid.rows[1:] == [["", "source", "process"], ["111011", "95.1", "NaN"]]


def test_a_wide_table_needs_no_known_heading_and_keeps_a_row_that_spells_one():
    table = parse_table("Lab 5\n,101,102,103\ntree,1,2,3\nsource,4,5,6\n", COLUMNS)
    assert (table.others, table.body.texts(0)) == ([1, 2, 3], ["tree", "source"])


def test_the_likeliest_heading_wins():
    assert parse_table("id,subject\n9,1", COLUMNS).texts("subject") == ["1"]


@pytest.mark.parametrize(
    ("text", "scores"),
    [
        ("id;score\n1;33,125", [33.125]),
        ("id\tscore\n1\t33,125\n2\t0,912", [33.125, 0.912]),
        ("id score\n1 3,5\n2 4,5", [3.5, 4.5]),
        ("id, score\n1, 3.5\n2, 1e2", [3.5, 100]),
        ("sep=;\nid;score\n1;1.234,5", [1234.5]),
        ('id , score\n"1" , "2.5" ', [2.5]),
        ("id,score,source\n1,2,a;b\n2,3,c;d", [2, 3]),
        ("id\tscore\n1\t2\ta note\n2\t3", [2, 3]),
        ("id score\n--- ---\n1 2", [2]),
    ],
)
def test_numbers_follow_the_rest_of_their_file(text, scores):
    assert list(parse_table(text, COLUMNS, ["score"]).numbers("score")) == scores


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id\tscore\n1\t1,234", "line 2, column B: '1,234' could have three decimals or be in the thousands"),
        ("id;score;x\n1;1.234;2,5", "could have three decimals"),
        ("id,score\n1,3,5\n2,4", "line 2: there are 3 cells under 2 headings"),
        ("id\tscore\n1\t101\t55\n2\t102\t60", "line 2: there are 3 cells under 2 headings"),
        ("id source score\n1 tree 5\n22 6", "line 3: there are fewer than 3 cells"),
        ('id,score\n"1,5\n2,6\n"3,7', "line 2: a quotation mark opens a cell"),
        ("id,score,Score\n1,2,3", "line 1, column C: a second column is headed score"),
        ("id,scroe\n1,2", "line 1: no column is headed score; this row has 'id', 'scroe'"),
        ("id,score\n1,inf", "not a number"),
        ("id,score\n1,1_0", "not a number"),
        (" \n,,\n", "nothing in it"),
    ],
)
def test_what_could_be_misread_is_refused_with_its_place(text, cause):
    with pytest.raises(MidgreyError, match=cause):
        parse_table(text, COLUMNS, ["score"]).numbers("score")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\xd0\xcf\x11\xe0\xa1", "damaged, or has a password"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\r", "not a table"),
        (b"", "nothing in it"),
        (None, "no such file"),
    ],
)
def test_a_file_that_is_no_table_is_named(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "t.csv").write_bytes(content)
    with pytest.raises(MidgreyError, match=rf"t\.csv: .*{cause}"):
        read_grid(tmp_path / "t.csv")


def test_the_limits_hold_for_bytes_cells_padding_and_packed_workbooks(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "TABLE_BYTES", 100_000)
    monkeypatch.setattr(limits, "TABLE_CELLS", 1000)
    (tmp_path / "big.csv").write_bytes(b"1" * 100_001)
    with zipfile.ZipFile(tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr("sheet.xml", " " * 200_000)
    (tmp_path / "cells.csv").write_text("1,2\n" * 501)
    (tmp_path / "words.txt").write_text("1 2\n" * 501)
    (tmp_path / "ragged.csv").write_text("1," * 100 + "\n1,2" * 100)
    workbook(tmp_path / "cells.xlsx", a=[[1] * 100] * 11)
    for path in tmp_path.iterdir():
        with pytest.raises(MidgreyError, match="over the limit"):
            read_grid(path)


PIECES = [
    *",;\t| \"'\r\n#-=.()\0é",
    "  ",
    "id",
    "score",
    "1",
    "234",
    "NaN",
    "sep=",
    "\ufeff",
    "\u3000",
    "\x1c",
]


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES), max_size=30).map("".join).map(str.encode) | st.binary(max_size=60))
def test_any_bytes_give_a_table_or_a_clear_error(tmp_path, content):
    (tmp_path / "t.csv").write_bytes(content)
    for required in ((), ["score"]):
        with contextlib.suppress(MidgreyError):
            table = read_table(tmp_path / "t.csv", COLUMNS, required)
            assert len(table.numbers("score")) == len(table.body.lines) == len(table)
            assert all(len(row) == len(table.headings) for row in table.body.rows)
