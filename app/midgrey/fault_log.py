"""Keeping the traceback of an unexpected error, for a program that may have no terminal."""

import traceback
from datetime import datetime

from midgrey import __version__
from midgrey.files import user_folder

_MOST_BYTES = 1_000_000


def log_fault(error: BaseException) -> str:
    """Add an error to the log file, and return a sentence that says where that is."""
    path = user_folder("cache") / "faults.log"
    heading = f"\n{datetime.now().astimezone():%Y-%m-%d %H:%M:%S %z}, Midgrey {__version__}\n"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        is_full = path.exists() and path.stat().st_size > _MOST_BYTES
        with path.open("w" if is_full else "a", encoding="utf-8", errors="backslashreplace") as file:
            file.writelines([heading, *traceback.format_exception(error)])
    except OSError:
        return f"Please report it. Its details could not be written to {path}."
    return f"Please report it, with the file {path}."
