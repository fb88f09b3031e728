"""The .dat files as the test plans draw them."""

import pytest

from midgrey import api
from midgrey.tasks.results.export import export_study
from support.commands import midgrey
from support.studies import make_study, read_dat, simulate


def both_layouts(folder, preset, **options):
    study = simulate(make_study(folder / "study", preset, seats=2, **options))
    midgrey("export", study.folder, "--layout", "test-plan", "--out", folder / "drawn")
    return export_study(study).folder, folder / "drawn"


def assert_same_votes(plain, drawn):
    one, other = (api.read_votes(each) for each in (plain, drawn))
    assert len(one) > 10
    assert one.equals(other)


@pytest.mark.parametrize(
    ("preset", "title"), [("vqeg-phase1", "SORTED SOURCE"), ("vqeg-draft", "SORTED DATA POINTS")]
)
def test_dscqs_has_its_titles_and_each_label_once(tmp_path, preset, title):
    plain, drawn = both_layouts(tmp_path, preset)
    heading, labels, *rest = read_dat(drawn / "raw.dat")
    assert heading == ["Subject Number", "RAW DATA", *[""] * 11]
    assert (labels[::2], labels[1::2]) == ([""] * 7, read_dat(plain / "raw.dat")[0][1::2])
    assert rest == read_dat(plain / "raw.dat")[1:]
    assert read_dat(drawn / "sorted_source.dat") == [
        [title, *[""] * 9],
        *read_dat(plain / "sorted_source.dat"),
    ]
    for name in ("raw.dat", "sorted_source.dat", "sorted_difference.dat"):
        assert_same_votes(plain / name, drawn / name)


@pytest.mark.parametrize("frames", [6, 8])
def test_a_tape_has_the_plans_cells_and_a_row_at_zero(tmp_path, frames):
    plain, drawn = both_layouts(tmp_path, "ntia-hdtv", frames=frames, rate="4")
    rows = read_dat(drawn / "raw_tape01.dat")
    assert rows[1] == ["Vote type: SSCQE"]
    assert [cell.partition(":")[0] for cell in rows[7]] == [
        "Presentation",
        "1",
        "Test condition",
        "Program segment",
    ]
    assert rows[8] == ["Time Code", "Subject Number 1's opinion", "Subject Number 2's opinion"]
    assert [row[0] for row in rows[9:11]] == ["00:00:00:00", "00:00:00:02"]
    assert_same_votes(plain / "raw_tape01.dat", drawn / "raw_tape01.dat")
