import pytest

from support.console import Console


@pytest.fixture
def open_console(qtbot):
    """`open_console(folder)` gives a `Console` on that study, or on the start page."""
    opened = []
    yield lambda study=None: opened.append(Console(qtbot, study)) or opened[-1]
    for console in opened:
        console.close()
