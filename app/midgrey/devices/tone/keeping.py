"""The capture of a live session, kept in the study so that it can be decoded again."""

from contextlib import ExitStack, suppress
from datetime import datetime
from itertools import count
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from midgrey.errors import from_os_error
from midgrey.sound.pace import ties_path
from midgrey.sound.recordings import Recorder

CAPTURES = "captures"


def new_capture_path(folder: Path, suffix: str = ".wav") -> Path:
    """An unused path for a capture in a study's folder, named by the date and time."""
    stem = f"{datetime.now():%Y-%m-%d_%H%M%S}"
    stems = (f"{stem}_{number}" if number > 1 else stem for number in count(1))
    paths = (folder / CAPTURES / f"{each}{suffix}" for each in stems)
    return next(path for path in paths if not path.exists())


class Keeper:
    """Writes a live session's capture to the study's folder.

    A fault of the disk ends the keeping, but not the voting.
    """

    def __init__(self, folder: Path, sample_rate: int, channels: int) -> None:
        self.path, self.fault = new_capture_path(folder), ""
        self._files = ExitStack()
        try:
            self.path.parent.mkdir(exist_ok=True)
            self._sound = Recorder(self.path, sample_rate, channels)
            self._files.callback(self._sound.close)
            self._ties = self._files.enter_context(ties_path(self.path).open("wb", buffering=0))
        except OSError as error:
            self.close()
            raise from_os_error(error, self.path) from error

    def keep(self, block: NDArray[np.int16], tie: str) -> None:
        if self.fault:
            return
        try:
            self._ties.write(tie.encode("ascii"))
            self._sound.write(block)
        except OSError as error:
            self.fault = (
                f"The capture is no longer kept, though votes still are. {from_os_error(error, self.path)}"
            )

    def close(self) -> None:
        with suppress(OSError):
            self._files.close()
