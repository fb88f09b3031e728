import csv
from datetime import date

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from midgrey.tables import workbooks
from midgrey.tables.grids import read_grid
from midgrey.tables.writing import write_csv, write_rows, write_workbook

NAMES = [
    "=1+1",
    "+A1",
    "-2+3",
    "@SUM(A1)",
    "'=x",
    "#N/A",
    "a,b;c",
    'say "a"',
    "a\tb\nc",
    "<b>&é花",
    "_x0041_",
]
VALUES = [-2.5, np.float32(0.5), np.int64(-3), True, np.bool_(False), None, np.nan, pd.NA, date(2026, 3, 4)]


def test_in_csv_no_text_begins_a_formula_or_shifts_a_column(tmp_path):
    write_csv(tmp_path / "t.csv", ["=name", "n"], [(name, -1) for name in NAMES])
    with (tmp_path / "t.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.reader(file))
    assert [row[1:] for row in rows[1:]] == [["-1"]] * len(NAMES)
    assert not any(row[0].startswith(("=", "+", "-", "@")) for row in rows)
    assert read_grid(tmp_path / "t.csv").texts(0) == ["=name", *NAMES]


def test_in_csv_numbers_stay_numbers_and_missing_is_empty(tmp_path):
    write_csv(tmp_path / "t.csv", ["a"], [VALUES])
    assert (tmp_path / "t.csv").read_text() == "a\n-2.5,0.5,-3,true,false,,,,2026-03-04\n"
    write_csv(tmp_path / "t.csv", ["a"], [[-1e-9, np.float64(2 / 3), 7]], decimals=4)
    assert (tmp_path / "t.csv").read_text() == "a\n0.0000,0.6667,7\n"


def test_in_a_workbook_text_is_text_and_numbers_are_numbers(tmp_path):
    write_workbook(tmp_path / "t.xlsx", {"names": [NAMES], "values": [["a"], [*VALUES, np.inf, "a\0b"]]})
    book = openpyxl.load_workbook(tmp_path / "t.xlsx")
    assert [(cell.value, cell.data_type) for cell in book["names"][1]] == [(name, "s") for name in NAMES]
    expected = [-2.5, 0.5, -3, True, False, None, None, None, "2026-03-04", "inf", "a\ufffdb"]
    assert [cell.value for cell in book["values"][2]] == expected
    assert book["values"]["A1"].font.bold and book["values"].freeze_panes == "A2"


def test_sheets_get_titles_and_lengths_that_excel_accepts(tmp_path, monkeypatch):
    monkeypatch.setattr(workbooks, "SHEET_ROWS", 3)
    write_workbook(tmp_path / "t.xlsx", {"a/b": [["n"], [1], [2], [3]], "A:B": [], "<&" * 20: [[1]]})
    book = openpyxl.load_workbook(tmp_path / "t.xlsx")
    assert book.sheetnames == ["a_b", "a_b (2)", "A_B (3)", "<&" * 15 + "<"]
    assert [list(sheet.values) for sheet in book.worksheets[:2]] == [[("n",), (1,), (2,)], [("n",), (3,)]]


@pytest.mark.parametrize("name", ["t.csv", "t.xlsx"])
def test_a_write_that_fails_leaves_the_old_file_and_nothing_else(tmp_path, name):
    def rows():
        yield [1]
        raise KeyboardInterrupt

    (tmp_path / name).write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_rows(tmp_path / name, ["a"], rows())
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@settings(max_examples=150)
@given(
    st.lists(st.text("=+-@'\",;|\t\n #a1é花<&_x", max_size=8).map(str.strip), min_size=1, max_size=5),
    st.sampled_from(["t.csv", "t.xlsx"]),
)
def test_any_names_read_back_the_same(tmp_path, names, file):
    write_rows(tmp_path / file, ["name", "score"], [(name, -1.5) for name in names])
    assert read_grid(tmp_path / file).rows[1:] == [[name, "-1.5"] for name in names]
