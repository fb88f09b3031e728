"""What an operator can hand on when something goes wrong."""

import subprocess
import sys
from pathlib import Path

from PySide6.QtGui import QAction, QGuiApplication

from midgrey import __version__
from midgrey.files import user_folder
from midgrey.room.settings import default_room_path
from support.studies import make_study

BROKEN_COMMAND = """
from midgrey.cli.main import main
from midgrey.study import folder
folder.load_study = lambda path: 1 / 0
main()
"""


def test_the_help_menu_copies_the_computers_facts_and_none_of_the_studys(open_console, tmp_path):
    default_room_path().parent.mkdir(parents=True, exist_ok=True)
    default_room_path().write_text(
        '[display]\nrenderer = "cpu"\n[[sliders]]\nkind = "serial"\ndevice = "COM7"\nchannels = ["1A"]'
    )
    console = open_console(make_study(tmp_path / "Confidential", name="Confidential").folder)
    next(each for each in console.window.findChildren(QAction) if "diagnostics" in each.text()).trigger()
    copied = QGuiApplication.clipboard().text()
    assert all(fact in copied for fact in (__version__, "screen:0", "renderer: cpu", "serial COM7"))
    assert "Confidential" not in copied


def test_an_unexpected_error_in_the_console_goes_to_the_file_that_its_message_names(open_console):
    console = open_console()
    console.window.report_bug(KeyError, KeyError("lost"), None)
    log = user_folder("cache") / "faults.log"
    assert str(log) in console.text()
    assert "KeyError: 'lost'" in log.read_text(encoding="utf-8")


def test_an_unexpected_error_in_a_command_does_too():
    command = [sys.executable, "-c", BROKEN_COMMAND, "run", "study", "--group", "1"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 1
    log = Path(done.stderr.rpartition("with the file ")[2].strip().removesuffix("."))
    assert "ZeroDivisionError" in log.read_text(encoding="utf-8")
