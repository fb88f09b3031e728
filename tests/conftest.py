import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command line does, before numpy loads

import pytest
from hypothesis import HealthCheck, settings

from support.witness import Screen

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _no_desktop():
    """No test opens a window on the developer's own screen."""
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        os.environ.pop(name, None)


@pytest.fixture(autouse=True)
def _own_settings(tmp_path_factory, monkeypatch):
    """No test reads or changes the developer's room.toml, recent studies or cache."""
    monkeypatch.setenv("MIDGREY_HOME", str(tmp_path_factory.mktemp("home")))


@pytest.fixture
def screen(_own_settings):
    """A private 1280x720 Xvfb with real OpenGL. Give `screen.env` to a process, and read `screen.rgb`."""
    with Screen((1280, 720)) as private:
        yield private


@pytest.fixture(scope="session", autouse=True)
def qapp(_no_desktop):
    """Widgets in the test's own process live on an Xvfb. A process has one application, so this comes first."""
    from PySide6.QtWidgets import QApplication

    # The server is left to end with the process: Qt aborts when its display goes first.
    from support.desktop import lasting_display

    return QApplication.instance() or QApplication(
        ["midgrey", "-platform", "xcb", "-display", lasting_display()]
    )
