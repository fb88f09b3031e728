"""The files of a folder of clips."""

from pathlib import Path

from midgrey.errors import MidgreyError
from midgrey.video.reading import SUFFIXES

_DEEPEST = 6
_MOST_FILES = 50_000
_SYSTEM_FOLDERS = ("__MACOSX", "@eaDir", "$RECYCLE.BIN", "System Volume Information")


def list_folder(root: Path) -> tuple[list[str], dict[str, str]]:
    """The files that may be clips, and why each other one is not. Paths start at `root`, with forward slashes."""
    if not root.is_dir():
        raise MidgreyError(f"{root}: there is no such folder. Name the one that holds the clips.", "material")
    videos: list[str] = []
    others: dict[str, str] = {}
    waiting, seen = [root], {root.resolve()}
    while waiting:
        folder = waiting.pop(0)
        try:
            entries = sorted(folder.iterdir())
            reasons = [_why_not(path, root, seen) for path in entries]
        except OSError as error:
            others[folder.relative_to(root).as_posix() + "/"] = f"it cannot be read ({error.strerror})"
            continue
        for path, reason in zip(entries, reasons, strict=True):
            name = path.relative_to(root).as_posix()
            if reason:
                others[name + "/" if path.is_dir() else name] = reason
            elif path.is_dir():
                waiting.append(path)
            else:
                videos.append(name)
        if len(videos) + len(others) > _MOST_FILES:
            raise MidgreyError(
                f"{root}: it holds over {_MOST_FILES:,} files. Name a folder with only the test's clips.",
                "material",
            )
    return sorted(videos), others


def _why_not(path: Path, root: Path, seen: set[Path]) -> str:
    if path.name.startswith(".") or path.name in _SYSTEM_FOLDERS:
        return "hidden"
    if not path.name.isprintable() and any(each < " " or "\ud800" <= each <= "\udfff" for each in path.name):
        return "its name has a character that a table cannot hold"
    if path.is_dir():
        if path.resolve() in seen:
            return "a link to a folder that was read already"
        seen.add(path.resolve())
        return f"over {_DEEPEST} folders deep" if len(path.relative_to(root).parts) > _DEEPEST else ""
    if not path.is_file():
        return "a broken link, or no ordinary file"
    return "" if path.suffix.lower() in SUFFIXES else "not a video, by its suffix"
