"""What `midgrey check` reports. It stands apart so that the console can read it without loading a display."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Finding:
    """The outcome of one check of a study or of the room."""

    name: str
    result: Literal["ok", "warning", "failed"]
    detail: str
