import numpy as np
import pytest

from midgrey.study.folder import load_study
from midgrey.tasks.material.measuring import align_pairs
from support.impairments import material_study


@pytest.fixture
def study(tmp_path):
    pairs = 'pairs = [["bikes", "coded"], ["car", "late"], ["ride", "coded"]]\n'
    return material_study(tmp_path / "study", pairs, 12)


def contrast(image):
    return np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1)[8:-8, 8:-8].std()


def test_sources_are_measured_plotted_and_ranked(open_console, study):
    console = open_console(study)
    panel = console.open("material", "Statistics")
    console.click("Measure the sources")
    assert [row[:3] for row in panel.table.rows] == [("ride", 3, 1), ("car", 2, 2), ("bikes", 1, 3)]
    assert {dot.name: f"{dot.place[0]:.1f}" for dot in panel.scatter.dots} == {
        r[0]: r[4] for r in panel.table.rows
    }
    assert (study / "material" / "register.csv").exists()

    panel.table.selectRow(1)
    panel.quantity.setCurrentText("TI")
    assert f"{max(value for _, value in panel.trace.line):.1f}" == panel.table.rows[1][5]
    for index in range(panel.quantity.count()):
        panel.quantity.setCurrentIndex(index)
        panel.trace.repaint()
        assert len(panel.trace.line) >= 11

    console.click("Take the proposed ranking")
    assert load_study(study).settings.material.sources == ("ride", "car", "bikes")
    assert not console.find("Take the proposed ranking").isEnabled()


def test_pairs_are_judged_and_their_difference_shown(open_console, study, tmp_path):
    (study / "clips" / "ride_coded.y4m").write_bytes(b"")
    console = open_console(study)
    panel = console.open("material", "Alignment")
    console.click("Align all pairs")
    assert [console.study_model.marks[pair].text for pair in sorted(console.study_model.marks)] == [
        "Aligned",
        "Misaligned",
        "Cannot align",
    ]

    console.study_model.select_pair(("car", "late"))
    console.settle()
    assert list(map(str, panel.checks.rows[0])) == ["Delay (frames)", "3", "2", "fail"]
    assert contrast(panel.picture.image) > 20
    console.click("After normalization")
    assert contrast(panel.picture.image) == 0

    console.study_model.select_pair(("ride", "coded"))
    console.settle()
    assert "the file is empty" in panel.remarks.text()
    assert panel.picture.image.isNull()

    (tmp_path / "out").mkdir()
    console.click("Write normalized clips…")
    console.choose(tmp_path / "out")
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["bikes_coded.y4m", "car_late.y4m"]


def test_the_matrix_shows_kept_verdicts_at_once(open_console, study):
    align_pairs(load_study(study))
    console = open_console(study)
    console.open("material", "Matrix")
    assert console.study_model.marks["car", "late"].tip.startswith("Delay (frames): 3, limit 2")
