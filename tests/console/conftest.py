import pytest

from support.console import Console


@pytest.fixture
def open_console(qtbot, monkeypatch):
    """`open_console(folder)` gives a `Console` on that study, or on the start page."""
    monkeypatch.setattr("midgrey.console.kit.study_model._IDLE_MS", 150)
    opened = []
    yield lambda study=None: opened.append(Console(qtbot, study)) or opened[-1]
    for console in opened:
        console.close()
