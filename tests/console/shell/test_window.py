import subprocess
import sys
import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QComboBox,
    QHeaderView,
    QLabel,
    QLineEdit,
    QWidget,
)

from midgrey.console.kit import theme
from midgrey.console.shell.pages import PAGES
from midgrey.tasks.study.creating import create_study
from support.commands import midgrey
from support.console import quick_study
from support.permissions import read_only
from support.studies import simulate

CTRL = Qt.KeyboardModifier.ControlModifier


def is_part(widget):
    """Of one of Qt's own inputs."""
    return widget.objectName().startswith("qt_") or isinstance(widget.parent(), QComboBox)


def states(console):
    return {key: step.state for key, step in console.window.workspace.side_bar.steps.items()}


def test_a_new_study_opens_on_its_first_step_and_says_what_blocks_the_rest(open_console, tmp_path):
    console = open_console(create_study(tmp_path, "vqeg-phase1")[0].folder)
    assert console.window.workspace.page.key == "material"
    wanted = {"study": "done", "material": "ready", "plan": "blocked", "run": "blocked", "results": "blocked"}
    assert wanted.items() <= states(console).items()
    console.open("run")
    console.click("Go to Material")
    assert console.window.workspace.page.key == "material"


def test_a_folder_that_is_no_study_leaves_the_start_page_with_a_message(open_console, tmp_path):
    console = open_console()
    console.click("Open a study")
    console.choose(tmp_path)
    assert "there is no study.toml here" in console.text()
    assert console.window.isVisible()
    assert console.window.preferences.recent == ()


def test_a_damaged_file_is_named_with_its_line_and_recovers_when_mended(open_console, tmp_path):
    study = quick_study(tmp_path)
    good, console = study.settings_path.read_text(), open_console(tmp_path)
    study.settings_path.write_text("name = T\n")
    console.wait(lambda: "line 1" in console.text())
    assert states(console)["run"] == "blocked"
    assert "line 1" in open_console(tmp_path).text()
    study.settings_path.write_text(good)
    console.wait(lambda: states(console)["run"] == "ready")
    assert "line 1" not in console.text()


def test_a_read_only_study_can_be_looked_at(open_console, tmp_path):
    quick_study(tmp_path)
    with read_only(tmp_path):
        console = open_console(tmp_path)
        assert "the folder is read-only" in console.text()
        assert states(console)["run"] == "blocked"
        assert len(console.open("plan").trials.rows) == 6
        page = console.open("study")
        console.type("Lab", 7)
        console.click("Save")
        assert "access was refused" in page.notice.text()
        assert page.unsaved()


def test_with_no_desktop_the_command_says_so():
    assert "needs a desktop" in midgrey(status=1).stderr


def test_the_start_page_loads_no_heavy_library():
    code = "import sys, midgrey.console.shell.app; print({'numpy', 'pydantic', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_recent_studies_and_the_theme_are_remembered(open_console, tmp_path):
    first = open_console(quick_study(tmp_path / "R&D").folder)
    first.window.set_theme("light")
    assert first.window.close()
    console = open_console()
    assert theme.colours() is theme.THEMES["light"]
    console.click("RD")  # the driver drops ampersands
    assert console.study_model.folder == tmp_path / "R&D"
    console.window.close_study()
    console.click("Forget R&D")
    assert console.window.preferences.recent == ()


def test_closing_asks_before_typing_is_lost_and_can_go_back_to_it(open_console, tmp_path):
    console = open_console(quick_study(tmp_path).folder)
    page = console.open("study")
    console.type("Tape", 12)
    console.open("plan")
    assert not console.window.close()
    assert "Tape" in console.text()
    console.click("Go back")
    assert console.window.workspace.panel is page
    assert console.find("Tape", QLineEdit).text() == "12"


def test_a_fault_in_the_new_study_dialog_stands_beside_its_field(open_console, tmp_path):
    console = open_console()
    console.click("New study")
    console.type("Study folder", tmp_path / "study")
    console.type("Folder of clips", tmp_path / "nowhere")
    console.click("Create")
    assert console.find("Folder of clips", QLineEdit).property("invalid")
    assert not console.find("Study folder", QLineEdit).property("invalid")
    assert "no such folder" in console.text()
    assert not (tmp_path / "study").exists()


