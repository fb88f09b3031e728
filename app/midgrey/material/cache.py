"""Results kept in the user's cache folder until a clip changes."""

import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from midgrey import __version__
from midgrey.errors import MidgreyError
from midgrey.files import user_folder, write_text


class Entry:
    """The place in the cache of one result.

    Make it before measuring, so that the result is not reused for a clip that changed meanwhile.
    """

    def __init__(self, clips: Sequence[Path], *settings: object) -> None:
        name = ascii(([str(clip.absolute()) for clip in clips], settings))
        self._path = user_folder("cache") / "material" / f"{hashlib.sha256(name.encode()).hexdigest()}.json"
        self._state = [__version__, *map(_state, clips)]

    def read(self) -> Any:
        """What was written for these very clips, or None."""
        with suppress(OSError, ValueError, LookupError, TypeError):
            kept = json.loads(self._path.read_bytes())
            if kept["state"] == self._state:
                return kept["result"]
        return None

    def write(self, result: object) -> None:
        """A cache that cannot be written costs time later, but no result now."""
        with suppress(MidgreyError, OSError):
            write_text(self._path, json.dumps({"state": self._state, "result": result}))


def _state(clip: Path) -> list[int] | None:
    try:
        status = clip.stat()
    except OSError:
        return None
    # The last two tell of a copy that kept the size and the date.
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino]
