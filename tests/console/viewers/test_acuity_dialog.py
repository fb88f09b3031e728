from functools import partial

import pytest

from support.console import quick_study
from support.rings import press, read_rings


@pytest.mark.realtime  # the viewer must see the blank between two rings
def test_the_button_tests_the_selected_viewer_and_the_table_shows_it(
    open_console, screen, tmp_path, monkeypatch
):
    quick_study(tmp_path, seats=2)
    monkeypatch.setenv("DISPLAY", screen.env["DISPLAY"])
    console = open_console(tmp_path)
    page = console.open("viewers")
    console.click_cell(page.table, 1, 0)
    console.click("Test acuity…")
    console.click("Start the test")
    assert "Measure the distance" in console.dialog.notice.text()
    console.find("Screen's width").setValue(37.2)
    console.find("Distance from the eyes").setValue(100)
    console.click("Start the test")
    console.wait(lambda: "at 200 cm or more" in console.dialog.notice.text())
    console.find("Distance from the eyes").setValue(400)
    console.click("Start the test")
    read_rings(screen, partial(press, screen), least_gap=14)
    console.wait(lambda: page.rows.rows[1][5] == "0.251")
    assert "Subject 2 has an acuity of 0.25" in console.dialog.notice.text()
    console.click("Close")