def test_the_demo_opens_ready_to_run(open_console, tmp_path):
    console = open_console()
    console.click("Try the demo")
    console.type("Demo folder", tmp_path / "demo")
    console.click("Create")
    assert console.find("Start group 1")


def test_shortcuts_reach_the_pages_and_save(open_console, tmp_path):
    study = quick_study(tmp_path)
    console = open_console(tmp_path)
    console.wait(console.window.isActiveWindow)
    QTest.keyClick(console.window, Qt.Key.Key_1, CTRL)
    console.settle()
    console.type("Lab", 4)
    QTest.keyClick(console.window, Qt.Key.Key_S, CTRL)
    console.settle()
    assert "lab = 4" in study.settings_path.read_text()


def test_tab_leads_from_the_side_bar_through_a_page_in_reading_order(open_console, tmp_path):
    console = open_console(quick_study(tmp_path).folder)
    console.open("study")
    console.window.workspace.side_bar.list.setFocus()
    names = []
    for _ in range(4):
        QTest.keyClick(console.window.focusWidget(), Qt.Key.Key_Tab)
        names.append(console.window.focusWidget().accessibleName() or console.window.focusWidget().text())
    assert names == ["Next: Run  →", "Test plan", "Name", "Lab"]


def test_long_work_shows_its_progress_and_can_be_cancelled(open_console):
    console, outcomes, threads = open_console(), [], []

    def work(progress):
        threads.append(threading.current_thread())
        while True:
            progress("Counting sheep", 0.5)
            threading.Event().wait(0.01)

    console.window.jobs.start(console.window, work, outcomes.append, outcomes.append, "Counting")
    console.wait(lambda: "Counting sheep" in console.text())
    console.click("Cancel")
    assert outcomes == []
    assert threads != [threading.main_thread()]


def test_a_bug_is_reported_and_the_window_stays(open_console, monkeypatch):
    console = open_console()
    monkeypatch.setattr(sys, "excepthook", console.window.report_bug)
    console.window.jobs.start(console.window, lambda _: 1 / 0, None, print)
    console.settle()
    assert "ZeroDivisionError" in console.text()


@pytest.mark.parametrize("is_full", [False, True])
def test_every_page_fits_720_lines_and_serves_a_keyboard_and_a_screen_reader(open_console, tmp_path, is_full):
    if is_full:
        simulate(quick_study(tmp_path, name="<b>T</b>", groups=2, seats=3))
    else:
        create_study(tmp_path, "rrnr-tv")
    console = open_console(tmp_path)
    for page in PAGES:
        for tab in page.tabs:
            panel = console.open(page.key, tab.title)
            assert console.window.size().toTuple() == (1280, 690), tab
            for each in (widget for widget in panel.findChildren(QWidget) if widget.isVisible()):
                if isinstance(each, QLabel) and each.text():
                    assert each.textFormat() == Qt.TextFormat.PlainText, (tab, each.text())
                is_input = isinstance(each, QAbstractButton | QLineEdit | QComboBox | QAbstractItemView)
                if is_input and not isinstance(each, QHeaderView) and not is_part(each):
                    is_named = each.accessibleName() or (isinstance(each, QAbstractButton) and each.text())
                    assert is_named and each.focusPolicy() & Qt.FocusPolicy.TabFocus, (tab, each)


@pytest.mark.parametrize("colours", theme.THEMES.values(), ids=theme.THEMES)
def test_text_has_the_contrast_that_wcag_asks(colours):
    def luminance(colour):
        parts = [int(colour[at : at + 2], 16) / 255 for at in (1, 3, 5)]
        red, green, blue = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in parts)
        return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05

    inks = (colours.text, colours.muted, colours.accent, colours.good, colours.warning, colours.bad)
    pairs = [(ink, ground) for ink in inks for ground in (colours.window, colours.side, colours.card)]
    for pair in (*pairs, ("#ffffff", colours.fill)):
        darker, lighter = sorted(map(luminance, pair))
        assert lighter / darker >= 4.5, pair
