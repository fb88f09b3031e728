"""Faults that a user can mend, as opposed to bugs."""

import difflib
import errno
from collections.abc import Iterable
from pathlib import Path

_WINDOWS_FILE_IN_USE = (32, 33)


class MidgreyError(Exception):
    """A fault in the input or the room. The message gives the place, the cause and the fix.

    `field` names the setting or row at fault, so that a form can show the message beside it.
    """

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field


class DamagedRecord(MidgreyError):
    """A study's record that cannot be trusted.

    `fix` is the command line's. The console shows `cause` with a button instead.
    """

    def __init__(self, cause: str, fix: str = "") -> None:
        super().__init__(f"{cause} {fix}".strip())
        self.cause, self.fix = cause, fix

    def about(self, copy: Path, original: Path) -> "DamagedRecord":
        """The same fault, found in an exact copy and said of its original."""
        return DamagedRecord(
            self.cause.replace(str(copy), str(original)),
            self.fix.replace(str(copy.parent), str(original.parent)),
        )


def from_os_error(error: OSError, path: Path | None = None) -> MidgreyError:
    """Turn an error of the operating system into a `MidgreyError` with its fix."""
    place = path or error.filename or "A file"
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return MidgreyError(f"{place}: the disk is full. Free some space and try again.")
    if isinstance(error, FileNotFoundError):
        return MidgreyError(f"{place}: there is no such file or folder. Check the name.")
    if isinstance(error, IsADirectoryError):
        return MidgreyError(f"{place}: this is a folder. Name a file.")
    if isinstance(error, NotADirectoryError | FileExistsError):
        return MidgreyError(f"{place}: a file is in the way of a folder. Choose another name.")
    in_use = getattr(error, "winerror", None) in _WINDOWS_FILE_IN_USE
    if in_use or isinstance(error, PermissionError) or error.errno == errno.EROFS:
        return MidgreyError(
            f"{place}: access was refused. Close it in Excel or whichever program holds it open, "
            "and check that it is not read-only."
        )
    return MidgreyError(f"{place}: {error.strerror or error}. Check the disk and try again.")


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or else all of them."""
    choices = list(known)
    near = difflib.get_close_matches(word.lower(), choices, n=1)
    return f"Did you mean {near[0]}?" if near else f"Choose from: {', '.join(choices)}."
