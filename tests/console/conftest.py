import os
import signal
import subprocess

import pytest

from midgrey.presenter.live import read_state
from midgrey.record.file import is_locked
from support.console import Console


@pytest.fixture
def open_console(qtbot, monkeypatch):
    """`open_console(folder)` gives a `Console` on that study, or on the start page."""
    monkeypatch.setattr("midgrey.console.kit.study_model._IDLE_MS", 150)
    opened = []
    yield lambda study=None: opened.append(Console(qtbot, study)) or opened[-1]
    for console in opened:
        console.close()


@pytest.fixture
def viewer(screen, monkeypatch, tmp_path):
    """Presses keys at the presenter's screen."""
    monkeypatch.setenv("DISPLAY", screen.env["DISPLAY"])
    yield lambda *keys: subprocess.run(["xdotool", "key", *keys], env=screen.env, check=True)
    if is_locked(tmp_path / "T"):
        os.kill(read_state(tmp_path / "T").pid, signal.SIGKILL)
