from midgrey.console.kit.screens import NameCard
from midgrey.room.settings import default_room_path, load_room, save_room
from support.console import quick_study


def test_a_choice_is_saved_at_once_and_a_bad_one_is_not(open_console, tmp_path):
    console = open_console(quick_study(tmp_path).folder)
    page = console.open("room")
    console.pick("Picture", "SDI card 1")
    console.pick("Pixels", "v210")
    console.pick("Interlaced clips", "Woven")
    console.click("Photodiode patch")
    console.type("Paper seats", "2, 3")
    console.type("Latency, ms", "-5")
    room = load_room()
    wanted = {"output": "sdi:1", "sdi_pixels": "v210", "interlaced": "woven", "photodiode": True}
    assert (room.display.model_dump(exclude_defaults=True), room.paper) == (wanted, (2, 3))
    assert "-5" in page.form.fields["display.latency_ms"].note.text()
    assert "Latency" in page.unsaved()


def test_a_screen_is_identified_on_itself(open_console, tmp_path):
    console = open_console(quick_study(tmp_path).folder)
    page = console.open("room")
    console.find("Identify screen 0").click()
    card = page.findChild(NameCard)
    assert card.isVisible()
    assert (card.geometry().center() - page.screen().geometry().center()).manhattanLength() < 3
    assert "Screen 0\nPicture" in console.text()


def test_an_unplugged_screen_blocks_the_run_until_another_is_chosen(open_console, tmp_path):
    save_room({"display.output": "screen:3"})
    console = open_console(quick_study(tmp_path).folder)
    assert console.window.workspace.page.key == "room"
    assert "Screen 3 is not connected" in console.text()
    assert console.study_model.steps["run"].needs == "room"
    console.pick("Picture", "Screen 0")
    assert console.study_model.steps["run"].state == "ready"


def test_a_damaged_room_file_is_explained_and_left_alone(open_console, tmp_path):
    save_room({})
    default_room_path().write_text("[display]\nlatncy_ms = 3\n")
    console = open_console(quick_study(tmp_path).folder)
    assert "Did you mean latency_ms?" in console.text()
    assert not console.find("Scaling").isEnabled()
