from midgrey.study.folder import load_study
from midgrey.tasks.plan.planning import change_settings
from midgrey.tasks.study.creating import create_study
from support.ladders import encode, ladder_folder

SMALL = ("Crowd_Run", "av1_72p_100k")


def test_a_chosen_folder_fills_the_matrix_and_an_edit_of_the_table_is_noticed(open_console, tmp_path):
    folder = create_study(tmp_path / "study", "dscqs")[0].folder
    console = open_console(folder)
    cells = console.open("material").matrix.cells
    console.click("Choose a folder…")
    console.choose(ladder_folder(tmp_path / "encodes"))
    console.wait(lambda: len(cells.pictures) == 6)
    assert [cells.mark(pair) for pair in cells.used] == [None] * 6
    assert "encode.log" in console.text()
    assert "material.conform" not in console.text()
    change_settings(load_study(folder), {"material.hrcs": list(cells.hrcs[1:])})
    with (folder / "clips.csv").open("a") as table:
        table.write(f"Crowd_Run,extra,{encode(tmp_path / 'extra.mp4')}\n")
    console.wait(lambda: "not in the matrix: extra.mp4" in console.text())
    console.click("Take them in")
    console.wait(lambda: ("Crowd_Run", "extra") in cells.pictures)


def test_a_button_fits_a_mismatched_clip_to_its_source(open_console, tmp_path):
    study = create_study(tmp_path / "study", "dscqs", ladder_folder(tmp_path / "encodes"))[0]
    console = open_console(change_settings(study, {"material.conform": ["rate", "length"]}).folder)
    cells = console.open("material").matrix.cells
    assert cells.mark(SMALL).text == "mismatch"
    console.click("Fit to the source")
    console.wait(lambda: cells.inventory and cells.mark(SMALL) is None)
    assert load_study(study.folder).settings.material.conform == ("size", "rate", "length")
