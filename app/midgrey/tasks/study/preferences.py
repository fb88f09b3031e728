"""What the console remembers of its operator. Losing it costs nothing, so no fault here is reported."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Self

import platformdirs

from midgrey.errors import MidgreyError
from midgrey.files import user_folder, write_text

RECENT = 6


@dataclass(frozen=True)
class Preferences:
    """The operator's theme and recent studies."""

    theme: str = "dark"
    """Viewing rooms are dim."""
    recent: tuple[str, ...] = ()
    """Folders, the latest first."""

    def with_recent(self, folder: Path) -> Self:
        return replace(self, recent=(str(folder), *self.without_recent(folder).recent)[:RECENT])

    def without_recent(self, folder: Path) -> Self:
        return replace(self, recent=tuple(each for each in self.recent if each != str(folder)))

    @property
    def home(self) -> Path:
        """Where the next study is likely to go."""
        return Path(self.recent[0]).parent if self.recent else platformdirs.user_documents_path() / "Midgrey"


def load_preferences() -> Preferences:
    """Read the operator's preferences, or return the defaults where they cannot be read."""
    try:
        fields = json.loads(_path().read_text(encoding="utf-8"))
        return Preferences(str(fields["theme"]), tuple(map(str, fields["recent"]))[:RECENT])
    except (OSError, ValueError, KeyError, TypeError):
        return Preferences()


def save_preferences(preferences: Preferences) -> None:
    """Store the operator's preferences. A failure is ignored."""
    with suppress(MidgreyError):
        write_text(_path(), json.dumps(asdict(preferences), indent=2))


def _path() -> Path:
    return user_folder("config") / "console.json"
