from PySide6.QtWidgets import QLineEdit

from midgrey.study.folder import load_study
from midgrey.tasks.study.creating import create_study
from support.console import quick_study
from support.studies import simulate


def shown(console, name):
    return console.find(name, QLineEdit).text()


def test_saving_changes_only_what_was_typed_and_keeps_the_comments(open_console, tmp_path):
    path = create_study(tmp_path, "vqeg-phase1")[0].settings_path
    path.write_text(f"# Booked for Tuesday\n{path.read_text()}")
    before, console = path.read_text().splitlines(), open_console(tmp_path)
    page = console.open("study")
    console.type("Gap, s", "2,5")
    console.type("Stabilization trials", "5, 3, 3")
    console.click("Save")
    after = path.read_text().splitlines()
    assert [line for line in after if line not in before] == ["stabilization = [5, 3, 3]", "gap = 2.5"]
    assert [line for line in before if line not in after] == []
    assert not page.unsaved()


def test_the_length_follows_the_form_before_it_is_saved(open_console, tmp_path):
    quick_study(tmp_path, sources=3, hrcs=2, frames=8, rate="1")
    console = open_console(tmp_path)
    page = console.open("study")
    for name, value in {"Sessions": 2, "Gap, s": 2, "Voting time, s": 6}.items():
        console.type(name, value)
    assert [str(length) for _, length in page.lengths.rows] == ["2 min 18 s"] * 2  # 3 × (4 × (2 + 8) + 6) s
    console.type("Voting time, s", 600)
    assert "The test plan allows 30 min" in console.text()
    console.click("Revert")
    assert shown(console, "Sessions") == "1"


def test_a_preset_fills_the_fields_that_were_left_alone(open_console, tmp_path):
    console = open_console(create_study(tmp_path, "vqeg-phase1")[0].folder)
    console.open("study")
    console.type("Viewers needed", 30)
    console.pick("Test plan", "RRNR-TV")
    assert [shown(console, name) for name in ("Sessions", "Viewers needed")] == ["4", "30"]
    console.type("Sessions", 3)
    console.click("Save")
    settings = load_study(tmp_path).settings
    assert (settings.method, settings.design.sessions, settings.viewers.needed) == ("sscqe", 3, 30)
    console.type("Sessions", "")
    console.click("Save")
    assert shown(console, "Sessions") == "4"


def test_a_pause_in_typing_does_not_rewrite_the_field(open_console, tmp_path):
    console = open_console(create_study(tmp_path, "vqeg-phase1")[0].folder)
    console.open("study")
    console.type("Gap, s", "2.")
    assert shown(console, "Gap, s") == "2."


def test_a_bad_value_is_refused_beside_its_field(open_console, tmp_path):
    before, console = quick_study(tmp_path).settings_path.read_text(), open_console(tmp_path)
    page = console.open("study")
    console.click("Show or hide: Picture")
    for key, name, text in (("picture.grey", "Grey", "300"), ("design.sessions", "Sessions", "many")):
        console.type(name, text)
        console.click("Save")
        assert text in page.form.fields[key].note.text()
        assert shown(console, name) == text
        console.click("Revert")
    assert (tmp_path / "study.toml").read_text() == before


def test_a_frozen_plan_refuses_a_change_to_its_design(open_console, tmp_path):
    console = open_console(simulate(quick_study(tmp_path)).folder)
    page = console.open("study")
    console.type("Sessions", 2)
    console.click("Save")
    assert "frozen" in page.form.fields["design.sessions"].note.text()
    assert load_study(tmp_path).settings.design.sessions == 1
    console.open("plan")
    assert not console.find("Shuffle again").isEnabled()


def test_an_edit_from_outside_comes_in_without_losing_what_is_typed(open_console, tmp_path):
    path, console = quick_study(tmp_path).settings_path, open_console(tmp_path)
    console.open("study")
    console.type("Tape", 9)
    path.write_text(f"lab = 8\n{path.read_text()}")
    console.wait(lambda: shown(console, "Lab") == "8")
    assert shown(console, "Tape") == "9"


def test_a_number_of_pairs_is_chosen_by_its_time(open_console, tmp_path):
    timing = {"gap": 1, "vote": 10}
    quick_study(tmp_path, "pc", hrcs=5, frames=10, rate="1", timing=timing, design={"randomizations": 1})
    console = open_console(tmp_path)
    page = console.open("study")
    assert [(str(row[0]), row[-1]) for row in page.offers.rows[1::2]] == [
        ("5", "8 min 15 s"),  # 3 sources × 5 pairs × 33 s
        ("All 10", "16 min 30 s"),
    ]
    console.click_cell(page.offers, 1, 0)
    console.click("Side by side")
    assert page.offers.rows[1][-1] == "5 min 15 s"
    console.click("Save")
    design = load_study(tmp_path).settings.design
    assert (design.comparisons, design.side_by_side) == (5, True)
