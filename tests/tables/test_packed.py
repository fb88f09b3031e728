"""A long table reads the same whether its rows are packed or are lists."""

import numpy as np
import pytest

from midgrey.errors import MidgreyError
from midgrey.exchange.vote_files.account import Account
from midgrey.exchange.vote_files.reading import read_vote_file
from midgrey.tables import packed
from midgrey.tables.grids import parse_grid

LINES = ["subject,source,hrc,score"] + [
    f"{subject:03},scène{source},{hrc},{'' if subject == source else subject % 5 + 1}"
    for subject in range(1, 40)
    for source in range(20)
    for hrc in ("NA", "ref")
]


def with_line(line):
    return "\n".join([*LINES[:1200], line, *LINES[1200:]]) + "\n"


@pytest.mark.parametrize(
    ("text", "is_packed"),
    [
        ("\n".join(LINES), True),
        ("\r\n".join(LINES) + "\r\n", True),
        (with_line("#,\\,nan,1e3"), True),
        (with_line(",,,"), False),
        (with_line(""), False),
        (with_line("1,2,3,4,5\n1,2,3"), False),
        (with_line("1,2,3\n1,2,3,4,5"), False),
        (with_line('1,"a,b",3,4'), False),
        (with_line("1, a,3,4"), False),
    ],
    ids=range(9),
)
def test_the_grid_is_the_same(monkeypatch, text, is_packed):
    plain = parse_grid(text)
    monkeypatch.setattr(packed, "FEWEST_LINES", 10)
    grid = parse_grid(text)
    assert isinstance(grid.rows, packed.PackedRows) == is_packed
    assert (list(grid.rows), list(grid.lines)) == (plain.rows, plain.lines)
    assert grid.parsed(1, str.upper) == plain.parsed(1, str.upper)
    np.testing.assert_array_equal(grid.below(0).numbers(3), plain.below(0).numbers(3))


def test_a_slip_is_placed_at_its_cell(monkeypatch, tmp_path):
    monkeypatch.setattr(packed, "FEWEST_LINES", 10)
    (tmp_path / "votes.csv").write_text(with_line("77,a,b,4x"), encoding="utf-8")
    with pytest.raises(MidgreyError, match="line 1201, column D"):
        read_vote_file(tmp_path / "votes.csv", Account())
