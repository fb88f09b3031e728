"""Finding the files that ship with Midgrey, and writing files whole or not at all."""

import os
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Literal, TypeVar

import platformdirs

from midgrey.errors import MidgreyError, from_os_error

_PACKAGE = Path(__file__).resolve().parent
_RESOURCES = (
    _PACKAGE / "_resources" if (_PACKAGE / "_resources").is_dir() else _PACKAGE.parents[1] / "resources"
)
_BUSY_TRIES = 50
_Result = TypeVar("_Result")


def resource(*parts: str) -> Path:
    """The path of a file under resources/, in a wheel or in a checkout."""
    return _RESOURCES.joinpath(*parts)


def when_free(use: Callable[[], _Result]) -> _Result:
    """Use a file, and keep trying for half a second while it is busy.

    On Windows and its network shares, a file cannot be replaced or deleted while it is read, even by a virus
    scanner, nor read while it is replaced.
    """
    for _ in range(_BUSY_TRIES - 1):
        with suppress(PermissionError):
            return use()
        time.sleep(0.01)
    return use()


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """A scratch path, with the same suffix, that becomes `path` only if the block succeeds."""
    scratch = path.with_name(f".{path.stem}.{os.getpid()}.part{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        _flush(scratch)
        when_free(lambda: scratch.replace(path))
        sync_folder(path.parent)
    except OSError as error:
        raise from_os_error(error, path) from error
    finally:
        if scratch.exists():
            scratch.unlink()


def write_text(path: Path, text: str, encoding: str = "utf-8") -> None:
    """Replace a text file in one step. Line ends are written as given."""
    with whole_file(path) as scratch:
        scratch.write_text(text, encoding=encoding, newline="")


@contextmanager
def whole_folder(path: Path) -> Iterator[Path]:
    """A scratch folder that replaces `path`, and all in it, only if the block succeeds."""
    scratch, old = (path.with_name(f".{path.name}.{os.getpid()}.{end}") for end in ("part", "old"))
    try:
        shutil.rmtree(scratch, ignore_errors=True)
        scratch.mkdir(parents=True)
        yield scratch
        for file in scratch.rglob("*"):
            if file.is_file():
                _flush(file)
            else:
                sync_folder(file)
        sync_folder(scratch)
        if path.exists():
            when_free(lambda: path.rename(old))  # Windows refuses this while Excel holds a file in it
        when_free(lambda: scratch.rename(path))
        sync_folder(path.parent)
    except OSError as error:
        raise from_os_error(error, path) from error
    except MidgreyError as error:
        raise MidgreyError(str(error).replace(scratch.name, path.name), error.field) from error
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        if path.exists():
            shutil.rmtree(old, ignore_errors=True)
        elif old.exists():
            old.rename(path)


def sync_folder(folder: Path) -> None:
    """Make a rename or a deletion in a folder outlast a power cut.

    Windows and some network shares cannot do this, and there it is left to the file system.
    """
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def _flush(path: Path) -> None:
    with path.open("r+b") as file:
        os.fsync(file.fileno())


def free_folder(parent: Path, name: str, always_numbered: bool = False) -> Path:
    """The first of `name`, `name-2`, `name-3` and so on that is not taken. `always_numbered` starts at `name-1`."""
    folder, number = parent / (f"{name}-1" if always_numbered else name), 1
    while folder.exists():
        number += 1
        folder = parent / f"{name}-{number}"
    return folder


def user_folder(kind: Literal["config", "cache"]) -> Path:
    """Where this user's settings or caches lie. MIDGREY_HOME moves both."""
    if home := os.environ.get("MIDGREY_HOME"):
        return Path(home, kind)
    locate = platformdirs.user_config_path if kind == "config" else platformdirs.user_cache_path
    return locate("midgrey", appauthor=False)
