"""A presenter's state file, refused as Windows refuses a file that is in use."""

from pathlib import Path

import pytest

from midgrey import files
from midgrey.presenter import live
from midgrey.record.file import locked

PLAYING, FINISHED = live.State("playing", 1, 1), live.State("finished", 1, 1)


@pytest.fixture
def refuse(monkeypatch):
    monkeypatch.setattr(files, "_BUSY_TRIES", 4)

    def refuse(method, times):
        real, refusals = getattr(Path, method), iter(range(times))

        def busy(*arguments, **options):
            if next(refusals, None) is not None:
                raise PermissionError(13, "The file is being used by another process")
            return real(*arguments, **options)

        monkeypatch.setattr(Path, method, busy)

    return refuse


def test_the_last_state_is_written_and_read_though_the_file_is_busy_at_first(tmp_path, refuse):
    refuse("replace", 3)
    refuse("read_text", 3)
    live.publish(tmp_path, FINISHED)
    assert live.read_state(tmp_path) == FINISHED


def test_a_file_that_stays_busy_is_not_the_sessions_end(tmp_path, refuse):
    with locked(tmp_path):
        live.publish(tmp_path, PLAYING)
        assert live.read_state(tmp_path) == PLAYING
        refuse("read_text", 100)
        assert live.read_state(tmp_path) == PLAYING


def test_a_forgotten_state_does_not_come_back(tmp_path, refuse):
    live.publish(tmp_path, FINISHED)
    live.read_state(tmp_path)
    refuse("unlink", 3)
    live.forget(tmp_path)
    assert live.read_state(tmp_path) is None
    refuse("read_text", 100)
    assert live.read_state(tmp_path) is None
